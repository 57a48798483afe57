import { badInput } from '../base/errors';
import { parseNumber, readBoolean, readInteger, readNames, readTimestamp, show } from '../base/input';
import { nextFloat32, shortestFloat32 } from './float32';
import type { PointSpec, Value } from './format';
import { narrow, Scaling, timesPowerOfTen } from './scaling';

/** A value as a protocol carries it. NaN and null are bytes that make no value. */
export type Raw = number | bigint | boolean | string | null;

/** What kind of raw value a protocol has room for. */
export type RawKind =
  { kind: 'integer'; min: bigint; max: bigint } | { kind: 'float32' | 'float64' | 'boolean' | 'text' | 'time' };

export interface Reading {
  raw: Raw;
  value: Value;
  quality: string;
}

export function integerKind(bits: number, signed: boolean): RawKind {
  const span = 2n ** BigInt(bits);
  return { kind: 'integer', min: signed ? -span / 2n : 0n, max: (signed ? span / 2n : span) - 1n };
}

export function missing(quality: string, raw: Raw = null): Reading {
  return { raw, value: null, quality };
}

/** Stands for a formula's own reading when its inputs are of two moments. */
export const PARTED = missing('parted');

/** Whether a poll may take its value from an earlier one. */
export function isRemembered({ spec }: Point): boolean {
  return spec.poll === 'once' || spec.interval !== undefined;
}

/** The copies of a repeated point share their tables, by the kind of raw value. */
const rawTables = new WeakMap<object, Map<string, Map<Raw, unknown>>>();
const flagLists = new WeakMap<object, [bit: bigint, name: string][]>();

/** A point's meaning, whatever protocol carries it: raw to value and quality, and value back to raw. */
export class Point<Spec extends PointSpec = PointSpec> {
  readonly scaling: Scaling;
  private readonly invalid: Map<Raw, string> | undefined;
  private readonly codes: Map<Raw, Value> | undefined;
  private readonly flags: [bit: bigint, name: string][] | undefined;

  constructor(
    readonly name: string,
    readonly spec: Spec,
    readonly rawKind: RawKind,
  ) {
    this.scaling = new Scaling(spec.scale, spec.offset);
    this.invalid = spec.invalid && this.byRaw(spec.invalid);
    this.codes = spec.enum && this.byRaw(spec.enum);
    this.flags = spec.flags && flagListOf(spec.flags);
  }

  /** Commands and passwords are only ever written. */
  get readable(): boolean {
    return !this.spec.writeOnly && this.spec.role !== 'command' && this.spec.role !== 'password';
  }

  get needsConfirmation(): boolean {
    return this.spec.confirm ?? (this.spec.role === 'line' || this.spec.role === 'calibration');
  }

  /** A number is multiplied by ten to the power of `exponent`. */
  interpret(raw: Raw, exponent = 0): Reading {
    const invalid = this.invalid?.get(raw);
    if (invalid !== undefined) return missing(invalid, raw);
    if (raw === null) return missing('invalid');
    if (typeof raw === 'number' && !Number.isFinite(raw))
      return missing(Number.isNaN(raw) ? 'invalid' : 'overflow', raw);
    if (this.codes) {
      const value = this.codes.get(raw);
      if (value !== undefined) return { raw, value, quality: 'good' };
      return { raw, value: typeof raw === 'bigint' ? String(raw) : Number(raw), quality: 'unknownCode' };
    }
    if (typeof raw === 'string' || typeof raw === 'boolean') return { raw, value: raw, quality: 'good' };
    if (this.flags && this.rawKind.kind === 'integer') {
      const word = BigInt(raw);
      return { raw, value: this.flags.filter(([bit]) => word & bit).map(([, name]) => name), quality: 'good' };
    }
    const value = timesPowerOfTen(this.scaling.apply(raw), exponent);
    if (typeof value === 'string') return { raw, value, quality: 'good' };
    if (!Number.isFinite(value)) return missing('overflow', raw);
    return { raw, value: this.spec.formula === undefined ? this.round(value) : value, quality: 'good' };
  }

  /** The bits that its flags name. */
  get flagMask(): bigint {
    return (this.flags ?? []).reduce((mask, [bit]) => mask | bit, 0n);
  }

  round(value: number): number {
    return this.spec.decimals === undefined ? value : Number(value.toFixed(this.spec.decimals)) + 0;
  }

  /** The raw value to send for a user's value. Throws BAD_INPUT for one that the point can't take. */
  toRaw(value: unknown): Raw {
    try {
      const raw = this.convert(value);
      const meaning = this.invalid?.get(raw);
      if (meaning !== undefined) throw badInput(`${this.name} can't be ${show(value)}: that code means ${meaning}.`);
      return raw;
    } catch (error) {
      if (this.spec.role !== 'password') throw error;
      throw badInput(`${this.name} is not a password that this device takes. Check its length and its characters.`);
    }
  }

  /** False for a code or a flag of the profile's that is too large for the point's bits. */
  hasRoomFor(raw: Raw): boolean {
    const { rawKind } = this;
    if (rawKind.kind !== 'integer' || (typeof raw !== 'number' && typeof raw !== 'bigint')) return true;
    return raw >= rawKind.min && raw <= rawKind.max - rawKind.min;
  }

  /** Throws BAD_INPUT for such a code, and for that of a number that `enum` lists only so that it can be read. */
  checkCode(raw: Raw): void {
    if (!this.hasRoomFor(raw)) throw badInput(`${this.name} has no room for the code ${raw}. Correct its profile.`);
    const meaning = this.codes?.get(raw);
    if (typeof meaning === 'number' && this.excess(meaning) !== 0) throw this.outOfRange(meaning);
  }

  private convert(value: unknown): Raw {
    if (this.codes) return this.codeFor(value, this.codes);
    if (this.flags && Array.isArray(value)) return this.wordFor(readNames(this.name, value) ?? []);
    const { rawKind, name } = this;
    if (rawKind.kind === 'boolean') return readBoolean(name, value);
    if (rawKind.kind === 'time') return readTimestamp(name, value);
    if (rawKind.kind === 'text') {
      if (typeof value !== 'string') throw badInput(`${name} must be text, not ${show(value)}.`);
      return value;
    }
    const number = parseNumber(typeof value === 'bigint' ? Number(value) : value);
    if (number === undefined) throw badInput(`${name} must be a number, not ${show(value)}.`);
    if (this.excess(number) !== 0) throw this.outOfRange(value);
    if (rawKind.kind === 'integer') {
      const raw = this.withinLimits(value, this.integerFor(value, number), (whole, up) => whole + (up ? 1n : -1n));
      if (raw < rawKind.min || raw > rawKind.max) throw this.outOfRange(value);
      return narrow(raw);
    }
    const raw = this.scaling.invert(number);
    if (!Number.isFinite(rawKind.kind === 'float32' ? Math.fround(raw) : raw)) throw this.outOfRange(value);
    return rawKind.kind === 'float32' ? this.withinLimits(value, shortestFloat32(Math.fround(raw)), nextFloat32) : raw;
  }

  /** 1 above `max`, -1 below `min`, else 0. */
  private excess(value: number): number {
    return value > (this.spec.max ?? Infinity) ? 1 : value < (this.spec.min ?? -Infinity) ? -1 : 0;
  }

  /** The nearest raw value may lie past a limit. Then its neighbour on the inside is taken. */
  private withinLimits<T extends number | bigint>(value: unknown, nearest: T, next: (raw: T, up: boolean) => T): T {
    const excessOf = (raw: number | bigint): number =>
      this.excess(Number(this.scaling.apply(typeof raw === 'bigint' ? narrow(raw) : raw)));
    const excess = excessOf(nearest);
    if (excess === 0) return nearest;
    const inside = next(nearest, excess * this.scaling.scale < 0);
    if (excessOf(inside) === 0) return inside;
    throw badInput(`${this.name} can hold no value near ${show(value)} within its limits. Check its scale and limits.`);
  }

  private integerFor(value: unknown, number: number): bigint {
    const isDecimal =
      typeof value === 'bigint' || (typeof value === 'string' && /^-?\d{1,40}(\.\d{1,40})?$/.test(value));
    const exact = this.scaling.invertExactly(isDecimal ? String(value) : String(number));
    const raw = this.scaling.invert(number);
    if (Math.abs(raw) > 2 ** 53 && (!isDecimal || exact === undefined)) {
      if (Math.abs(raw) > 2 ** 64) throw this.outOfRange(value);
      throw badInput(`${this.name}: a number beyond 2^53 has lost digits. Give it as exact decimal text.`);
    }
    if (exact !== undefined) return exact;
    if (this.scaling.isIdentity) throw badInput(`${this.name} must be a whole number, not ${show(value)}.`);
    return BigInt(Math.sign(raw) * Math.round(Math.abs(raw)));
  }

  private outOfRange(value: unknown): Error {
    const { rawKind, spec } = this;
    const ends = rawKind.kind === 'integer' ? [rawKind.min, rawKind.max] : [];
    const [low, high] = (this.scaling.scale < 0 ? ends.reverse() : ends).map((end) => this.scaling.apply(narrow(end)));
    const [min, max] = [spec.min ?? low, spec.max ?? high];
    const range = [min === undefined ? '' : ` from ${min}`, max === undefined ? '' : ` up to ${max}`].join('');
    return badInput(`${show(value)} is out of range for ${this.name}${range && `, which goes${range}`}.`);
  }

  private codeFor(value: unknown, codes: Map<Raw, Value>): Raw {
    const wanted = parseNumber(value) ?? value;
    for (const [raw, meaning] of codes) if (meaning === value || meaning === wanted) return raw;
    // Where the values are numbers themselves, such as baud rates, a code would be ambiguous.
    const hasNumbers = [...codes.values()].some((meaning) => typeof meaning === 'number');
    if (!hasNumbers && codes.has(wanted as Raw)) return wanted as Raw;
    if (this.spec.otherCodes && this.rawKind.kind === 'integer' && typeof wanted === 'number') {
      return readInteger(this.name, wanted, { min: Number(this.rawKind.min), max: Number(this.rawKind.max) });
    }
    throw badInput(`${this.name} must be one of ${[...codes.values()].join(', ')}, not ${show(value)}.`);
  }

  private wordFor(names: string[]): Raw {
    let word = 0n;
    for (const name of names) {
      const flag = this.flags?.find(([, each]) => each === name);
      if (!flag)
        throw badInput(
          `${this.name} has no flag ${show(name)}. Use ${Object.values(this.spec.flags ?? {}).join(', ')}.`,
        );
      word |= flag[0];
    }
    return narrow(word);
  }

  /** A profile's table, by the raw values that its keys stand for. */
  byRaw<T>(table: Record<string, T>): Map<Raw, T> {
    const { rawKind } = this;
    const kind = rawKind.kind === 'integer' ? `${rawKind.min} to ${rawKind.max}` : rawKind.kind;
    const byKind = rawTables.get(table) ?? new Map<string, Map<Raw, unknown>>();
    if (!byKind.has(kind)) {
      byKind.set(kind, new Map(Object.entries(table).map(([key, value]) => [this.rawOf(key), value])));
      rawTables.set(table, byKind);
    }
    return byKind.get(kind) as Map<Raw, T>;
  }

  /** Manuals print bit patterns, so 0x8000 stands for -32768 in a signed word. */
  private rawOf(key: string): Raw {
    const { rawKind } = this;
    const number = Number(key);
    if (rawKind.kind === 'boolean') return number !== 0;
    if (rawKind.kind === 'float32') {
      const isPattern = Number.isInteger(number) && number >= 0x7f000000 && number <= 0xffffffff;
      return shortestFloat32(isPattern ? Buffer.from(number.toString(16), 'hex').readFloatBE() : Math.fround(number));
    }
    if (rawKind.kind !== 'integer' || !/^(-?\d+|0x[\da-f]+)$/i.test(key)) return number;
    const whole = BigInt(key);
    const span = rawKind.max - rawKind.min + 1n;
    return narrow(rawKind.min < 0n && whole > rawKind.max && whole < span ? whole - span : whole);
  }
}

function flagListOf(flags: Record<string, string>): [bit: bigint, name: string][] {
  const list = flagLists.get(flags) ?? Object.entries(flags).map(([bit, flag]) => [bitOf(bit), flag]);
  flagLists.set(flags, list);
  return list;
}

function bitOf(key: string): bigint {
  return 1n << BigInt(Math.min(Math.max(Math.trunc(Number(key)), 0), 64));
}
