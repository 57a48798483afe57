import { badInput } from './errors';
import { readText } from './input';

/** What a device's clock shows. Months and days count from 1, and the year has four digits. */
export interface WallTime {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  millisecond: number;
}

export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;

/** Converts between timestamps and a clock that runs in `local`, `UTC` or an IANA zone. */
export class TimeZone {
  private readonly format: Intl.DateTimeFormat | undefined;
  private readonly offsets = new Map<number, number>();

  constructor(readonly name: string) {
    try {
      const timeZone = name === 'local' ? undefined : name;
      this.format = timeZone ? new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }) : undefined;
    } catch {
      throw badInput(`Unknown time zone "${name}". Use local, UTC or an IANA name such as Europe/Minsk.`);
    }
  }

  /** The clock's reading at a moment; `weekday` is 1 for Monday to 7 for Sunday. */
  toWall(timestamp: number): WallTime & { weekday: number } {
    const date = new Date(timestamp + this.offsetMs(timestamp));
    return {
      year: date.getUTCFullYear(),
      month: date.getUTCMonth() + 1,
      day: date.getUTCDate(),
      hour: date.getUTCHours(),
      minute: date.getUTCMinutes(),
      second: date.getUTCSeconds(),
      millisecond: date.getUTCMilliseconds(),
      weekday: date.getUTCDay() || 7,
    };
  }

  /**
   * The moment when the clock showed this, or null for a date that no calendar has.
   * Of an hour that comes twice the first is taken, unless `summer` is false.
   */
  fromWall(wall: WallTime, summer = true): number | null {
    const { year, month, day, hour, minute, second, millisecond } = wall;
    const shown = Date.UTC(year, month - 1, day, hour, minute, second, millisecond);
    const date = new Date(shown);
    const exists = date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
    if (!exists || hour > 23 || minute > 59 || second > 59 || millisecond > 999) return null;
    return this.fromWallMs(shown, summer);
  }

  /** As `fromWall`, for a clock that counts milliseconds since its own 1970. */
  fromWallMs(shown: number, summer = true): number {
    const before = this.offsetMs(shown - DAY_MS);
    const after = this.offsetMs(shown + DAY_MS);
    const fitting = [before, after].filter((offset) => this.offsetMs(shown - offset) === offset);
    return shown - ((summer ? fitting[0] : fitting.at(-1)) ?? before);
  }

  /** The first and the last moment at which the clock shows what it does at this one. They differ in one hour a year. */
  momentsLike(timestamp: number): [first: number, second: number] {
    const shown = timestamp + this.offsetMs(timestamp);
    return [this.fromWallMs(shown, true), this.fromWallMs(shown, false)];
  }

  /** Whether the moment is in either pass of the hour that comes twice. */
  isRepeated(timestamp: number): boolean {
    const [first, second] = this.momentsLike(timestamp);
    return first < second;
  }

  isSecondPass(timestamp: number): boolean {
    return this.momentsLike(timestamp)[0] < timestamp;
  }

  /** In the night when an hour comes twice: the moment with this reading that is nearer to now, less `agoMs`. */
  nearNow(timestamp: number, agoMs = 0): number {
    const now = Date.now() - agoMs;
    if (Math.abs(now - timestamp) > DAY_MS) return timestamp;
    const [first, second] = this.momentsLike(timestamp);
    return Math.abs(second - now) < Math.abs(first - now) ? second : first;
  }

  isSummerTime(timestamp: number): boolean {
    const year = new Date(timestamp).getUTCFullYear();
    return this.offsetMs(timestamp) > Math.min(this.offsetMs(Date.UTC(year, 0)), this.offsetMs(Date.UTC(year, 6)));
  }

  offsetMs(timestamp: number): number {
    if (!Number.isFinite(timestamp)) return 0;
    if (!this.format) return -new Date(timestamp).getTimezoneOffset() * 60_000;
    // Intl is slow, archives ask about many close moments, and zones change only on a quarter of an hour.
    const quarter = Math.floor(timestamp / 900_000);
    let offset = this.offsets.get(quarter);
    if (offset === undefined) {
      const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d+):(\d+)/.exec(this.format.format(timestamp)) ?? [];
      offset = (Number(hours) * 60 + Number(minutes)) * (sign === '-' ? -60_000 : 60_000);
      if (this.offsets.size >= 64) this.offsets.clear();
      this.offsets.set(quarter, offset);
    }
    return offset;
  }
}

/** A zone's formatter takes tens of kilobytes, so nodes share it. Letter case alone could make names without end. */
const zones = new Map<string, TimeZone>();
const MAX_ZONES = 100;

/** A node's `timeZone` property. */
export function readTimeZone(value: unknown, fallback = 'local'): TimeZone {
  const name = readText('timeZone', value, fallback).trim();
  const zone = zones.get(name) ?? new TimeZone(name);
  if (zones.size < MAX_ZONES) zones.set(name, zone);
  return zone;
}
