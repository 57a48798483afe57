const SHOWN = { ofAKind: 3, inAll: 200 };

/** What was done, and each broken promise. */
export class Ledger {
  readonly counts = new Map<string, number>();
  readonly violations: string[] = [];
  private readonly kinds = new Map<string, number>();

  count(what: string): void {
    this.counts.set(what, this.total(what) + 1);
  }

  total(what: string): number {
    return this.counts.get(what) ?? 0;
  }

  expect(holds: unknown, violation: () => string): void {
    if (holds) return;
    const text = violation();
    // So that a frequent fault does not crowd out a rare one.
    const kind = text.replace(/\d/g, '').slice(0, 40);
    const count = this.kinds.get(kind) ?? 0;
    if (count >= SHOWN.ofAKind || this.violations.length >= SHOWN.inAll) return;
    this.kinds.set(kind, count + 1);
    this.violations.push(text);
  }
}
