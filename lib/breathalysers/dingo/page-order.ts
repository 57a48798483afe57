/** A request that has had no answer for this long is taken for lost. */
const LOST_MS = 10_000;
const MAX_UNANSWERED = 100;

/**
 * Tells how far a Dingo's lines have caught up. They carry no time, but keep their order: whatever follows the
 * answer to a request for page 2 was said after that request.
 */
export class PageOrder {
  private unanswered: number[] = [];
  private answers = 0;

  asked(): void {
    this.unanswered = [...this.unanswered.slice(1 - MAX_UNANSWERED), performance.now()];
  }

  answered(): void {
    this.forgetLost();
    this.unanswered.shift();
    this.answers++;
  }

  /** Gives a check of whether a request from now on has been answered. Answers look alike, so they are counted. */
  mark(): () => boolean {
    this.forgetLost();
    const earlier = this.answers + this.unanswered.length;
    return () => this.answers > earlier;
  }

  private forgetLost(): void {
    this.unanswered = this.unanswered.filter((askedAt) => performance.now() - askedAt < LOST_MS);
  }
}
