/** What several widgets pass on from one message arrives within this time, and a user's move later. */
const PASS_THROUGH_MS = 100;
/** A doubt that has not come up for this long is news again. */
const DOUBT_MS = 60_000;

/** Nothing is known yet; a move came before any reading had come back; a reading has come back, or may have. */
type PassThrough = 'unknown' | 'off' | 'on';

/**
 * What has come back to be written to one point. A widget may show another point than it writes, so a value that
 * another point holds is a move only where this history shows that the widget did not merely pass it on.
 */
export class WidgetHistory {
  private passThrough: PassThrough = 'unknown';
  private last: { serial: number; value: unknown; at: number } | undefined;
  /** The other points whose values have come back since the last move, with the time of each. */
  private readonly doubts = new Map<string, number>();

  noteReading(serial: number, value: unknown): void {
    this.passThrough = 'on';
    if (this.last?.serial !== serial) this.last = { serial, value, at: performance.now() };
  }

  /** For a value that these other points hold. True unless the same doubt has just come up. */
  noteDoubt(serial: number, value: unknown, points: readonly string[]): boolean {
    const isNews = !this.doubtsAny(points);
    this.noteReading(serial, value);
    for (const point of points) this.doubts.set(point, performance.now());
    return isNews;
  }

  /** `isRecent`: its message left after the last deploy, so that a pass-through would have been seen. */
  noteMove(isRecent: boolean): void {
    if (isRecent && this.passThrough === 'unknown') this.passThrough = 'off';
    this.doubts.clear();
  }

  /** The deploy may have switched the pass-through on. */
  noteDeploy(): void {
    if (this.passThrough === 'off') this.passThrough = 'unknown';
  }

  isMove(serial: number, value: unknown, points: readonly string[]): boolean {
    if (this.passThrough === 'off') return true;
    const { last } = this;
    const wasPassedOn = last?.serial === serial && last.value !== value;
    return wasPassedOn && performance.now() - last.at > PASS_THROUGH_MS && !this.doubtsAny(points);
  }

  private doubtsAny(points: readonly string[]): boolean {
    return points.some((point) => performance.now() - (this.doubts.get(point) ?? -Infinity) < DOUBT_MS);
  }
}
