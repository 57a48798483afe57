import type { FieldError } from '../base/errors';
import type { Withdraw } from '../base/time-limit';
import type { ConnectionEvents } from './connection';
import type { DeviceState } from './device-state';
import type { Direction } from './exchange';
import { type Line, streamTaken } from './line';
import { type LineUser, type Priority, Session } from './session';

/** A line's bytes, for a protocol in which both ends talk when they like. */
export interface OwnStream {
  /** Bytes that are written while the connection is not open are lost. */
  write(bytes: Buffer): void;
  /** Shows a frame to the line's monitors, which can't tell frames apart by themselves. */
  show(direction: Direction, bytes: Buffer, describe: (frame: Buffer) => string): void;
  /** Ends the present connection, so that another is opened. What it has not delivered yet is discarded. */
  drop(reason: string): void;
}

/** One node's use of a line. The line opens for its first channel, and closes after its last. */
export class Channel implements LineUser {
  closed = false;
  private giveStreamBack: (() => void) | undefined;

  constructor(readonly line: Line) {
    line.join(this);
  }

  /** Exchanges that belong together, such as the requests of one read. Others may come between them. */
  session(device: DeviceState, priority: Priority): Session {
    return new Session(this.line, this, device, priority, false);
  }

  /**
   * Runs steps with no other request to this device between them, from any node, in the order of these calls.
   * `onWaiting` is told how to take them back, if they have to wait.
   */
  async exclusive<T>(
    device: DeviceState,
    priority: Priority,
    steps: (session: Session) => Promise<T>,
    onWaiting?: (withdraw: Withdraw) => void,
  ): Promise<T> {
    const { scheduler } = this.line;
    const session = new Session(this.line, this, device, priority, true);
    scheduler.queue.beginProcedure(session);
    try {
      const outcome = steps(session);
      if (session.admitted) onWaiting?.((reason) => this.withdraw(session, reason));
      return await outcome;
    } finally {
      scheduler.queue.endProcedure(session);
      scheduler.advance();
    }
  }

  /** Takes the byte stream past the scheduler until this channel closes. Meanwhile all requests are refused. */
  takeStream(owner: string, events: ConnectionEvents): OwnStream {
    const { line } = this;
    const { connection, transport } = line;
    if (line.streamOwner !== undefined) throw streamTaken(line.streamOwner, transport.name);
    line.streamOwner = owner;
    line.cancel(() => true, streamTaken(owner, transport.name));
    // The owner starts on a stream that nobody has spoken on.
    if (connection.state === 'open') connection.drop(`${owner} took it over`);
    const stopListening = line.listen(events);
    this.giveStreamBack = () => {
      line.streamOwner = undefined;
      stopListening();
    };
    return {
      write: (bytes) => void (this.closed || connection.state !== 'open' || connection.write(bytes)),
      show(direction, bytes, describe) {
        const { inFlight } = line.scheduler;
        inFlight.monitor?.({ kind: 'frame', direction, bytes, secret: inFlight.holdsSecret(bytes), owner, describe });
      },
      drop: (reason) => void (this.closed || connection.drop(reason, true)),
    };
  }

  /** Ends this node's exchanges. For the line's last channel, it settles when the port is free. */
  close(): Promise<void> {
    if (this.closed) return Promise.resolve();
    this.closed = true;
    this.giveStreamBack?.();
    return this.line.leave(this);
  }

  private withdraw(session: Session, reason: FieldError): boolean {
    if (session.sent) return false;
    const jobs = this.line.scheduler.queue.remove((job) => job.session === session, session.device);
    for (const job of jobs) job.interrupt(reason);
    return (session.withdrawn = jobs.length > 0);
  }
}
