import { runningNow } from './clocks';

export const MARK = { ended: 1, answered: 2, arrived: 4, reportedUnsent: 8, fromClient: 16, broadcast: 32 };
const MOST = 1 << 24;

/** Each input and each client's write has a number. What is known of them lies outside the heap, which is weighed. */
export class Tickets {
  /** Times are by the running clock, and 0 is never. */
  readonly askedAt = new Float64Array(MOST);
  readonly dueAt = new Float64Array(MOST);
  readonly failedAt = new Float64Array(MOST);
  /** The number of the inbox that a write is meant for. */
  readonly inbox = new Uint16Array(MOST);
  latest = 0;
  private readonly marks = new Uint8Array(MOST);
  private ended = 0;

  get open(): number {
    return this.latest - this.ended;
  }

  issue(): number {
    this.askedAt[++this.latest] = runningNow();
    return this.latest;
  }

  /** False if the ticket had this mark already. */
  mark(ticket: number, mark: number): boolean {
    const isNew = !this.has(ticket, mark);
    this.marks[ticket] |= mark;
    if (isNew && mark === MARK.ended) this.ended++;
    return isNew;
  }

  has(ticket: number, mark: number): boolean {
    return (this.marks[ticket] & mark) !== 0;
  }
}
