// The binary times CP24Time2a and CP56Time2a.
import type { TimeZone } from '../../../base/time-zone';

export const CP24 = 3;
export const CP56 = 7;
/** The moments that a two-digit year can stand for. */
export const TIME_RANGE = { min: Date.UTC(2000, 0, 2), max: Date.UTC(2099, 11, 31) };

const INVALID = 0x80;
const SUMMER = 0x80;
const HOUR_MS = 3_600_000;
/** How far a station's clock may be ahead of ours before its short tags are put in the hour before. */
const MAX_LEAD_MS = 600_000;

export function encodeTime(timestamp: number, zone: TimeZone, size = CP56): Buffer {
  const { year, month, day, weekday, hour, minute, second, millisecond } = zone.toWall(timestamp);
  const summer = zone.isSummerTime(timestamp) ? SUMMER : 0;
  const invalid = year < 2000 || year > 2099 ? INVALID : 0;
  const tag = Buffer.of(0, 0, minute | invalid, hour | summer, day | (weekday << 5), month, year % 100);
  tag.writeUInt16LE(second * 1000 + millisecond);
  return tag.subarray(0, size);
}

export function markedInvalid(tag: Buffer): Buffer {
  const marked = Buffer.from(tag);
  marked[2] = (tag[2] ?? 0) | INVALID;
  return marked;
}

/** The moment of a tag, or null if it is marked invalid or is no real time. `now` completes a short one. */
export function decodeTime(tag: Buffer, zone: TimeZone, now: number): number | null {
  const [, , minuteByte = 0, hourByte = 0, dayByte = 0, monthByte = 0, yearByte = 0] = tag;
  const ofMinute = tag.readUInt16LE();
  const minute = minuteByte & 0x3f;
  if (minuteByte & INVALID || ofMinute > 59_999 || minute > 59) return null;
  if (tag.length === CP24) {
    const latest = now + MAX_LEAD_MS;
    return latest - ((latest + zone.offsetMs(now) - minute * 60_000 - ofMinute) % HOUR_MS);
  }
  const year = yearByte & 0x7f;
  if (year > 99) return null;
  const date = { year: 2000 + year, month: monthByte & 0x0f, day: dayByte & 0x1f };
  const time = { hour: hourByte & 0x1f, minute, second: Math.floor(ofMinute / 1000), millisecond: ofMinute % 1000 };
  return zone.fromWall({ ...date, ...time }, (hourByte & SUMMER) !== 0);
}
