// Whether a column that nothing goes by could change a number.
import { type Field, OF_THE_DEVICE } from './headings';
import type { Sample } from './looks';

const CHANGES_VALUES =
  /formula|transform|conver|\bratio\b|precision|accuracy|exponent|\b(sf|step|k)\b|формул|точност|шаг|精度/;
const HOLDS_VALUES = /default|initial|\b(min|max|rate|interval|period|value|no|id)\b|range|умолчан|значени|период/;
const SCALES: (Field | undefined)[] = ['scale', 'gain', 'divisor'];

export interface Suspicion {
  /** Goes on from the column's name. */
  doubt: string;
  likely: Field[];
}

export function suspicionOf(
  { heading, named, sample }: { heading: string; named: Field | undefined; sample: Sample },
  has: (field: Field) => boolean,
): Suspicion | undefined {
  if (OF_THE_DEVICE.test(heading) && sample.different > 1)
    return { doubt: 'names several devices, and a profile describes one.', likely: [] };
  const example = sample.find((cell) => !/^([01]([.,]0+)?|x|false|no|нет)$/i.test(cell));
  if (example === undefined) return undefined;
  const like = (what: string, ...likely: Field[]): Suspicion => ({
    doubt: `is not used, but looks like ${what}: "${example.slice(0, 40)}".`,
    likely,
  });
  const isScale = sample.share('scale') >= 0.6 && !HOLDS_VALUES.test(heading);
  if (isScale || SCALES.includes(named) || CHANGES_VALUES.test(heading)) return like('a scale', 'scale', 'divisor');
  if (!has('type') && (named === 'type' || /sign|знак/.test(heading) || sample.share('type') >= 0.3))
    return like('types', 'type');
  const hasCodes = sample.share('functionCode') === 1 && sample.share((cell) => /[34]/.test(cell)) > 0.5;
  if (!has('table') && (sample.share('table') >= 0.3 || (hasCodes && !HOLDS_VALUES.test(heading))))
    return like('tables or functions', 'table');
  return undefined;
}
