import { DAY_MS, HOUR_MS, type TimeZone } from '../../base/time-zone';

/** A change of the clock can put the nearest boundary this many periods away. */
const NEAR = [-2, -1, 0, 1, 2, 3];

/** Cuts time into periods by a zone's clock. A day on which summer time begins or ends has 23 or 25 hours. */
export class Periods {
  /** Of a usual period. */
  readonly lengthMs: number;
  /** Nearly every reading falls in the period of the one before. */
  private latest = { from: 0, to: 0 };

  constructor(
    private readonly period: number | 'day' | 'month',
    private readonly zone: TimeZone,
  ) {
    this.lengthMs = period === 'month' ? 31 * DAY_MS : period === 'day' ? DAY_MS : period;
  }

  /** The latest boundary at or before this moment. */
  startOf(time: number): number {
    return this.periodAt(time).from;
  }

  /** The first boundary after this moment. */
  endOf(time: number): number {
    return this.periodAt(time).to;
  }

  private periodAt(time: number): { from: number; to: number } {
    if (time >= this.latest.from && time < this.latest.to) return this.latest;
    const boundaries = this.boundariesNear(time);
    const from = Math.max(...boundaries.filter((boundary) => boundary <= time));
    const to = Math.min(...boundaries.filter((boundary) => boundary > time));
    return (this.latest = { from, to });
  }

  private boundariesNear(time: number): number[] {
    const { zone, lengthMs } = this;
    const offset = zone.offsetMs(time);
    if (this.period === 'month') {
      const wall = new Date(time + offset);
      return NEAR.map((ahead) => zone.fromWallMs(Date.UTC(wall.getUTCFullYear(), wall.getUTCMonth() + ahead)));
    }
    const multiples = (shown: number): number[] =>
      NEAR.map((ahead) => (Math.floor(shown / lengthMs) + ahead) * lengthMs);
    if (lengthMs > HOUR_MS) return multiples(time + offset).map((shown) => zone.fromWallMs(shown));
    // A short period ends whenever the clock shows a multiple, so the hour that comes twice has its periods twice.
    const momentsBy = (each: number): number[] =>
      multiples(time + each)
        .map((shown) => shown - each)
        .filter((moment) => zone.offsetMs(moment) === each);
    const [before, after] = [zone.offsetMs(time - 2 * lengthMs), zone.offsetMs(time + 2 * lengthMs)];
    return before === after ? momentsBy(offset) : [...momentsBy(before), ...momentsBy(after)];
  }
}
