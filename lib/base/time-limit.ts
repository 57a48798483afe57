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

/** How late one write or command may be sent. All its requests share it. Times are from `performance.now()`. */
export class TimeLimit {
  readonly askedAt = performance.now();
  readonly deadline: number | undefined;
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

  /** At its deadline, or else once it has spent too long in the outage. Waiting for a healthy device does not count. */
  expiresAt(outage: Outage, allowanceMs = 0): number {
    if (this.deadline !== undefined) return this.deadline;
    if (this.begun) return Infinity;
    for (const { since, until } of [outage.lastLong, outage]) {
      const at = Math.max(this.askedAt, since) + OUTAGE_WAIT_MS + allowanceMs;
      if (at <= until) return at;
    }
    return Infinity;
  }
}

export function pastDeadline(): FieldError {
  return new FieldError('TIMEOUT', 'msg.deadline has passed, so the request was not sent.');
}

export function waitedTooLong(code: 'TIMEOUT' | 'OFFLINE', cause: string): FieldError {
  const cure = 'Send it again, or let it wait longer with msg.deadline.';
  return new FieldError(code, `${cause} The request would have come too late, so it was not sent. ${cure}`);
}
