// A station's latest events, and how far each client has acknowledged them. It outlasts connections and deploys.
import type { Element } from '../asdu/elements';
import type { AsduType } from '../asdu/types';

export interface LoggedEvent extends Element {
  object: { address: number; eventType: AsduType; meaning: string };
  timestamp: number;
  isTimeValid: boolean;
}

/** One client's place in the log. Events are numbered from 0. */
export class Bookmark {
  /** When its connection ended, by `performance.now()`. */
  leftAt: number | undefined;

  constructor(
    readonly host: string,
    /** The first event that it has not acknowledged. */
    public next: number,
  ) {}
}

/** Past this many, the client that left first is forgotten, and counts as a new one if it returns. */
const MAX_ABSENT = 64;
/** Clients of one host that leave this close together can't be told apart when they return. */
const TOGETHER_MS = 60_000;

export class EventLog {
  /** The numbers of the oldest event that is kept, and of the next to come. */
  first = 0;
  end = 0;
  /** The first event that no client has acknowledged. */
  private unacknowledged = 0;
  private ring: (LoggedEvent | undefined)[] = [];
  private readonly present = new Set<Bookmark>();
  /** In the order in which they left. */
  private readonly absent: Bookmark[] = [];
  private overflowing = false;

  constructor(public limit: number) {}

  /** Events were dropped that no client had, and none has caught up since. */
  get isOverflowing(): boolean {
    return this.overflowing;
  }

  /** Nothing for an event that `adapt` has taken out. */
  at(number: number): LoggedEvent | undefined {
    return this.ring[number % this.limit];
  }

  add(event: LoggedEvent): void {
    this.ring[this.end++ % this.limit] = event;
    this.dropOldest();
  }

  /** After a deploy: an event is kept only if its address still means what it did. */
  adapt(limit: number, meanings: ReadonlySet<string>): void {
    const ring: typeof this.ring = [];
    for (let number = Math.max(this.first, this.end - limit); number < this.end; number++) {
      const event = this.at(number);
      ring[number % limit] = event && meanings.has(event.object.meaning) ? event : undefined;
    }
    [this.ring, this.limit] = [ring, limit];
    this.dropOldest();
  }

  /** A client goes on where the last from its host left off. In doubt it gets an event twice rather than never. */
  join(host: string): Bookmark {
    const own = this.absent.filter((each) => each.host === host);
    let bookmark = own.at(-1);
    if (bookmark) {
      const since = (bookmark.leftAt ?? 0) - TOGETHER_MS;
      const together = own.filter(({ leftAt = 0 }) => leftAt >= since);
      const next = Math.min(...together.map((each) => each.next));
      for (const each of together) each.next = next;
      this.absent.splice(this.absent.indexOf(bookmark), 1);
    } else {
      // Another connection from its host may be its own, broken and not yet known to be.
      const others = [...this.present].filter((each) => each.host === host).map(({ next }) => next);
      bookmark = new Bookmark(host, Math.min(this.unacknowledged, ...others));
    }
    this.present.add(bookmark);
    return bookmark;
  }

  acknowledge(bookmark: Bookmark, next: number): void {
    bookmark.next = Math.max(bookmark.next, next);
    this.unacknowledged = Math.max(this.unacknowledged, next);
    if (next === this.end) this.overflowing = false;
  }

  /** `isReplaced`: its client has come back already, on another connection. */
  leave(bookmark: Bookmark, isReplaced = false): void {
    if (!this.present.delete(bookmark) || isReplaced) return;
    bookmark.leftAt = performance.now();
    if (this.absent.push(bookmark) > MAX_ABSENT) this.absent.shift();
  }

  private dropOldest(): void {
    const first = this.end - this.limit;
    if (first <= this.first) return;
    this.first = first;
    this.overflowing ||= first > this.unacknowledged;
  }
}
