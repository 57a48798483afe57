import type { Exchange } from './exchange';

/** What the far end does with a socket after it has answered on it. */
export type Reuse = 'unknown' | 'keepsOpen' | 'closesAfterAnswer';

/** A socket that has carried nothing back for this long since a request is taken for dead. */
const DEAD_SOCKET_MS = 2000;
/** How long a far end is given to close the socket behind its answer, beyond the time that it took before. */
const CLOSING_MS = 100;
/** A socket that ends later than this after its only answer was closed for being idle. */
const AFTER_ANSWER_MS = 1000;

/** Knows when a socket can't be relied on for the next request. Times are from `performance.now()`. */
export class SocketWatch {
  openedAt = -Infinity;
  private reuse: Reuse = 'unknown';
  private unansweredSince = Infinity;
  /** On the present socket. */
  private answers = 0;
  private answeredAt = 0;
  private closingMs = CLOSING_MS;

  get deadAt(): number {
    return this.unansweredSince + DEAD_SOCKET_MS;
  }

  get hasCarriedAnswer(): boolean {
    return this.answers > 0;
  }

  opened(): void {
    this.openedAt = performance.now();
    this.unansweredSince = Infinity;
    this.answers = 0;
  }

  sent({ recognise, tentative }: Exchange, now: number): void {
    if (recognise && !tentative) this.unansweredSince = Math.min(this.unansweredSince, now);
  }

  heard(): void {
    this.unansweredSince = Infinity;
  }

  answered(at: number): void {
    this.answeredAt = at;
    if (++this.answers > 1) this.reuse = 'keepsOpen';
  }

  lost(now: number): void {
    const afterMs = now - this.answeredAt;
    if (this.answers !== 1 || afterMs >= AFTER_ANSWER_MS) return;
    // Once the habit is known, the end may be our own doing.
    if (this.reuse !== 'closesAfterAnswer') this.closingMs = afterMs + CLOSING_MS;
    this.reuse = 'closesAfterAnswer';
  }

  /** Whether the request can follow another on this socket, as far as is known. One that is lost can be sent again. */
  mayFollow({ repeatable }: Exchange): boolean {
    return this.reuse === 'keepsOpen' || (this.reuse === 'unknown' && repeatable);
  }

  /** If it can't, it waits to see whether the socket closes. */
  readyAt(exchange: Exchange): number {
    return this.hasCarriedAnswer && !this.mayFollow(exchange) ? this.answeredAt + this.closingMs : 0;
  }

  /** Although the socket is still open after that wait, a request that can't be repeated is not risked on it. */
  needsNewSocket({ repeatable }: Exchange): boolean {
    return !repeatable && this.hasCarriedAnswer && this.reuse === 'closesAfterAnswer';
  }
}
