import type { Exchange } from './exchange';

/** What the far end does with a socket after it has answered on it. */
export type Reuse = 'unknown' | 'keepsOpen' | 'closesAfterAnswer';

/** A socket that has carried nothing back for this long since a request is taken for dead. */
const DEAD_SOCKET_MS = 2000;
/** How long a far end of unknown habits is given to close the socket behind its answer. */
const CLOSING_MS = 100;
/** A socket that ends later than this after its only answer was closed for being idle. */
const AFTER_ANSWER_MS = 1000;

/** Knows when a socket can't be relied on for the next request. Times are from `performance.now()`. */
export class SocketWatch {
  reuse: Reuse = 'unknown';
  private unansweredSince = Infinity;
  /** On the present socket. */
  private answers = 0;
  private answeredAt = 0;

  get deadAt(): number {
    return this.unansweredSince + DEAD_SOCKET_MS;
  }

  opened(): void {
    this.unansweredSince = Infinity;
    this.answers = 0;
  }

  sent({ recognise, tentative }: Exchange, now: number): void {
    if (recognise && !tentative) this.unansweredSince = Math.min(this.unansweredSince, now);
  }

  heard(): void {
    this.unansweredSince = Infinity;
  }

  answered(now: number): void {
    this.answeredAt = now;
    if (++this.answers > 1) this.reuse = 'keepsOpen';
  }

  lost(now: number): void {
    if (this.answers === 1 && now - this.answeredAt < AFTER_ANSWER_MS) this.reuse = 'closesAfterAnswer';
  }

  /** A request that can't be repeated would be lost on a socket that is about to close. */
  needsNewSocket({ repeatable }: Exchange): boolean {
    return !repeatable && this.answers > 0 && this.reuse === 'closesAfterAnswer';
  }

  /** Until the far end's habit is known, such a request waits to see whether the socket closes. */
  readyAt({ repeatable }: Exchange): number {
    return !repeatable && this.answers > 0 && this.reuse === 'unknown' ? this.answeredAt + CLOSING_MS : 0;
  }
}
