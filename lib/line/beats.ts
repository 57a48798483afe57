/** A poll that waits for its time. */
export interface Sleeper {
  /** The beat that it waits for. If that is changed, the old one passes it by. */
  beat: Beat | undefined;
  wake(now: number): void;
}

/** A moment at which polls are due: one timer, and the polls that it wakes. Times are from `performance.now()`. */
export class Beat {
  private readonly sleepers: Sleeper[] = [];
  private waiting = 0;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(
    readonly at: number,
    now: number,
    private readonly afterwards: () => void,
  ) {
    // A timer takes a millisecond at least, which a line that can't keep up has not got to spare.
    if (at <= now) setImmediate(() => this.ring());
    else this.timer = setTimeout(() => this.ring(), Math.ceil(at - now));
  }

  get isOver(): boolean {
    return this.waiting === 0;
  }

  add(sleeper: Sleeper): void {
    sleeper.beat = this;
    this.sleepers.push(sleeper);
    this.waiting++;
  }

  remove(sleeper: Sleeper): void {
    sleeper.beat = undefined;
    if (--this.waiting === 0) clearTimeout(this.timer);
  }

  private ring(): void {
    if (this.isOver) return;
    const now = performance.now();
    this.waiting = 0;
    for (const sleeper of this.sleepers) {
      if (sleeper.beat !== this) continue;
      sleeper.beat = undefined;
      sleeper.wake(now);
    }
    this.afterwards();
  }
}

/** Wakes a line's polls. Those that are due together share a timer, and so can leave in one packet. */
export class Beats {
  private latest: Beat | undefined;
  private soonest: Beat | undefined;

  /** `afterwards` is called once all polls of a beat have woken. */
  constructor(private readonly afterwards: () => void) {}

  wakeAt(sleeper: Sleeper, at: number, now: number): void {
    if (this.latest?.at !== at || this.latest.isOver) this.latest = new Beat(at, now, this.afterwards);
    this.latest.add(sleeper);
  }

  /** As soon as a timer can. */
  wakeSoon(sleeper: Sleeper): void {
    if (!this.soonest || this.soonest.isOver) this.soonest = new Beat(1, 0, this.afterwards);
    this.soonest.add(sleeper);
  }
}
