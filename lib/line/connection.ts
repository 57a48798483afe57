import { FieldError, messageOf } from '../base/errors';
import type { OpenTransport, Transport } from './streams/transport';

/**
 * `connecting`: nothing is known to be wrong, so requests wait for the outcome.
 * `down`: the last try failed, so requests are refused while further tries go on.
 */
export type LinkState = 'connecting' | 'open' | 'down' | 'closed';

export interface LinkEvents {
  opened(): void;
  data(chunk: Buffer): void;
  /** An open link ended. It is opened again at once when wanted, as after a device closed an idle socket. */
  lost(error: FieldError): void;
  down(error: FieldError): void;
}

const FIRST_RETRY_MS = 125;
const LONGEST_RETRY_MS = 1000;

/** Keeps a transport open. */
export class Link {
  state: LinkState = 'connecting';
  /** Why the link is down. */
  error: FieldError | undefined;
  /** A write has had no answer. It must not arrive later, when its sender has been told that it failed. */
  hasUnansweredWrite = false;
  private port: OpenTransport | undefined;
  /** Opening and closing run strictly in turn, or a port would be found locked by its own last use. */
  private work: Promise<void> = Promise.resolve();
  private attempt = new AbortController();
  private timer: NodeJS.Timeout | undefined;
  private retryMs = FIRST_RETRY_MS;
  private openedAt = 0;
  private carriedData = false;

  constructor(
    private readonly transport: Transport,
    private readonly events: LinkEvents,
  ) {
    this.connect();
  }

  write(bytes: Buffer, stationKey?: string): void {
    this.port?.write(bytes, stationKey);
  }

  /** A request is waiting: skip the pause before the next try, unless the far end keeps hanging up unheard. */
  demand(): void {
    if (this.state === 'connecting' && this.timer && (this.carriedData || this.retryMs <= 2 * FIRST_RETRY_MS))
      this.connect();
  }

  /** Gives up an open link that seems dead, and opens it anew. */
  drop(reason: string): void {
    if (this.state !== 'open') return;
    this.release();
    this.state = 'connecting';
    if (performance.now() - this.openedAt > LONGEST_RETRY_MS) this.retryMs = FIRST_RETRY_MS;
    this.connectLater();
    this.events.lost(
      new FieldError('OFFLINE', `The connection to ${this.transport.name} was lost (${reason}); it is being reopened.`),
    );
  }

  close(): Promise<void> {
    this.state = 'closed';
    clearTimeout(this.timer);
    this.release();
    return this.work;
  }

  private release(): void {
    const { port } = this;
    this.port = undefined;
    if (port) this.work = port.close(this.hasUnansweredWrite);
    this.hasUnansweredWrite = false;
    this.attempt.abort();
  }

  private connectLater(): void {
    this.timer = setTimeout(() => this.connect(), this.retryMs);
    this.retryMs = Math.min(this.retryMs * 2, LONGEST_RETRY_MS);
  }

  private connect(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.attempt = new AbortController();
    const { signal } = this.attempt;
    this.work = this.work.then(() => (signal.aborted ? undefined : this.open(signal)));
  }

  private async open(signal: AbortSignal): Promise<void> {
    let port: OpenTransport;
    try {
      port = await this.transport.open(
        {
          data: (chunk) => {
            if (signal.aborted) return;
            this.carriedData = true;
            this.events.data(chunk);
          },
          lost: (reason) => void (signal.aborted || this.drop(reason)),
        },
        signal,
      );
    } catch (error) {
      if (signal.aborted) return;
      this.state = 'down';
      this.error = new FieldError('OFFLINE', messageOf(error));
      this.connectLater();
      return this.events.down(this.error);
    }
    if (signal.aborted) return port.close();
    this.port = port;
    this.state = 'open';
    this.error = undefined;
    this.openedAt = performance.now();
    this.carriedData = false;
    this.events.opened();
  }
}
