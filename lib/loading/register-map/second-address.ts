// Checks a map's addresses against a second column of them, which often settles how they count.
import type { Table } from '../../protocols/modbus/section';
import { splitAddress, wireAddress } from './addresses';
import type { Findings } from './assumptions';
import { REASONS } from './reasons';
import type { Entry } from './sheet';
import { plainAddress, typedAddress } from './spellings';

const ROWS_SAMPLED = 200;

type Reading = 'decimal' | 'hex' | 'modicon';
type Pair = readonly [string | undefined, string | undefined];

export interface Match {
  first: Reading;
  second: Reading;
  /** How far the first is above the second, on the wire. */
  shift: number;
}

function read(cell: string | undefined, reading: Reading): { address: number; table?: Table } | undefined {
  if (!cell) return undefined;
  try {
    const parts = splitAddress(plainAddress(typedAddress(cell)?.address ?? cell).address, true);
    if (reading === 'modicon' && (parts.hex || parts.digits.length < 5)) return undefined;
    return parts.hex && reading !== 'hex' ? undefined : wireAddress(parts, reading);
  } catch {
    return undefined;
  }
}

function shiftOf([one, other]: Pair, first: Reading, second: Reading): number {
  return (read(one, first)?.address ?? NaN) - (read(other, second)?.address ?? NaN);
}

/** The way to read two columns in which most rows name one register twice, if there is one. */
export function compareAddresses(
  pairs: readonly Pair[],
  firstHeading: string,
  secondHeading: string,
): Match | undefined {
  const both = pairs.filter(([one, other]) => one && other);
  const sample = both.filter((_, index) => index % Math.ceil(both.length / ROWS_SAMPLED) === 0);
  const readings = (heading: string): Reading[] =>
    /hex|шестн/.test(heading) ? ['hex'] : ['decimal', 'modicon', 'hex'];
  let best: Match | undefined;
  let most = sample.length / 2;
  for (const first of readings(firstHeading)) {
    for (const second of readings(secondHeading)) {
      const shifts = sample.map((pair) => shiftOf(pair, first, second));
      for (const shift of [0, 1, -1]) {
        const agreeing = shifts.filter((each) => each === shift).length;
        if (agreeing > most) [best, most] = [{ first, second, shift }, agreeing];
      }
    }
  }
  return best;
}

/** For the rows of one table. Leaves in each the one address to go by, and how it counts if that is settled. */
export function checkSecondAddresses(entries: Entry[], findings: Findings): void {
  const pairOf = ({ cells }: Entry): Pair => [cells.address, cells.register];
  const { address, register } = entries[0]?.columns ?? {};
  const match = compareAddresses(entries.map(pairOf), address?.heading ?? '', register?.heading ?? '');
  const isOpen = findings.chosen('addressing') === undefined;
  for (const entry of entries) {
    const { cells, report } = entry;
    if (cells.register === undefined || cells.address === undefined) continue;
    if (!match || shiftOf(pairOf(entry), match.first, match.second) !== match.shift) {
      entry.fault ??= `The row's two addresses, ${cells.address} and ${cells.register}, disagree. Correct one.`;
      continue;
    }
    const { first, second, shift } = match;
    if (second === 'modicon') cells.table ??= read(cells.register, second)?.table;
    if (!isOpen) continue;
    if (second === 'modicon' && shift !== 0) {
      const reason = REASONS.fromZeroOrOne(cells.address, cells.register);
      findings.assume('addressing', 'decimal', { line: report.line, reason, likely: ['decimal', 'decimalFrom1'] });
    } else if (shift === 1 && first !== 'modicon') {
      // Of two numbers that are one apart, the lower is the one on the wire.
      if (first === 'hex') cells.address = cells.register;
      entry.addressing = first === 'hex' ? second : 'decimalFrom1';
    } else if (first !== second || (shift === -1 && first !== 'modicon')) {
      entry.addressing = first;
    }
    // Two numbers like 40002 and 40001 may both be Modicon's, one of them from 0.
    if (first === 'decimal' && second === 'decimal' && read(cells.address, 'modicon')) entry.addressing = undefined;
  }
  for (const { cells } of entries) [cells.address, cells.register] = [cells.address ?? cells.register, undefined];
}
