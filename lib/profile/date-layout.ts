// Dates packed into bits, described from the most significant bit down: "year:6 month0:4 day0:5 hour:5 …".
import { fromBcd, toBcd } from '../base/bytes';
import { badInput } from '../base/errors';
import type { TimeZone } from '../base/time-zone';

/** `month0` and `day0` count from 0. `unix` is seconds since 1970 in UTC, `localUnix` on the device's own clock. */
const FIELDS = 'year month month0 day day0 weekday hour minute second millisecond unix localUnix zero'.split(' ');

export class DateLayout {
  readonly bits: number;
  private readonly fields: { name: string; width: number }[];

  /** Throws an error that says what is wrong with the layout. */
  constructor(
    layout: string,
    private readonly bcd: boolean,
  ) {
    this.fields = layout
      .trim()
      .split(/\s+/)
      .map((part) => {
        const [, name = '', width] = /^(\w+):([1-9]\d?)$/.exec(part) ?? [];
        if (FIELDS.includes(name)) return { name, width: Number(width) };
        throw new Error(`"${part}" is no part of a layout. Write name:bits, with one of ${FIELDS.join(', ')}.`);
      });
    this.bits = this.fields.reduce((sum, { width }) => sum + width, 0);
    if (this.bits % 8 !== 0) throw new Error(`The layout has ${this.bits} bits. Fill whole bytes with zero:N.`);
  }

  decode(bytes: Buffer, zone: TimeZone): number | null {
    let rest = BigInt(`0x${bytes.toString('hex')}`);
    const parts: Partial<Record<string, number>> = {};
    for (const { name, width } of this.fields.toReversed()) {
      const part = Number(BigInt.asUintN(width, rest));
      parts[name] = this.bcd ? fromBcd(part) : part;
      rest >>= BigInt(width);
    }
    const { unix, localUnix, year = NaN, month0 = 0, day0 = 0, hour = 0, minute = 0, millisecond = 0 } = parts;
    if (unix !== undefined) return unix * 1000 + millisecond;
    if (localUnix !== undefined) {
      return localUnix < 2 ** 40 ? zone.nearNow(zone.fromWallMs(localUnix * 1000 + millisecond)) : null;
    }
    const time = zone.fromWall({
      year: year < 100 ? 2000 + year : year >= 1970 ? year : NaN,
      month: parts.month ?? month0 + 1,
      day: parts.day ?? day0 + 1,
      hour,
      minute,
      // Without a field for seconds, the milliseconds are those of the whole minute.
      second: parts.second ?? Math.floor(millisecond / 1000),
      millisecond: parts.second === undefined ? millisecond % 1000 : millisecond,
    });
    return time === null ? null : zone.nearNow(time);
  }

  encode(timestamp: number, zone: TimeZone): Buffer {
    const wall = zone.toWall(timestamp);
    const countsSeconds = this.fields.some(({ name }) => ['second', 'unix', 'localUnix'].includes(name));
    const parts: Partial<Record<string, number>> = {
      ...wall,
      month0: wall.month - 1,
      day0: wall.day - 1,
      millisecond: wall.millisecond + (countsSeconds ? 0 : wall.second * 1000),
      unix: Math.floor(timestamp / 1000),
      localUnix: Math.floor((timestamp + zone.offsetMs(timestamp)) / 1000),
    };
    let packed = 0n;
    for (const { name, width } of this.fields) {
      const shortYear = name === 'year' && width <= 8;
      const part = (parts[name] ?? 0) - (shortYear ? 2000 : 0);
      const coded = this.bcd ? toBcd(part) : part;
      if (!(coded >= 0 && coded < 2 ** width) || (shortYear && part > 99)) {
        throw badInput(`The device's clock can't hold ${new Date(timestamp).toISOString()}.`);
      }
      packed = (packed << BigInt(width)) | BigInt(coded);
    }
    return Buffer.from(packed.toString(16).padStart(this.bits / 4, '0'), 'hex');
  }
}
