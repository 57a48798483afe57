// Readers of what users give: node properties and the arguments in messages. Each throws BAD_INPUT naming the field.
import { badInput } from './errors';
import { isUnitList, type ListedUnit, parseUnitList } from './unit-list';

export interface Range {
  min: number;
  max: number;
  /** Taken when the value is missing or empty; without it the value is required. */
  fallback?: number;
}

/** The longest delay that a Node.js timer takes. */
export const MAX_DURATION_MS = 2 ** 31 - 1;

const NUMBER_TEXT = /^(0x[\da-f]+|[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?)$/i;

export function isEmpty(value: unknown): value is undefined | null | '' {
  return value === undefined || value === null || (typeof value === 'string' && value.trim() === '');
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !Buffer.isBuffer(value);
}

/** A value as it should appear in an error message. */
export function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === 'number' || typeof value === 'boolean' || typeof value === 'bigint') return String(value);
  if (value === undefined || value === null) return 'nothing';
  return Array.isArray(value) ? 'a list' : 'an object';
}

/** A finite number from a number or from its decimal or hex text. */
export function parseNumber(value: unknown): number | undefined {
  const number = typeof value === 'string' && NUMBER_TEXT.test(value.trim()) ? Number(value) : value;
  return typeof number === 'number' && Number.isFinite(number) ? number : undefined;
}

export function readNumber(name: string, value: unknown, range: Range, whole = false): number {
  if (isEmpty(value) && range.fallback !== undefined) return range.fallback;
  const number = parseNumber(value);
  if (number === undefined || number < range.min || number > range.max || (whole && !Number.isInteger(number))) {
    const kind = whole ? 'a whole number' : 'a number';
    throw badInput(`${name} must be ${kind} from ${range.min} to ${range.max}, not ${show(value)}.`);
  }
  return number;
}

export function readInteger(name: string, value: unknown, range: Range): number {
  return readNumber(name, value, range, true);
}

export function readBoolean(name: string, value: unknown, fallback?: boolean): boolean {
  if (isEmpty(value) && fallback !== undefined) return fallback;
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (word === true || word === 1 || word === 'true' || word === '1' || word === 'on') return true;
  if (word === false || word === 0 || word === 'false' || word === '0' || word === 'off') return false;
  throw badInput(`${name} must be true or false, not ${show(value)}.`);
}

export function readChoice<const T extends string | number>(
  name: string,
  value: unknown,
  choices: readonly T[],
  fallback?: T,
): T {
  if (isEmpty(value) && fallback !== undefined) return fallback;
  const word = typeof value === 'string' ? value.trim().toLowerCase() : undefined;
  const choice = choices.find((each) =>
    typeof each === 'number' ? each === parseNumber(value) : each.toLowerCase() === word,
  );
  if (choice === undefined) throw badInput(`${name} must be one of ${choices.join(', ')}, not ${show(value)}.`);
  return choice;
}

export function readText(name: string, value: unknown, fallback?: string): string {
  if (isEmpty(value) && fallback !== undefined) return fallback;
  if (typeof value !== 'string' || isEmpty(value)) throw badInput(`${name} must be text, not ${show(value)}.`);
  return value;
}

export function readRecord(name: string, value: unknown): Record<string, unknown> {
  if (!isRecord(value)) throw badInput(`${name} must be an object, not ${show(value)}.`);
  return value;
}

/** An action's arguments. An unknown key is refused: a misspelt one would send something other than what was meant. */
export function readArguments(value: unknown, keys: readonly string[], name = 'The payload'): Record<string, unknown> {
  const given = readRecord(name, value);
  const unknown = Object.keys(given).find((key) => !keys.includes(key) && given[key] !== undefined);
  if (unknown === undefined) return given;
  throw badInput(`${name} has the unknown key ${show(unknown)}. It takes ${keys.join(', ')}.`);
}

/** Arguments that are all optional: an Inject node's default timestamp stands for none. With `keys`, no others pass. */
export function optionalArguments(payload: unknown, keys?: readonly string[]): Record<string, unknown> {
  if (!isRecord(payload)) return {};
  return keys ? readArguments(payload, keys) : payload;
}

export function readIntegers(name: string, value: unknown, range: Range, maxCount: number): number[] {
  if (!Array.isArray(value) || value.length > maxCount) {
    throw badInput(`${name} must be a list of at most ${maxCount} numbers.`);
  }
  return Array.from(value, (each: unknown, index) => readInteger(`${name}[${index}]`, each, range));
}

/** Bytes from a Buffer, a list of numbers or hex text. */
export function readBytes(name: string, value: unknown, maxLength: number): Buffer {
  if (isEmpty(value)) return Buffer.alloc(0);
  // A Buffer that has been through JSON.
  if (isRecord(value) && value.type === 'Buffer' && !isRecord(value.data))
    return readBytes(name, value.data, maxLength);
  if (Array.isArray(value)) return Buffer.from(readIntegers(name, value, { min: 0, max: 255 }, maxLength));
  const digits = typeof value === 'string' ? value.replace(/\s/g, '') : '';
  const bytes = digits.length % 2 === 0 && /^[\da-f]+$/i.test(digits) ? Buffer.from(digits, 'hex') : value;
  if (!Buffer.isBuffer(bytes) || bytes.length > maxLength) {
    throw badInput(`${name} must be at most ${maxLength} bytes: a Buffer, a list of numbers or hex text.`);
  }
  return bytes;
}

/** Names from a list or from comma-separated text; none when it is empty. */
export function readNames(name: string, value: unknown): string[] | undefined {
  if (isEmpty(value)) return undefined;
  const list: unknown = typeof value === 'string' ? value.split(',') : value;
  if (!Array.isArray(list)) throw badInput(`${name} must be a list of names, not ${show(value)}.`);
  const names = list.filter((each) => !isEmpty(each)).map((each: unknown) => readText(name, each).trim());
  return names.length > 0 ? names : undefined;
}

/** The units of a list such as "1-20, 25". Nothing for a single number, or for nothing. */
export function readUnitList(name: string, value: unknown, range: Range): ListedUnit[] | undefined {
  if (!isUnitList(value)) return undefined;
  const units = parseUnitList(value, range);
  if (typeof units === 'string') throw badInput(`${name} ${units}`);
  return units;
}

/** Milliseconds since 1970 from a number, a Date or ISO 8601 text. */
export function readTimestamp(name: string, value: unknown): number {
  // A Date made in a Function node belongs to another realm, where instanceof fails.
  const isDate = Object.prototype.toString.call(value) === '[object Date]';
  const isIso = typeof value === 'string' && /^\d{4}-\d\d-\d\d/.test(value);
  const time = parseNumber(isDate ? Number(value) : isIso ? Date.parse(value) : value);
  if (time === undefined || Math.abs(time) > 8.6e15) {
    throw badInput(`${name} must be milliseconds since 1970 or ISO 8601 text, not ${show(value)}.`);
  }
  return time;
}
