/** Finds names by patterns. A pattern is a name, or ends in `*` for all its numbered copies. */
export class PointNames {
  private readonly byPattern = new Map<string, string[]>();

  constructor(names: Iterable<string>) {
    for (const name of names) {
      let end = name.length;
      while (/\d/.test(name.charAt(end - 1))) end--;
      const pattern = `${name.slice(0, end)}*`;
      const copies = this.byPattern.get(pattern) ?? [];
      copies.push(name);
      this.byPattern.set(pattern, copies).set(name, [name]);
    }
  }

  has(pattern: string): boolean {
    return this.byPattern.has(pattern);
  }

  matching(patterns: readonly string[]): string[] {
    return patterns.flatMap((pattern) => this.byPattern.get(pattern) ?? []);
  }
}
