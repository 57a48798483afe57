import type { TimeLimit } from '../../base/time-limit';
import { hex, NO_BYTES } from '../../base/bytes';
import { badInput, FieldError, withNote } from '../../base/errors';
import type { Exchange } from '../../line/exchange';
import type { Session } from '../../line/session';
import { type CrcOrder, ITEMS, type Target } from './section';
import { type Awaited, BROADCAST, decode, diagnose, encode, findAnswer, type Frame, frameLength } from './frame';

export interface ClientOptions {
  address: number;
  timeoutMs: number;
  retries: number;
  crcOrder?: CrcOrder;
}

/** A device takes a frame to have ended after 5 to 6 characters of silence. */
const SILENT_CHARACTERS = 6;
/** How long devices get to act on a broadcast. */
const TURNAROUND_MS = 100;
/** The dimmest level in any of the maker's tables. */
const MAX_BRIGHTNESS = 4;

/** A write of one byte is as long as its answer, whose result code may equal that byte. */
export function looksLikeItsAnswer({ item }: Target): boolean {
  return ITEMS[item].size === 1;
}

export function isRejection(error: unknown): error is FieldError {
  return error instanceof FieldError && error.code === 'REJECTED';
}

/** The protocol's commands, over one session with one device. A result code other than 0 is thrown as REJECTED. */
export class ElectropriborClient {
  private address: number;

  constructor(
    private readonly session: Session,
    private readonly options: ClientOptions,
    /** For the commands of a write, the reads that prepare it among them. */
    private readonly timeLimit?: TimeLimit,
  ) {
    this.address = options.address;
  }

  /** Silence after a `tentative` read does not make the device offline. */
  async read(target: Target, tentative = false): Promise<Buffer> {
    if (this.address === BROADCAST) {
      throw badInput(`Address ${BROADCAST} is a broadcast, which no device answers. Read from the device’s own.`);
    }
    const { read: command = NaN, size, numbered = false } = ITEMS[target.item];
    const words = `read ${nameOf(target)}`;
    const awaited = { addresses: [this.address], command, dataLength: size + Number(numbered) };
    const exchange = this.exchangeFor('read', words, awaited, numberOf(target), numbered);
    // At some addresses the request's CRC begins with a brightness, and that answer is the request and a zero.
    const answerMayEqualRequest = target.item === 'brightness' && exchange.request.readUInt8(3) <= MAX_BRIGHTNESS;
    const { data } = await this.session.exchange({ ...exchange, answerMayEqualRequest, tentative });
    if (numbered) this.check(words, data, 'Check how many parameters the device has, and the number of the first.');
    return data.subarray(0, size);
  }

  /** Any answer to a read shows the line whether its adapter echoes, so that no write's echo is taken for its answer. */
  async revealEcho(target: Target = { item: 'identity' }): Promise<void> {
    if (this.address === BROADCAST || this.session.line.options.echo) return;
    await this.read(target).catch((error: unknown) => {
      if (!isRejection(error)) throw withNote(error, 'Nothing was written.');
    });
  }

  /** Sent once. After a new address, this client's further commands go there. */
  async write(target: Target, data: Buffer): Promise<void> {
    const { write: command = NaN } = ITEMS[target.item];
    const words = `set ${nameOf(target)}`;
    const address = target.item === 'address' ? data.readUInt16LE() : this.address;
    const awaited = { addresses: [address, this.address], command, dataLength: 1 };
    const exchange = this.exchangeFor('write', words, awaited, Buffer.concat([numberOf(target), data]), true);
    if (address === BROADCAST) {
      await this.session.exchange({ ...exchange, recognise: undefined, timeoutMs: TURNAROUND_MS, answerBytes: 0 });
      return;
    }
    const answer = await this.session.exchange({ ...exchange, answerMayEqualRequest: looksLikeItsAnswer(target) });
    this.check(words, answer.data, 'Check the value, and that the device’s settings are not protected.');
    this.address = address;
  }

  private exchangeFor(
    kind: 'read' | 'write',
    words: string,
    awaited: Awaited,
    data: Buffer,
    hasCode: boolean,
  ): Exchange<Frame> {
    const { crcOrder, timeoutMs, retries } = this.options;
    return {
      request: encode({ address: this.address, command: awaited.command, data }, crcOrder),
      repeatable: kind === 'read',
      retries,
      changesDevice: kind === 'write',
      timeLimit: this.timeLimit,
      recognise: (received, phase) => findAnswer(received, awaited, phase, crcOrder),
      diagnose: (received) => diagnose(received, awaited, crcOrder),
      timeoutMs,
      answerBytes: frameLength(awaited.dataLength),
      silenceMs: SILENT_CHARACTERS * this.session.line.options.timing.charMs,
      describe: (frame, direction) => (direction === 'tx' ? words : `${words}: ${outcomeOf(decode(frame), hasCode)}`),
    };
  }

  private check(words: string, data: Buffer, cure: string): void {
    const code = data.at(-1);
    if (code === 0) return;
    throw new FieldError('REJECTED', `${this.session.device.label} refused to ${words}, with code ${code}. ${cure}`);
  }
}

function numberOf({ parameter }: Target): Buffer {
  return parameter === undefined ? NO_BYTES : Buffer.of(parameter);
}

function nameOf({ item, parameter }: Target): string {
  return parameter === undefined ? `the ${item}` : `the ${item} of parameter ${parameter}`;
}

function outcomeOf({ data }: Frame, hasCode: boolean): string {
  if (hasCode && data.at(-1) !== 0) return `refused with code ${data.at(-1)}`;
  return hex(hasCode ? data.subarray(0, -1) : data) || 'done';
}
