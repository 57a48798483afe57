// Checks a map's rows against each other, and what a row says in one cell against the rest.
import { readChoice } from '../../base/input';
import { splitAddress } from './addresses';
import type { Doubt, Findings } from './assumptions';
import { simplify } from './headings';
import type { Entry } from './sheet';
import { findType } from './words';

const HALVES = ['apart', 'joined'] as const;
const HIGH = /(?<!\S)(h|hi|high|msw|старш\S*)(?!\S)/;
const LOW = /(?<!\S)(l|lo|low|lsw|младш\S*)(?!\S)/;

export function checkAgainstItself(all: Entry[], orderDoubt: Doubt | undefined, findings: Findings): void {
  const usable = (): Entry[] => all.filter(({ report, fault }) => report.kind === 'point' && !fault);
  markRepeats(usable());
  const entries = usable();
  entries.forEach((entry, index) => {
    checkSign(entry, findings);
    checkStringLength(entry, entries[index + 1], findings);
  });
  joinHalves(entries, findings);
  checkSpacing(usable(), findings);
  const needsOrder = ({ cells }: Entry): boolean => {
    const word = findType(cells.type ?? findings.chosen('type') ?? '');
    return /32|48|64/.test(word?.type ?? '') && !word?.order && !cells.order;
  };
  if (orderDoubt && entries.some(needsOrder)) findings.assume('order', 'ABCD', orderDoubt);
}

function markRepeats(entries: Entry[]): void {
  const seen = new Set<string>();
  for (const { cells, sectionTable, byte, step, report } of entries) {
    const key = JSON.stringify([cells, sectionTable, byte, step]);
    if (seen.has(key)) report.kind = 'repeated';
    seen.add(key);
  }
}

/** A value that can be negative is signed. */
function checkSign(entry: Entry, findings: Findings): void {
  const { cells } = entry;
  const [lowest] = /^[-−–] ?[\d.,]*[1-9][\d.,]*/.exec(cells.min ?? cells.range?.replace(/^[[(]/, '') ?? '') ?? [];
  if (lowest === undefined || /[1-9]/.test(cells.offset ?? '')) return;
  const type = findType(cells.type ?? findings.chosen('type') ?? 'uint16')?.type ?? '';
  if (!type.startsWith('uint')) return;
  if (cells.type === undefined) cells.type = type.slice(1);
  else
    entry.fault = `The value goes down to ${lowest}, but a ${type} is never negative. Make the type signed, or correct the limit.`;
}

/** How many addresses further the next row is, whether they are decimal or hex. */
function gapBetween(entry: Entry, next: Entry | undefined): number {
  try {
    const [from, to] = [entry, next].map((each) => {
      const { digits, hex } = splitAddress(each?.cells.address ?? '', false);
      return parseInt(digits, hex || each?.addressing === 'hex' || /[a-f]/.test(digits) ? 16 : 10);
    });
    return (to ?? NaN) - (from ?? NaN);
  } catch {
    return NaN;
  }
}

/** STRING[8] has 8 characters in a PLC, and 8 registers in some maps. */
function checkStringLength(entry: Entry, next: Entry | undefined, findings: Findings): void {
  const { cells, report } = entry;
  const count = findType(cells.type ?? '')?.byteLength;
  if (!count || /^char/i.test(cells.type ?? '') || cells.length || /.[-–—…]|\.\./.test(cells.address ?? '')) return;
  const gap = gapBetween(entry, next);
  if (gap > 0 && gap < count) return;
  const doubt = { line: report.line, message: `The ${count} of ${cells.type} may count registers or bytes.` };
  if (findings.assume('lengthIn', 'bytes', doubt) === 'registers')
    [cells.type, cells.length] = ['string', `${count} registers`];
}

/** "Energy H" and "Energy L" in neighbouring registers are the halves of one number, or two limits. */
function joinHalves(entries: Entry[], findings: Findings): void {
  const labelsOf = ({ cells }: Entry): string[] => [cells.name, cells.title].map((label) => simplify(label ?? ''));
  const isWord = ({ cells, byte }: Entry): boolean =>
    !byte && !cells.bit && /^u?int16$/.test(findType(cells.type ?? 'uint16')?.type ?? '');
  entries.forEach((first, index) => {
    const second = entries[index + 1];
    if (!second || first.report.kind !== 'point') return;
    const [ours, theirs] = [labelsOf(first), labelsOf(second)];
    const differBy = (one: RegExp, other: RegExp): boolean =>
      ours.some(
        (label, at) =>
          one.test(label) &&
          !/limit|alarm|byte|threshold|байт/.test(label) &&
          label.replace(one, '#') === theirs[at]?.replace(other, '#'),
      );
    const isHighFirst = differBy(HIGH, LOW);
    if (!(isHighFirst || differBy(LOW, HIGH)) || gapBetween(first, second) !== 1 || !isWord(first) || !isWord(second))
      return;
    // One map may write H and L for halves, and "high" and "low" for limits.
    const option = `halves:${HIGH.exec((isHighFirst ? ours : theirs).join(' '))?.[0]}`;
    const message = `"${first.cells.name ?? first.cells.title}" and the next row may be the high and low words of one number.`;
    const answer = findings.ask(option, HALVES, 'apart', { line: first.report.line, message });
    if (readChoice(option, answer, HALVES) === 'apart') return;
    const [high, low] = isHighFirst ? [first, second] : [second, first];
    const isSigned = findType(high.cells.type ?? '')?.type === 'int16';
    const whole = (label: string | undefined): string | undefined =>
      label?.replace(/[ _(]+(h|hi|high|msw|l|lo|low|lsw)( word)?\)?$/i, '');
    first.step = low.step ?? high.step;
    first.cells = {
      ...first.cells,
      ...Object.fromEntries(
        (['scale', 'gain', 'divisor', 'decimals', 'unit'] as const).map((field) => [
          field,
          low.cells[field] ?? high.cells[field],
        ]),
      ),
      ...{
        name: whole(first.cells.name),
        title: whole(first.cells.title),
        length: undefined,
        min: undefined,
        max: undefined,
      },
      ...{ type: isSigned ? 'int32' : 'uint32', order: isHighFirst ? 'ABCD' : 'CDAB' },
    };
    second.report.kind = 'joined';
  });
}

/** Rows without a type that stand two registers apart are hardly 16-bit numbers. */
function checkSpacing(entries: Entry[], findings: Findings): void {
  const untyped = entries.filter(
    ({ cells, sectionTable }) => !cells.type && !cells.length && !/coil|discrete/.test(sectionTable ?? ''),
  );
  const gaps = untyped.slice(1).map((next, index) => gapBetween(untyped[index] ?? next, next));
  if (gaps.length < 2 || gaps.includes(1) || gaps.filter((gap) => gap === 2).length * 2 <= gaps.length) return;
  const message = 'The rows give no type, and stand two registers apart as 32-bit values do.';
  findings.assume('type', 'uint16', { line: untyped[0]?.report.line, message });
}
