import type { DeviceState } from './device-state';
import type { Exchange } from './exchange';
import type { LineOptions } from './options';

/**
 * `request`: somebody waits for it, so it goes first. `background`: a long job that takes turns with the polls.
 * `poll`: periodic, refused while an offline device's probe is not due, and never refused for a full queue.
 */
export type Priority = 'request' | 'background' | 'poll';

/** A node, or whatever else uses a line. */
export interface LineUser {
  readonly closed: boolean;
}

/** What a session needs of its line. */
export interface SessionLine {
  readonly options: LineOptions;
  /** A 16-bit number for an exchange's `tag`. */
  nextTag(): number;
  submit<T>(session: Session, exchange: Exchange<T>): Promise<T>;
}

/** Exchanges with one device that belong together, such as the requests of one read. */
export class Session {
  /** Once its first exchange is queued, a full queue no longer refuses the rest. */
  admitted = false;
  /** True once any of its requests has left. */
  sent = false;
  recovering = false;
  /** It was taken back before it had sent anything, and must send nothing. */
  withdrawn = false;

  constructor(
    readonly line: SessionLine,
    readonly user: LineUser,
    readonly device: DeviceState,
    readonly priority: Priority,
    /** Once it has begun, no other request to the device comes between its exchanges. */
    readonly exclusive: boolean,
  ) {}

  exchange<T>(exchange: Exchange<T>): Promise<T> {
    return this.line.submit(this, exchange);
  }

  /** The steps that follow put the device back in a safe state. They are sent even while the node closes, or late. */
  recover(): void {
    this.recovering = this.exclusive && this.sent;
  }

  /** The device is safe again, so a closing node sends nothing more. */
  recovered(): void {
    this.recovering = false;
  }
}
