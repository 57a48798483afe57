import { FieldError, messageOf } from '../base/errors';
import { Outage } from '../base/time-limit';
import type { ByteStream, Transport } from './streams/transport';

export type ConnectionState =
  /** Closed by choice: nobody needs it. */
  | 'idle'
  /** Nothing is known to be wrong, so requests wait for the outcome. */
  | 'opening'
  /** Open, but the far end is given `connectDelay` before anything is sent. */
  | 'settling'
  | 'open'
  /** It was open and ended. Requests wait while it pauses before opening again. */
  | 'lost'
  /** The last try at opening failed. Requests are refused while it pauses before the next. */
  | 'down'
  /** That next try. Requests are still refused. */
  | 'retrying'
  | 'closed';

type Event = 'wanted' | 'connected' | 'failed' | 'timer' | 'ended' | 'released' | 'closed';

const TRANSITIONS: Record<ConnectionState, Partial<Record<Event, ConnectionState>>> = {
  idle: { wanted: 'opening', closed: 'closed' },
  opening: { connected: 'settling', failed: 'down', released: 'idle', closed: 'closed' },
  settling: { timer: 'open', ended: 'lost', released: 'idle', closed: 'closed' },
  open: { ended: 'lost', released: 'idle', closed: 'closed' },
  lost: { timer: 'opening', wanted: 'opening', released: 'idle', closed: 'closed' },
  down: { timer: 'retrying', released: 'idle', closed: 'closed' },
  retrying: { connected: 'settling', failed: 'down', released: 'idle', closed: 'closed' },
  closed: {},
};

export interface ConnectionEvents {
  /** Requests can be sent. */
  opened(): void;
  data(chunk: Buffer): void;
  /** It ended, and bytes may be missing. It may well be back at once. */
  lost(error: FieldError): void;
  /** A try at opening failed. Called for each try. */
  down(error: FieldError): void;
}

const FIRST_PAUSE_MS = 125;
const LONGEST_PAUSE_MS = 1000;

/** Keeps a transport's stream open for as long as it is wanted. It knows nothing of requests and answers. */
export class Connection {
  state: ConnectionState = 'idle';
  /** Why it is `down` or `retrying`. */
  error: FieldError | undefined;
  /** The time in which it was wanted and not open. */
  readonly outage = new Outage();
  private stream: ByteStream | undefined;
  /** Opening and closing run strictly in turn, or a port would be found locked by its own last use. */
  private work: Promise<void> = Promise.resolve();
  /** Aborted when the present stream, or the try at one, is given up. */
  private current = new AbortController();
  /** Its signal, until then. Asking a signal is too slow for each chunk. */
  private listeningFor: AbortSignal | undefined;
  private timer: NodeJS.Timeout | undefined;
  private pauseMs = FIRST_PAUSE_MS;
  private connectedAt = 0;
  private heardAt = -Infinity;
  /** When the last request was written that must not arrive after its sender was told that it failed. */
  private changeSentAt = -Infinity;

  constructor(
    private readonly transport: Transport,
    private readonly connectDelayMs: number,
    private readonly events: ConnectionEvents,
  ) {}

  get gathersWrites(): boolean {
    return this.stream?.cork !== undefined;
  }

  /** Opens it, if need be. A far end that keeps hanging up unheard is still given its pause. */
  want(): void {
    const keepsHangingUp = this.heardAt < this.connectedAt && this.pauseMs > 2 * FIRST_PAUSE_MS;
    if (this.state !== 'lost' || !keepsHangingUp) this.on('wanted');
  }

  /** If the stream is lost before anything comes back, an `isChange` that the network still holds is discarded. */
  write(bytes: Buffer, deviceKey?: string, isChange = false): void {
    if (isChange) this.changeSentAt = performance.now();
    this.stream?.write(bytes, deviceKey);
  }

  /** What `writes` writes leaves in one packet, where the stream can do that. */
  writeTogether(writes: () => void): void {
    const { stream } = this;
    stream?.cork?.();
    try {
      writes();
    } finally {
      stream?.uncork?.();
    }
  }

  /** Gives up a stream that has ended or seems dead, and opens another. */
  drop(reason: string, discard = false): void {
    if (discard && this.stream) this.changeSentAt = Infinity;
    if (!this.on('ended')) return;
    const message = `The connection to ${this.transport.name} was lost (${reason}); it is being reopened.`;
    this.events.lost(new FieldError('OFFLINE', message));
  }

  /** Closes the stream until it is wanted again. Settles when its port is free. */
  release(): Promise<void> {
    this.on('released');
    return this.work;
  }

  close(): Promise<void> {
    this.on('closed');
    return this.work;
  }

  /** False if the event means nothing in this state. */
  private on(event: Event): boolean {
    const next = TRANSITIONS[this.state][event];
    if (!next) return false;
    this.state = next;
    clearTimeout(this.timer);
    this.enter(next);
    return true;
  }

  private enter(state: ConnectionState): void {
    const now = performance.now();
    if (state === 'open' || state === 'idle') this.outage.end(now);
    else this.outage.begin(now);
    if (state !== 'down' && state !== 'retrying') this.error = undefined;
    switch (state) {
      case 'opening':
      case 'retrying':
        return this.beginOpening();
      case 'settling':
        this.connectedAt = now;
        return this.connectDelayMs > 0 ? this.setTimer(this.connectDelayMs + 1) : void this.on('timer');
      case 'open':
        return this.events.opened();
      case 'lost':
        this.closeStream();
        if (now - this.connectedAt > LONGEST_PAUSE_MS) this.pauseMs = FIRST_PAUSE_MS;
        return this.pause();
      case 'down':
        return this.pause();
      case 'idle':
      case 'closed':
        this.pauseMs = FIRST_PAUSE_MS;
        return this.closeStream();
    }
  }

  private pause(): void {
    this.setTimer(this.pauseMs);
    this.pauseMs = Math.min(this.pauseMs * 2, LONGEST_PAUSE_MS);
  }

  private setTimer(delayMs: number): void {
    this.timer = setTimeout(() => this.on('timer'), delayMs);
  }

  private closeStream(): void {
    if (this.stream) this.work = this.stream.close(this.changeSentAt > this.heardAt);
    this.stream = undefined;
    this.changeSentAt = -Infinity;
    this.listeningFor = undefined;
    this.current.abort();
  }

  private beginOpening(): void {
    this.current = new AbortController();
    const { signal } = this.current;
    this.listeningFor = signal;
    this.work = this.work.then(() => (signal.aborted ? undefined : this.open(signal)));
  }

  private async open(signal: AbortSignal): Promise<void> {
    let stream: ByteStream;
    const data = (chunk: Buffer): void => {
      if (this.listeningFor !== signal) return;
      this.heardAt = performance.now();
      this.events.data(chunk);
    };
    try {
      stream = await this.transport.open(
        { data, lost: (reason) => void (signal.aborted || this.drop(reason)) },
        signal,
      );
    } catch (thrown) {
      if (signal.aborted) return;
      const error = (this.error = new FieldError('OFFLINE', messageOf(thrown)));
      this.on('failed');
      return this.events.down(error);
    }
    if (signal.aborted) return stream.close();
    this.stream = stream;
    this.on('connected');
  }
}
