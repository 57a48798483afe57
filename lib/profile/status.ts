// The quality that a status point's value gives another point.
import type { StatusRule } from './format';
import type { Point, Raw } from './point';
import { narrow } from './scaling';

const bitLists = new WeakMap<object, { bit: number; quality: string }[]>();

function bitListOf(bits: Record<string, string>): { bit: number; quality: string }[] {
  const list = bitLists.get(bits) ?? Object.entries(bits).map(([bit, quality]) => ({ bit: Number(bit), quality }));
  bitLists.set(bits, list);
  return list;
}

/** A formula gives an integer beyond 2^53 as decimal text. */
function codeOf(raw: Raw): number | bigint {
  if (typeof raw === 'bigint') return raw;
  return typeof raw === 'string' && /^-?\d{16,40}$/.test(raw) ? narrow(BigInt(raw)) : Number(raw);
}

function isSet(code: number | bigint, bit: number): boolean {
  if (typeof code === 'number') return Math.floor(code / 2 ** bit) % 2 !== 0;
  return bit >= 0 && bit < 256 && ((code >> BigInt(Math.trunc(bit))) & 1n) === 1n;
}

export function judgeBy(rule: StatusRule, source: Point): (raw: Raw) => string {
  const { codes, bits, otherwise = bits ? 'good' : 'deviceError' } = rule;
  const byCode = codes && source.byRaw(codes);
  const byBit = bits && bitListOf(bits);
  return (raw) => {
    const code = codeOf(raw);
    return (
      byCode?.get(source.rawKind.kind === 'boolean' ? code !== 0 : code) ??
      byBit?.find(({ bit }) => isSet(code, bit))?.quality ??
      (code === 0 ? 'good' : otherwise)
    );
  };
}
