import type { Job } from './job-queue';
import { DRAIN_MS } from './timing';

/** A line that never falls silent is written to all the same, so that requests end with what was heard. */
const LONGEST_WAIT_MS = 1000;

/** Knows when the line has been quiet for long enough to send a frame that has no transaction number. */
export class Silence {
  private busyAt = -Infinity;
  private restsUntil = -Infinity;
  private awaitedSince = Infinity;

  constructor(private readonly silenceMs: number) {}

  busy(until: number): void {
    if (until > this.busyAt) this.busyAt = until;
  }

  rest(until: number): void {
    if (until > this.restsUntil) this.restsUntil = until;
  }

  /** When the job may be sent. Asking begins a wait, which `endWait` ends. */
  readyAt({ session, exchange }: Job, now: number): number {
    const { silenceMs = 0, restMs = 0, restsLine } = exchange;
    if (session.station.takeLateAnswerRisk()) this.rest(now + DRAIN_MS);
    this.awaitedSince = Math.min(this.awaitedSince, now);
    const silentAt = this.busyAt + Math.max(this.silenceMs, silenceMs, restsLine ? restMs : 0);
    return Math.max(Math.min(silentAt, this.awaitedSince + LONGEST_WAIT_MS), this.restsUntil);
  }

  endWait(): void {
    this.awaitedSince = Infinity;
  }
}
