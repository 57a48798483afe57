import { messageOf } from '../../base/errors';
import { Fifo } from '../../base/fifo';
import type { Direction } from '../exchange';
import type { Monitor } from '../monitoring/traffic';
import type { Timing } from '../options';

/** What a protocol does with one client. It does its own framing: chunks may be cut anywhere. */
export interface ClientHandler {
  receive(chunk: Buffer): void;
  /** `write` has returned false, and there is room again. */
  drained?(): void;
  /** The client sends no more, but may still listen. The handler calls `end` when it has answered. Without this it is closed. */
  ended?(): void;
  /** Called once, whichever side ended it. */
  close?(reason: string): void;
}

export interface Peer {
  /** Its IP address, or the serial port's path. */
  host: string;
  /** With the port, for messages. */
  name: string;
  mayWrite: boolean;
  /** Set on a serial line, where other devices may talk too. */
  wire?: Timing & { echo: boolean };
}

/** The socket or serial port under a client. */
export interface ClientStream {
  /** False when the far end is behind with reading. */
  write(bytes: Buffer): boolean;
  /** Stops or resumes taking bytes from the system. */
  throttle(isThrottled: boolean): void;
  /** Closes once all is sent. */
  end?(): void;
  close(reason: string): void;
}

/** A client gets this much attention in one turn of the event loop, so that one that floods delays no other. */
const SLICE_BYTES = 1024;
/** Up to here a client that is not listened to is still read, so that its hanging up is noticed. */
const THROTTLE_BYTES = 1 << 14;
const MAX_BACKLOG_BYTES = 1 << 18;
/** How long a client that has closed its side is kept for its answers. */
const LINGER_MS = 30_000;
export const CLIENT_CLOSED = 'closed by the client';

/** One accepted byte stream, with back-pressure both ways. */
export class Client {
  closed = false;
  /** When its handler last got bytes, by `performance.now()`. */
  heardAt = performance.now();
  monitor: Monitor | undefined;
  private handler: ClientHandler | undefined;
  private readonly backlog = new Fifo<Buffer>();
  private backlogBytes = 0;
  private isCongested = false;
  private nextTurn: NodeJS.Immediate | undefined;
  /** Set once it has closed its side. */
  private lingering: NodeJS.Timeout | undefined;

  constructor(
    readonly peer: Peer,
    private readonly stream: ClientStream,
  ) {}

  /** False when the client is behind with reading. It is then not listened to until `drained`. */
  write(bytes: Buffer): boolean {
    if (!this.closed && !this.stream.write(bytes)) this.isCongested = true;
    return this.isListening;
  }

  /** Shows a frame to the listener's monitors, which can't tell frames apart by themselves. */
  show(direction: Direction, bytes: Buffer, describe: (frame: Buffer) => string, secret = false): void {
    this.monitor?.({ kind: 'frame', direction, bytes, secret, owner: this.peer.name, describe });
  }

  /** Shows bytes that made no frame. */
  showStray(bytes: Buffer): void {
    this.monitor?.({ kind: 'stray', bytes, secret: false });
  }

  /** Hangs up behind what was written. */
  end(): void {
    this.stream.end?.();
  }

  /** Hangs up. A serial port is opened again, with a new client. */
  close(reason: string): void {
    if (this.closed) return;
    this.closed = true;
    clearImmediate(this.nextTurn);
    clearTimeout(this.lingering);
    this.handler?.close?.(reason);
    this.stream.close(reason);
  }

  // The rest is for the socket or port.

  start(handler: ClientHandler): void {
    this.handler = handler;
    if (this.closed) handler.close?.('it was closed at once');
  }

  received(chunk: Buffer): void {
    if (this.closed) return;
    if (chunk.length <= SLICE_BYTES && this.backlog.size === 0 && this.isListening) return this.deliver(chunk);
    for (let at = 0; at < chunk.length; at += SLICE_BYTES) this.backlog.push(chunk.subarray(at, at + SLICE_BYTES));
    this.backlogBytes += chunk.length;
    if (this.backlogBytes > MAX_BACKLOG_BYTES) return this.close('it sends faster than it can be answered');
    if (this.backlogBytes > THROTTLE_BYTES) this.stream.throttle(true);
    this.continueSoon();
  }

  receivedEnd(): void {
    if (this.closed || !this.handler?.ended) return this.close(CLIENT_CLOSED);
    this.lingering = setTimeout(() => this.close(CLIENT_CLOSED), LINGER_MS);
    if (this.backlog.size === 0) this.handler.ended();
  }

  drained(): void {
    if (this.closed) return;
    this.isCongested = false;
    this.handler?.drained?.();
    this.continueSoon();
  }

  private get isListening(): boolean {
    return !this.isCongested && !this.closed;
  }

  private continueSoon(): void {
    if (this.backlog.size === 0 || !this.isListening) return;
    this.nextTurn ??= setImmediate(() => {
      this.nextTurn = undefined;
      const slice = this.isListening ? this.backlog.shift() : undefined;
      if (!slice) return;
      this.backlogBytes -= slice.length;
      if (this.backlog.size === 0) this.stream.throttle(false);
      this.deliver(slice);
      if (this.lingering && this.backlog.size === 0 && !this.closed) this.handler?.ended?.();
      this.continueSoon();
    });
  }

  private deliver(chunk: Buffer): void {
    this.heardAt = performance.now();
    try {
      this.handler?.receive(chunk);
    } catch (error) {
      // Whatever a client sends, it must not end the process.
      this.close(`a fault in Fieldline: ${messageOf(error)}`);
    }
  }
}
