// What a server's protocol needs in order to hand a client's write or command to the flow.
import type { Value } from '../profile/format';

export interface Writer {
  /** Its address, or the serial port. */
  name: string;
  mayWrite: boolean;
}

/**
 * `forbidden`: this client may not write these points. `badValue`: outside the point's limits. `busy`: too many writes
 * are under way. `failed`: the flow sent it back with an error. `late` and `notSelected` are for IEC 104's commands.
 */
export type RefusalReason = 'forbidden' | 'badValue' | 'busy' | 'failed' | 'late' | 'notSelected';

export interface Refusal {
  state: 'refused';
  reason: RefusalReason;
  message: string;
}

/** `unknown`: all or a part of it may have been carried out. */
export type WriteOutcome = { state: 'done' } | { state: 'unknown' } | Refusal;

/** Values are in engineering units. Each refusal is also told to the flow, as an event. */
export interface ClientWrites<P> {
  isWritable(point: P): boolean;
  /** Whether `write` would refuse it at once. */
  check(values: ReadonlyMap<P, Value>, writer: Writer): Refusal | undefined;
  /** Never rejects. `waitedMs` is the time that it has spent behind its client's earlier requests. */
  write(values: ReadonlyMap<P, Value>, writer: Writer, waitedMs?: number): Promise<WriteOutcome>;
  /** For a refusal that the protocol has decided on. */
  refuse(values: ReadonlyMap<P, Value>, writer: Writer, reason: RefusalReason, message: string): Refusal;
}
