import { DRAIN_MS } from './alarm';
import type { Exchange } from './exchange';
import type { LineOptions } from './options';

/** A line that never falls silent is written to all the same, so that requests end with what was heard. */
const LONGEST_WAIT_MS = 1000;

/** Keeps the pauses that the whole line needs between frames. Times are from `performance.now()`. */
export class Pacing {
  private busyAt = -Infinity;
  private heldUntil = -Infinity;
  private awaitedSince = Infinity;
  private drainedFor: unknown;

  constructor(private readonly options: LineOptions) {}

  /** The wire carries bytes until then. */
  busy(until: number): void {
    if (until > this.busyAt) this.busyAt = until;
  }

  /** Nothing is sent before then. */
  hold(until: number): void {
    if (until > this.heldUntil) this.heldUntil = until;
  }

  /** Holds the line until a frame that may be lying unread has been read; once for each `cause`. */
  drain(cause: unknown, now: number): void {
    if (cause === this.drainedFor) return;
    this.drainedFor = cause;
    this.hold(now + DRAIN_MS);
  }

  /** The silence before a request. Only untagged frames need the line's own 3.5 characters. */
  silenceBefore({ silenceMs = 0, restMs = 0, toAnyDevice }: Exchange, tagged: boolean): number {
    const { timing, requestGapMs } = this.options;
    return Math.max(tagged ? 0 : timing.silenceMs, requestGapMs, silenceMs, toAnyDevice ? restMs : 0);
  }

  /** When a request that needs this silence may be sent. Asking begins a wait, which `endWait` ends. */
  readyAt(silenceMs: number, now: number): number {
    this.awaitedSince = Math.min(this.awaitedSince, now);
    const silentAt = silenceMs > 0 ? Math.min(this.busyAt, this.awaitedSince + LONGEST_WAIT_MS) + silenceMs : 0;
    return Math.max(silentAt, this.heldUntil);
  }

  endWait(): void {
    this.awaitedSince = Infinity;
  }
}
