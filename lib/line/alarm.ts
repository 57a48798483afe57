/** Timers run before input is read. This much more lets a frame be read that a stalled event loop left waiting. */
export const DRAIN_MS = 5;

/** One timer for a whole line. It may ring early or needlessly, so its owner looks at the clock and sets it again. */
export class Alarm {
  private timer: NodeJS.Timeout | undefined;
  private immediate: NodeJS.Immediate | undefined;
  private ringsAt = Infinity;

  constructor(private readonly ring: () => void) {}

  /** An earlier setting is left standing: a busy line then costs one timer for each timeout, not for each request. */
  set(at: number, now: number): void {
    if (at >= this.ringsAt) return;
    clearTimeout(this.timer);
    this.ringsAt = at;
    this.timer = setTimeout(this.onTimer, Math.ceil(at - now));
  }

  /** Timers are only good to a millisecond, so the last one passes in turns of the event loop, which stays free. */
  setFinely(at: number, now: number): void {
    if (at - now >= 1.5) this.set(now + Math.max(1, Math.floor(at - now - 0.5)), now);
    else this.setForThisTurn();
  }

  /** Rings once the event loop has read all that has come. */
  setForThisTurn(): void {
    this.immediate ??= setImmediate(this.onImmediate);
  }

  clear(): void {
    clearTimeout(this.timer);
    clearImmediate(this.immediate);
    this.immediate = undefined;
    this.ringsAt = Infinity;
  }

  private readonly onTimer = (): void => {
    this.ringsAt = Infinity;
    this.ring();
  };

  private readonly onImmediate = (): void => {
    this.immediate = undefined;
    this.ring();
  };
}
