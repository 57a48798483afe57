// Readers of what a module sends. Modules in the field send numbers as text, and words in any letter case.
import { FieldError } from '../../base/errors';
import { isRecord, parseNumber } from '../../base/input';

export type Json = Record<string, unknown>;

/** No answer or event may be larger. */
export const MAX_BYTES = 1 << 20;

export function unusable(reason: string): FieldError {
  return new FieldError(
    'BAD_FRAME',
    `The Alcobarrier sent ${reason}. Check that the URL is that of its Ethernet module.`,
  );
}

export function tryJson(text: string): Json | undefined {
  try {
    return objectOf(JSON.parse(text.trim()));
  } catch {
    return undefined;
  }
}

export function parseJson(text: string): Json {
  const json = tryJson(text);
  if (!json) throw unusable('something that is not a JSON object');
  return json;
}

export function objectOf(value: unknown): Json | undefined {
  return isRecord(value) ? value : undefined;
}

export function numberOf(value: unknown): number | null {
  return parseNumber(typeof value === 'string' ? value.replace(',', '.') : value) ?? null;
}

export function textOf(value: unknown): string | null {
  return typeof value === 'string' || typeof value === 'number' ? String(value).trim() : null;
}

export function wordOf(value: unknown): string | undefined {
  return textOf(value)?.toLowerCase();
}

/** The manual prints this word in Latin letters and in Cyrillic ones. */
export function isOk(value: unknown): boolean {
  return wordOf(value) === 'ok' || wordOf(value) === 'ок';
}

/** The name at a code's place in a list. */
export function nameOf(names: readonly string[] | undefined, code: number | null): string | null {
  return code === null ? null : (names?.[code] ?? null);
}

/** A Wiegand code of up to 64 bits: a number, or decimal text beyond 2^53. */
export function wiegandOf(source: unknown): number | string | null {
  const { WiegandLSB, WiegandMSB = 0 } = objectOf(source) ?? {};
  const [low, high] = [numberOf(WiegandLSB), numberOf(WiegandMSB)];
  if (low === null || high === null) return null;
  const code = (BigInt(high >>> 0) << 32n) | BigInt(low >>> 0);
  return code <= Number.MAX_SAFE_INTEGER ? Number(code) : String(code);
}
