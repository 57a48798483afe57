import { knownAs } from './certainty';
import { FieldError } from './errors';

/** How long a write waits for a device that is away. With the time on the wire, it arrives within 2 s or never. */
export const OUTAGE_WAIT_MS = 1900;

/** The latest time in which a device, or the way to it, was away. Times are from `performance.now()`. */
export class Outage {
  since = -Infinity;
  /** Infinity while it lasts. */
  until = -Infinity;
  /** The last earlier outage that a write could not have sat out. A short one behind it must not hide it. */
  lastLong = { since: -Infinity, until: -Infinity };

  get lasts(): boolean {
    return this.until === Infinity;
  }

  begin(at: number): void {
    if (this.lasts) return;
    const { since, until } = this;
    if (until - since >= OUTAGE_WAIT_MS) this.lastLong = { since, until };
    [this.since, this.until] = [at, Infinity];
  }

  end(at: number): void {
    if (this.lasts) this.until = at;
  }
}

/** How far a write or procedure has come with its first request. */
export type Stage = 'asked' | 'sent' | 'answered';

/** Fails a write unsent with this reason. False if it has begun, or ended. */
export type Withdraw = (reason: FieldError) => boolean;

/** How late one write or command may be sent. All its requests share it. Times are from `performance.now()`. */
export class TimeLimit {
  readonly askedAt = performance.now();
  readonly deadline: number | undefined;
  /** Told when the write has passed its checks, and has its place in a queue. */
  onWaiting: ((withdraw: Withdraw) => void) | undefined;
  private begun: boolean;

  /**
   * `timestamp` is the user's deadline, on the wall clock. From the stage `begunWhen` on, only that can end it, as
   * stopping halfway would do more harm than being late.
   */
  constructor(
    timestamp?: number,
    private readonly begunWhen: Stage = 'answered',
  ) {
    this.begun = begunWhen === 'asked';
    this.deadline = timestamp === undefined ? undefined : this.askedAt + timestamp - Date.now();
  }

  reached(stage: Stage): void {
    this.begun ||= stage === this.begunWhen;
  }

  /** At its deadline, or else some time after it met an outage that was no shorter. Without one it waits its turn. */
  expiresAt(outage: Outage, allowanceMs = 0): number {
    if (this.deadline !== undefined) return this.deadline;
    if (this.begun) return Infinity;
    const waitMs = OUTAGE_WAIT_MS + allowanceMs;
    for (const { since, until } of [outage.lastLong, outage]) {
      if (this.askedAt < until && until - since >= waitMs) return Math.max(this.askedAt, since) + waitMs;
    }
    return Infinity;
  }
}

export function pastDeadline(): FieldError {
  return knownAs('unsent', new FieldError('TIMEOUT', 'msg.deadline has passed, so the request was not sent.'));
}

/** For a time limit that has run out: by its deadline if it has one, else by the outage that `cause` tells of. */
export function expired(timeLimit: TimeLimit | undefined, code: 'TIMEOUT' | 'OFFLINE', cause: string): FieldError {
  if (timeLimit?.deadline !== undefined) return pastDeadline();
  const cure = 'Send it again, or let it wait longer with msg.deadline.';
  return knownAs(
    'unsent',
    new FieldError(code, `${cause} The request would have come too late, so it was not sent. ${cure}`),
  );
}

/** Why it is too late to send a command, if it is. `who` begins a sentence. */
export function tooLate(
  timeLimit: TimeLimit | undefined,
  outage: Outage,
  who: string,
  allowanceMs = 0,
): FieldError | undefined {
  if (!timeLimit || performance.now() < timeLimit.expiresAt(outage, allowanceMs)) return undefined;
  return expired(timeLimit, 'TIMEOUT', `${who} was not answering.`);
}

/** Calls `expire` as soon as it is too late, unless the returned function has been called. */
export function whenTooLate(
  timeLimit: TimeLimit | undefined,
  outage: Outage,
  who: string,
  expire: (error: FieldError) => void,
  allowanceMs = 0,
): () => void {
  let timer: NodeJS.Timeout | undefined;
  const look = (): void => {
    const error = tooLate(timeLimit, outage, who, allowanceMs);
    if (error) expire(error);
    // An outage that begins later gives the command this long.
    else if (timeLimit)
      timer = setTimeout(look, Math.min(timeLimit.expiresAt(outage, allowanceMs) - performance.now(), OUTAGE_WAIT_MS));
  };
  look();
  return () => clearTimeout(timer);
}
