import type { Span } from '../map';
import type { Read } from './read-plan';

/** Keeps the search through the waiting reads short. */
const MAX_UNSORTED = 128;

/** What one device has ever given. */
export class Given {
  /** Reads wait here until a refusal asks about their spans, so a healthy poll goes through none. */
  private unsorted: Read[] = [];
  private last: Read | undefined;
  private spans: Set<Span> | undefined;
  private joined: Set<Span> | undefined;

  note(read: Read): void {
    if (read === this.last) return;
    this.last = read;
    if (this.unsorted.includes(read)) return;
    if (this.unsorted.length === MAX_UNSORTED) this.sort();
    this.unsorted = [...this.unsorted, read];
  }

  has(span: Span): boolean {
    this.sort();
    return this.spans?.has(span) === true;
  }

  /** Whether it has come in one request with a forerunner. */
  hasJoined(span: Span): boolean {
    this.sort();
    return this.joined?.has(span) === true;
  }

  private sort(): void {
    for (const { spans } of this.unsorted.splice(0)) {
      for (const span of spans) (this.spans ??= new Set()).add(span);
      for (const span of spans.slice(1)) (this.joined ??= new Set()).add(span);
    }
  }
}
