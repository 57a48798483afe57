// Counters are added up as whole billionths, so that no binary noise gets into a bill.
import { parseNumber } from '../../base/input';
import { denoise } from '../../profile/scaling';

const PLACES = 9;
/** A number holds any decimal of this many digits exactly. */
const EXACT_DIGITS = 15;
/** A share of a gain is a whole number of millionths. */
const SHARE_STEP = 1000n;
/** Above any 64-bit counter. */
const LARGEST = 1e20;

/** From a number, or from the decimal text that stands for one beyond 2^53. */
export function toAmount(value: unknown): bigint | undefined {
  const number = parseNumber(value);
  if (number === undefined || Math.abs(number) > LARGEST) return undefined;
  const isDecimalText = typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value);
  const text = isDecimalText ? value : Math.abs(number) < 1e-6 ? number.toFixed(PLACES) : String(denoise(number));
  const [whole = '', fraction = ''] = text.split('.');
  return BigInt(whole + fraction.padEnd(PLACES, '0').slice(0, PLACES));
}

export function toNumber(amount: bigint): number {
  return Number(`${amount}e-${PLACES}`);
}

/** The most of an amount that a number can hold exactly. */
export function exactPart(amount: bigint): bigint {
  const step = 10n ** BigInt(Math.max(0, String(amount).length - EXACT_DIGITS));
  return amount - (amount % step);
}

/** What falls to the first `partMs` of a gain that took `wholeMs`. */
export function shareOf(gain: bigint, partMs: number, wholeMs: number): bigint {
  if (partMs === wholeMs) return gain;
  const share = (gain * BigInt(partMs)) / BigInt(wholeMs) + SHARE_STEP / 2n;
  const rounded = share - (share % SHARE_STEP);
  return rounded < gain ? rounded : gain;
}
