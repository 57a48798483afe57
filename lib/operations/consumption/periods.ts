import type { TimeZone } from '../../base/time-zone';

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Cuts time into periods by a zone's clock. A day on which summer time begins or ends has 23 or 25 hours. */
export class Periods {
  /** Of a usual period. */
  readonly lengthMs: number;

  constructor(
    private readonly period: number | 'day' | 'month',
    private readonly zone: TimeZone,
  ) {
    this.lengthMs = period === 'month' ? 31 * DAY_MS : period === 'day' ? DAY_MS : period;
  }

  /** The latest boundary at or before this moment. */
  startOf(time: number): number {
    for (let ahead = 1; ; ahead--) if (this.boundary(time, ahead) <= time) return this.boundary(time, ahead);
  }

  /** The first boundary after this moment. */
  endOf(time: number): number {
    for (let ahead = 0; ; ahead++) if (this.boundary(time, ahead) > time) return this.boundary(time, ahead);
  }

  private boundary(time: number, ahead: number): number {
    const { zone, lengthMs } = this;
    const offset = zone.offsetMs(time);
    if (this.period === 'month') {
      const wall = new Date(time + offset);
      return zone.fromWallMs(Date.UTC(wall.getUTCFullYear(), wall.getUTCMonth() + ahead));
    }
    const shown = (Math.floor((time + offset) / lengthMs) + ahead) * lengthMs;
    // Short periods keep their length, so the hour that comes twice has its periods twice.
    return lengthMs <= HOUR_MS ? shown - offset : zone.fromWallMs(shown);
  }
}
