/**
 * An item's place in a `Fifo`, by which it can be taken out of the middle. It is a class because V8 moves an object
 * literal to the old generation for good once many have outlived a collection, as they do while a line connects.
 */
export class Entry<T> {
  constructor(
    readonly item: T,
    public previous: Entry<T> | undefined,
    public next: Entry<T> | undefined,
  ) {}
}

/** A queue whose operations cost the same at any length. An array's `shift` does not, past some thousand items. */
export class Fifo<T> {
  size = 0;
  private head: Entry<T> | undefined;
  private tail: Entry<T> | undefined;

  get first(): T | undefined {
    return this.head?.item;
  }

  push(item: T): Entry<T> {
    return this.link(new Entry(item, this.tail, undefined));
  }

  unshift(item: T): Entry<T> {
    return this.link(new Entry(item, undefined, this.head));
  }

  shift(): T | undefined {
    const { head } = this;
    if (head) this.remove(head);
    return head?.item;
  }

  /** The entry must be in this queue. */
  remove({ previous, next }: Entry<T>): void {
    if (previous) previous.next = next;
    else this.head = next;
    if (next) next.previous = previous;
    else this.tail = previous;
    this.size--;
  }

  /** The entry that was just given may be removed meanwhile. */
  *entries(): Generator<Entry<T>> {
    for (let entry = this.head; entry; entry = entry.next) yield entry;
  }

  toArray(): T[] {
    return Array.from(this.entries(), ({ item }) => item);
  }

  private link(entry: Entry<T>): Entry<T> {
    if (entry.previous) entry.previous.next = entry;
    else this.head = entry;
    if (entry.next) entry.next.previous = entry;
    else this.tail = entry;
    this.size++;
    return entry;
  }
}

/** For short lists, where `splice` costs several times as much. */
export function removeFrom<T>(list: T[], item: T): void {
  const index = list.indexOf(item);
  if (index < 0) return;
  for (let at = index + 1; at < list.length; at++) list[at - 1] = list[at] as T;
  list.pop();
}
