// Whether a column that nothing goes by could change a number.
import { type Field, OF_THE_DEVICE } from './headings';
import type { Sample } from './looks';
import { type Reason, REASONS } from './reasons';
import { typedAddress } from './spellings';

const CHANGES_VALUES =
  /formula|transform|conver|\bratio\b|precision|accuracy|exponent|\b(sf|step|k)\b|формул|точност|шаг|精度/;
const HOLDS_VALUES = /default|initial|\b(min|max|rate|interval|period|value|no|id)\b|range|умолчан|значени|период/;
const SCALES: (Field | undefined)[] = ['scale', 'gain', 'divisor'];

export interface Suspicion {
  reason: Reason;
  likely: Field[];
}

export function suspicionOf(
  { label, heading, named, sample }: { label: string; heading: string; named: Field | undefined; sample: Sample },
  has: (field: Field) => boolean,
): Suspicion | undefined {
  if (OF_THE_DEVICE.test(heading) && sample.different > 1) return { reason: REASONS.severalDevices(label), likely: [] };
  const example = sample.find((cell) => !/^([01]([.,]0+)?|x|false|no|нет)$/i.test(cell));
  if (example === undefined) return undefined;
  const like = (reasonFor: (label: string, example: string) => Reason, ...likely: Field[]): Suspicion => ({
    reason: reasonFor(label, example.slice(0, 40)),
    likely,
  });
  if (sample.share((cell) => typedAddress(cell) !== undefined) >= 0.5) return like(REASONS.moreRegisters);
  const isScale = sample.share('scale') >= 0.6 && !HOLDS_VALUES.test(heading);
  if (isScale || SCALES.includes(named) || CHANGES_VALUES.test(heading))
    return like(REASONS.unusedScales, 'scale', 'divisor');
  if (!has('type') && (named === 'type' || /sign|знак/.test(heading) || sample.share('type') >= 0.3))
    return like(REASONS.unusedTypes, 'type');
  const hasCodes = sample.share('functionCode') === 1 && sample.share((cell) => /[34]/.test(cell)) > 0.5;
  if (!has('table') && (sample.share('table') >= 0.3 || (hasCodes && !HOLDS_VALUES.test(heading))))
    return like(REASONS.unusedTables, 'table');
  return undefined;
}
