// Checks a map's rows against each other, and what a row says in one cell against the rest.
import type { Doubt, Findings } from './assumptions';
import { joinHalves } from './halves';
import { REASONS } from './reasons';
import { type Entry, gapBetween } from './sheet';
import { findType } from './words';

export function checkAgainstItself(all: Entry[], orderDoubt: Doubt | undefined, findings: Findings): void {
  const usable = (): Entry[] => all.filter(({ report, fault }) => report.kind === 'point' && !fault);
  markRepeats(usable());
  const entries = usable();
  entries.forEach((entry, index) => {
    checkSign(entry, findings);
    checkStringLength(entry, entries[index + 1], findings);
  });
  joinHalves(
    all.filter(({ report }) => report.kind === 'point' || report.kind === 'fault'),
    findings,
  );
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

/** STRING[8] has 8 characters in a PLC, and 8 registers in some maps. */
function checkStringLength(entry: Entry, next: Entry | undefined, findings: Findings): void {
  const { cells, report } = entry;
  const count = findType(cells.type ?? '')?.byteLength;
  if (!count || /^char/i.test(cells.type ?? '') || cells.length || /.[-–—…]|\.\./.test(cells.address ?? '')) return;
  const gap = gapBetween(entry, next);
  if (gap > 0 && gap < count) return;
  const doubt = { line: report.line, reason: REASONS.sizeInType(count, cells.type) };
  if (findings.assume('lengthIn', 'bytes', doubt) === 'registers')
    [cells.type, cells.length] = ['string', `${count} registers`];
}

/** Rows without a type that stand two registers apart are hardly 16-bit numbers. */
function checkSpacing(entries: Entry[], findings: Findings): void {
  const untyped = entries.filter(
    ({ cells, sectionTable }) => !cells.type && !cells.length && !/coil|discrete/.test(sectionTable ?? ''),
  );
  const gaps = untyped.slice(1).map((next, index) => gapBetween(untyped[index] ?? next, next));
  if (gaps.length < 2 || gaps.includes(1) || gaps.filter((gap) => gap === 2).length * 2 <= gaps.length) return;
  findings.assume('type', 'uint16', { line: untyped[0]?.report.line, reason: REASONS.twoApart });
}
