// What answers for a unit: served values, a bridge or a simulator.
import type { Peer } from '../../../line/listener/client';
import type { Frame } from '../frames/framing';

/** One request of a client. */
export class Call implements Frame {
  readonly unitId: number;
  readonly pdu: Buffer;
  readonly tag: number;
  /** Its client has gone, or no longer awaits the answer. It must not be carried out any more. */
  abandoned = false;
  onAbandoned: (() => void) | undefined;

  constructor(
    { unitId, pdu, tag }: Frame,
    /** The same object in all calls of one client. */
    readonly peer: Peer,
    /** By `performance.now()`; set once it has to wait. */
    public waitingSince?: number,
  ) {
    this.unitId = unitId;
    this.pdu = pdu;
    this.tag = tag;
  }

  get waitedMs(): number {
    return this.waitingSince === undefined ? 0 : performance.now() - this.waitingSince;
  }

  abandon(): void {
    this.abandoned = true;
    this.onAbandoned?.();
  }
}

/** A PDU; a whole frame, from a device that names another unit or transaction; or nothing, for silence. */
export type Answer = Buffer | Frame | undefined;

export interface UnitHandler {
  /** It may throw, or reject with, an `ExceptionAnswer`. */
  handle(call: Call): Answer | Promise<Answer>;
  /** Whether the request or its answer may hold a password. */
  isSecret?(request: Frame): boolean;
}

export interface Units {
  /** Who answers a request to this unit. In RTU and ASCII, unit 0's handler takes the broadcasts. */
  handlerOf(unitId: number): UnitHandler | undefined;
}
