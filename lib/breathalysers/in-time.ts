// Keeps a tester's commands from being sent late.
import { pastDeadline, type TimeLimit } from '../base/time-limit';

/** What ends an input's wait for a tester. Only one that changes the tester has a time limit. */
export interface Wait {
  readonly signal: AbortSignal;
  readonly timeLimit?: TimeLimit;
}

export function checkDeadline({ timeLimit }: Wait): void {
  if (performance.now() >= (timeLimit?.deadline ?? Infinity)) throw pastDeadline();
}
