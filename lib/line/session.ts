import { closedError } from '../base/errors';
import type { Exchange } from './exchange';
import type { Line } from './line';
import type { Station } from './device-state';

/**
 * `request`: somebody waits for it, so it goes first. `background`: a long job that takes turns with the polls.
 * `poll`: periodic, refused while an offline device's probe is not due, and never refused for a full queue.
 */
export type Priority = 'request' | 'background' | 'poll';

/** One node's use of a line. Closing it ends that node's exchanges and nobody else's. */
export class Channel {
  closed = false;

  constructor(readonly line: Line) {}

  /** Exchanges that belong together, such as the requests of one read. Others may come between them. */
  session(station: Station, priority: Priority): Session {
    return new Session(this, station, priority, false);
  }

  /** Runs steps with no other request to this device between them, from any node. */
  async exclusive<T>(station: Station, priority: Priority, steps: (session: Session) => Promise<T>): Promise<T> {
    const session = new Session(this, station, priority, true);
    try {
      return await steps(session);
    } finally {
      this.line.release(session);
    }
  }

  close(): void {
    this.closed = true;
    this.line.cancel((session) => session.channel === this, closedError());
  }
}

export class Session {
  /** Once its first exchange is queued, a full queue no longer refuses the rest. */
  admitted = false;
  /** True once any of its requests has left. */
  sent = false;
  recovering = false;

  constructor(
    readonly channel: Channel,
    readonly station: Station,
    readonly priority: Priority,
    readonly exclusive: boolean,
  ) {}

  exchange<T>(exchange: Exchange<T>): Promise<T> {
    return this.channel.line.submit(this, exchange);
  }

  /** The steps that follow put the device back in a safe state, so they are sent even while the node closes. */
  recover(): void {
    this.recovering = this.exclusive && this.sent;
  }

  /** The device is safe again, so a closing node sends nothing more. */
  recovered(): void {
    this.recovering = false;
  }
}
