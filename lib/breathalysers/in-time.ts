// Keeps a tester's commands from being sent late.
import type { FieldError } from '../base/errors';
import { type Outage, OUTAGE_WAIT_MS, pastDeadline, type TimeLimit, waitedTooLong } from '../base/time-limit';

/** What ends an input's wait for a tester. Only one that changes the tester has a time limit. */
export interface Wait {
  readonly signal: AbortSignal;
  readonly timeLimit?: TimeLimit;
}

export function checkDeadline({ timeLimit }: Wait): void {
  if (performance.now() >= (timeLimit?.deadline ?? Infinity)) throw pastDeadline();
}

/** Why it is too late to send a command, if it is. `who` begins a sentence. */
export function tooLate(timeLimit: TimeLimit | undefined, outage: Outage, who: string): FieldError | undefined {
  if (!timeLimit || performance.now() < timeLimit.expiresAt(outage)) return undefined;
  return timeLimit.deadline === undefined ? waitedTooLong('TIMEOUT', `${who} was not answering.`) : pastDeadline();
}

/** Calls `expire` as soon as it is too late, unless the returned function has been called. */
export function whenTooLate(
  timeLimit: TimeLimit | undefined,
  outage: Outage,
  who: string,
  expire: (error: FieldError) => void,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  const look = (): void => {
    const error = tooLate(timeLimit, outage, who);
    if (error) expire(error);
    // An outage that begins later gives the command this long.
    else if (timeLimit)
      timer = setTimeout(look, Math.min(timeLimit.expiresAt(outage) - performance.now(), OUTAGE_WAIT_MS));
  };
  look();
  return () => clearTimeout(timer);
}
