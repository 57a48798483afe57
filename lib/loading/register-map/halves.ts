// "Energy H" and "Energy L" in neighbouring registers are the halves of one number, or two limits.
import { readChoice } from '../../base/input';
import type { Findings } from './assumptions';
import { simplify } from './headings';
import { REASONS } from './reasons';
import { type Entry, gapBetween } from './sheet';
import { findType } from './words';

const HALVES = ['apart', 'joined'] as const;
const HIGH = /(?<!\S)(h|hi|high|msw|старш\S*)(?!\S)/;
const LOW = /(?<!\S)(l|lo|low|lsw|младш\S*)(?!\S)/;
const MEANING = ['scale', 'gain', 'divisor', 'decimals', 'unit'] as const;

export function joinHalves(entries: Entry[], findings: Findings): void {
  entries.forEach((first, index) => {
    const second = entries[index + 1];
    if (!second || first.report.kind === 'joined') return;
    const highFirst = markOf(first, second);
    const mark = highFirst ?? markOf(second, first);
    if (!mark || gapBetween(first, second) !== 1 || !isWord(first) || !isWord(second)) return;
    // One map may write H and L for halves, and "high" and "low" for limits.
    const option = `halves:${mark}`;
    const reason = REASONS.halves(first.cells.name ?? first.cells.title ?? '');
    const answer = findings.ask(option, HALVES, 'apart', { line: first.report.line, reason });
    if (readChoice(option, answer, HALVES) === 'joined') join(first, second, highFirst !== undefined);
  });
}

/** The word for "high" by which a cell of one row differs from the other's, in any column. */
function markOf(high: Entry, low: Entry): string | undefined {
  for (const [index, cell] of high.report.cells.entries()) {
    if (cell.length < 3 || !/h|msw|старш/i.test(cell)) continue;
    const label = simplify(cell);
    const mark = HIGH.exec(label)?.[0];
    if (!mark || /limit|alarm|byte|threshold|байт/.test(label)) continue;
    if (label.replace(HIGH, '#') === simplify(low.report.cells[index] ?? '').replace(LOW, '#')) return mark;
  }
  return undefined;
}

function isWord({ cells, byte }: Entry): boolean {
  return !byte && !cells.bit && /^u?int16$/.test(findType(cells.type ?? 'uint16')?.type ?? '');
}

function join(first: Entry, second: Entry, isHighFirst: boolean): void {
  const isFaulty = ({ fault, report }: Entry): boolean => fault !== undefined || report.kind === 'fault';
  if (isFaulty(first) || isFaulty(second)) {
    // Half of a number must not pass for the whole.
    for (const half of [first, second]) half.fault ??= 'The row is half of a number, and one of the halves is faulty.';
    return;
  }
  const [high, low] = isHighFirst ? [first, second] : [second, first];
  const { cells } = first;
  cells.type = findType(high.cells.type ?? '')?.type === 'int16' ? 'int32' : 'uint32';
  cells.order = isHighFirst ? 'ABCD' : 'CDAB';
  cells.length = cells.min = cells.max = undefined;
  for (const field of MEANING) cells[field] = low.cells[field] ?? high.cells[field];
  for (const field of ['name', 'title'] as const)
    cells[field] = cells[field]?.replace(/[ _]?[ _(](h|hi|high|msw|l|lo|low|lsw)( word)?\)?$/i, '');
  first.step = low.step ?? high.step;
  second.report.kind = 'joined';
}
