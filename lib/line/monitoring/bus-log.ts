import type { FieldError } from '../../base/errors';
import { append, hex, NO_BYTES } from '../../base/bytes';
import type { Direction } from '../exchange';
import type { Traffic } from './traffic';

type ClientEvent = 'clientConnected' | 'clientDisconnected' | 'clientRefused';

export interface LoggedFrame {
  direction: Direction;
  hex: string;
  summary: string;
  /** For an entry that is no frame, but the lack of one. */
  event?: 'timeout' | 'connectionLost' | 'connectionDown' | 'connected' | ClientEvent;
}

/** Bytes that nobody asked for come in pieces, and count as one frame until a pause this long. */
const STRAY_PAUSE_MS = 50;
const MAX_STRAY_BYTES = 512;
const HIDDEN = '(hidden: it may hold a password)';

/** Turns a line's traffic into frames in hex and in words. */
export class BusLog {
  private stray = NO_BYTES;
  private strayIsSecret = false;
  /** What was last said of the connection's trouble, while that lasts. */
  private trouble: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly emit: (frame: LoggedFrame) => void,
    private readonly strayWords = 'bytes that answer no request',
  ) {}

  add(traffic: Traffic): void {
    if (traffic.kind === 'stray') {
      this.stray = append(this.stray, traffic.bytes);
      this.strayIsSecret ||= traffic.secret;
      const isLineOfText = asText(this.stray) !== undefined && this.stray.at(-1) === 0x0a;
      if (isLineOfText || this.stray.length >= MAX_STRAY_BYTES) this.flush();
      else this.timer = this.timer?.refresh() ?? setTimeout(() => this.flush(), STRAY_PAUSE_MS);
      return;
    }
    this.flush();
    if (traffic.kind === 'frame') {
      const { direction, bytes, owner, describe, secret } = traffic;
      return this.log(direction, bytes, `${owner}: ${describe(bytes)}`, secret);
    }
    const { bytes, exchange, device, secret } = traffic;
    const direction = traffic.kind === 'request' ? 'tx' : 'rx';
    if (traffic.kind === 'failure') {
      if (bytes.length > 0) this.log(direction, bytes, `${device.label}: no usable answer`, secret);
      this.emit({ direction, hex: '', summary: traffic.error.message, event: 'timeout' });
      return;
    }
    this.log(direction, bytes, `${device.label}: ${exchange.describe?.(bytes, direction) ?? traffic.kind}`, secret);
  }

  /** A connection that stays down for one reason is told of once, not at each try. */
  interrupted(event: 'connectionLost' | 'connectionDown', { message }: FieldError): void {
    if (message === this.trouble) return;
    this.trouble = message;
    this.flush();
    this.emit({ direction: 'rx', hex: '', summary: message, event });
  }

  opened(lineName: string): void {
    if (this.trouble === undefined) return;
    this.trouble = undefined;
    this.emit({ direction: 'rx', hex: '', summary: `The connection to ${lineName} is open.`, event: 'connected' });
  }

  note(event: ClientEvent, summary: string): void {
    this.flush();
    this.emit({ direction: 'rx', hex: '', summary, event });
  }

  flush(): void {
    const { stray, strayIsSecret } = this;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.stray = NO_BYTES;
    this.strayIsSecret = false;
    if (stray.length === 0) return;
    const text = strayIsSecret ? undefined : asText(stray);
    this.log('rx', stray, text ? `text: ${text}` : this.strayWords, strayIsSecret);
  }

  private log(direction: Direction, bytes: Buffer, summary: string, secret: boolean): void {
    this.emit(
      secret ? { direction, hex: '', summary: `${summary} ${HIDDEN}` } : { direction, hex: hex(bytes), summary },
    );
  }
}

function asText(bytes: Buffer): string | undefined {
  const text = bytes.toString('latin1');
  return /^[ -~\r\n]+$/.test(text) ? text.replace(/[\r\n]+/g, ' ').trim() : undefined;
}
