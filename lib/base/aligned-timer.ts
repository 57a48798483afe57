/** Timers know nothing of the clock, so a long wait looks at it this often. */
const LOOK_MS = 1000;

/** Calls back at whole multiples of a period on the UTC clock, also after the clock has been set. */
export class AlignedTimer {
  private timer: NodeJS.Timeout | undefined;
  private lastCallAt = NaN;

  constructor(
    private readonly periodMs: number,
    private readonly call: () => void,
  ) {}

  /** Sets it for the first multiple that is at least this far off, and gives the wait. */
  set(notBeforeMs = 0): number {
    const { periodMs } = this;
    const now = Date.now();
    let at = Math.ceil((now + notBeforeMs) / periodMs) * periodMs;
    if (at === this.lastCallAt) at += periodMs;
    this.sleep(at, now);
    return at - now;
  }

  clear(): void {
    clearTimeout(this.timer);
  }

  private sleep(at: number, now: number): void {
    const lead = now - performance.now();
    this.clear();
    this.timer = setTimeout(() => this.wake(at, lead), Math.min(at - now, LOOK_MS));
  }

  private wake(at: number, lead: number): void {
    const now = Date.now();
    const stepMs = Math.abs(now - performance.now() - lead);
    // After a small correction the call is a little late or the wait a little longer; none is lost or doubled.
    if (stepMs > Math.max(this.periodMs / 10, 5)) return void this.set();
    if (now < at) return this.sleep(at, now);
    this.lastCallAt = at;
    this.call();
  }
}
