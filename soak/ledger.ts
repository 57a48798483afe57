/** What was done, and each broken promise. */
export class Ledger {
  readonly counts = new Map<string, number>();
  readonly violations: string[] = [];

  count(what: string): void {
    this.counts.set(what, this.total(what) + 1);
  }

  total(what: string): number {
    return this.counts.get(what) ?? 0;
  }

  expect(holds: unknown, violation: () => string): void {
    if (!holds && this.violations.length < 50) this.violations.push(violation());
  }
}

/** Numbered things that may each happen once. It is a fixed size, so that it does not show as growth of the heap. */
export class Tickets {
  private readonly marks = new Uint8Array(1 << 24);
  private issued = 0;
  private ended = 0;

  get open(): number {
    return this.issued - this.ended;
  }

  issue(): number {
    return ++this.issued;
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

  all(): number[] {
    return Array.from({ length: this.issued }, (_, index) => index + 1);
  }
}

export const MARK = { ended: 1, arrived: 2, reportedUnsent: 4 };
