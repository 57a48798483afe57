// Where the stack is cut: a link carries ASDUs, and the procedures above it don't know how.
import { FieldError } from '../../base/errors';
import type { SerialQueue } from '../../base/serial-queue';
import type { Outage, TimeLimit } from '../../base/time-limit';
import type { Priority } from '../../line/session';
import type { StationScript } from './station/script';

export interface LinkListener {
  /** What it receives goes into a flow. Not so for Read now, or once its node has begun to stop. */
  readonly feedsFlow: boolean;
  /** The link was started, for the first time or after an outage. */
  started(): void;
  /** The station showed that it is there. */
  answered(): void;
  received(asdu: Buffer): void;
  lost(error: FieldError): void;
  /** Whether ASDUs with this common address are its own. */
  owns(commonAddress: number): boolean;
}

export interface Message {
  /** Gives the ASDU. It is called anew for each sending, so that a time in it is fresh. */
  build(): Buffer;
  leaving?(): void;
  /** It changes something in the station. */
  command?: boolean;
  secret?: boolean;
  timeLimit?: TimeLimit;
}

/** A procedure's wait for the station's next word. */
export interface Wait {
  readonly priority: Priority;
  /** It also ends as soon as the station has nothing more queued. */
  readonly whileQueued: boolean;
  /** The awaited ASDU may mirror a password. */
  readonly secret: boolean;
  isOver(): boolean;
  /** When the station's time is up, by `performance.now()`. */
  dueAt(): number;
  /** The station is still sending what it had queued before. */
  noteBacklog(): void;
}

/** What the nodes on one link have in common. */
export class LinkUsers {
  readonly listeners = new Set<LinkListener>();
  /** By common address. */
  readonly commandQueues = new Map<number, SerialQueue>();
}

/** The station's link layer turned a message away, so it was not carried out. */
export class NotTaken extends FieldError {
  constructor(reason: string) {
    super('REJECTED', reason);
  }
}

/** One node's use of a link. */
export interface Link {
  /** How messages name the station. */
  readonly label: string;
  /** The latest time in which the station was away. */
  readonly outage: Outage;
  readonly users: LinkUsers;
  readonly isUp: boolean;
  /** It keeps trying to start without being asked. */
  readonly startsItself: boolean;
  /** It reaches all stations, and none answers. */
  readonly isBroadcast: boolean;
  /** On a simulated line: what the model adds to the station at the far end. */
  readonly script: StationScript | undefined;
  /** The time on the wire of the frame around an ASDU of this length. */
  transitMs(asduBytes: number): number;
  start(priority: Priority): Promise<void>;
  /** Its error says if a command may have arrived all the same. */
  send(message: Message, priority: Priority): Promise<void>;
  broadcast(message: Message): Promise<void>;
  /** Lets ASDUs come until the wait is over, which gives true, or has run out. */
  waitFor(wait: Wait): Promise<boolean>;
  /** Runs steps that can, after calling `recover`, put the station back in a safe state although the node closes. */
  hold<T>(steps: (recover: () => void) => Promise<T>): Promise<T>;
  /** On a link that polls: stops that, and settles once the last poll has ended. */
  pause?(): Promise<void>;
  resume?(): void;
  /** Ends what is pending with CLOSED. */
  close(): Promise<void>;
  /** Follows `close`, once the last procedure has ended. */
  dispose(): void;
}
