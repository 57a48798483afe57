import { FieldError } from '../base/errors';
import { expired, OUTAGE_WAIT_MS } from '../base/time-limit';
import type { Connection } from './connection';
import type { Job } from './job';
import type { JobQueue } from './job-queue';

/** Looking costs time in proportion to the queue, so it is done no more often than this. */
const SWEEP_PAUSE_MS = 25;

/** Fails the waiting writes and commands whose time limit has run out. */
export class Expiry {
  /** When `sweep` next has anything to do. */
  dueAt = Infinity;

  constructor(
    private readonly queue: JobQueue,
    private readonly connection: Connection,
    private readonly lineName: string,
    private readonly connectDelayMs: number,
  ) {}

  /** A job has joined the queue. */
  watch(job: Job): void {
    this.dueAt = Math.min(this.dueAt, this.expiresAt(job));
  }

  /** An outage has begun, so the jobs that are waiting already can now expire. */
  outage(since: number): void {
    if (this.queue.requestCount > 0) this.dueAt = Math.min(this.dueAt, since + OUTAGE_WAIT_MS);
  }

  hasExpired(job: Job, now: number): boolean {
    return now >= this.expiresAt(job);
  }

  sweep(now: number): void {
    let next = Infinity;
    const late = this.queue.remove((job) => {
      const expiresAt = this.expiresAt(job);
      if (expiresAt > now) next = Math.min(next, expiresAt);
      return expiresAt <= now;
    });
    this.dueAt = Math.max(next, now + SWEEP_PAUSE_MS);
    for (const job of late) this.fail(job);
  }

  fail(job: Job): void {
    job.interrupt(this.errorFor(job));
  }

  private expiresAt({ exchange: { timeLimit }, session }: Job): number {
    if (!timeLimit || session.recovering) return Infinity;
    const { outage } = this.connection;
    // No request can end a device's outage before a new connection has settled.
    const allowanceMs = outage.until > timeLimit.askedAt ? this.connectDelayMs : 0;
    return Math.min(timeLimit.expiresAt(session.device.outage, allowanceMs), timeLimit.expiresAt(outage, allowanceMs));
  }

  private errorFor({ exchange, session: { device }, attempts }: Job): FieldError {
    const who = `${device.label} on ${this.lineName}`;
    if (attempts > 0 && exchange.changesDevice) {
      return new FieldError('TIMEOUT', `${who} did not answer, and it was too late to send the request again.`);
    }
    const { timeLimit } = exchange;
    return (timeLimit?.expiresAt(device.outage) ?? Infinity) < Infinity
      ? expired(timeLimit, 'TIMEOUT', `${who} was not answering.`)
      : expired(timeLimit, 'OFFLINE', `The connection to ${this.lineName} took long to open.`);
  }
}
