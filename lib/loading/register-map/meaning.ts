// What a row's value means: its scale and unit, and whether it may be written.
import { fifteenDigits } from '../../profile/scaling';
import type { ModbusPointSpec, Table } from '../../protocols/modbus/section';
import type { Doubt, Findings } from './assumptions';
import type { Draft } from './draft';
import type { Numbers } from './numbers';
import { REASONS } from './reasons';
import { type Access, readAccess } from './words';

export function meaningOf(
  draft: Draft,
  table: Table,
  numbers: Numbers,
  findings: Findings,
  offsetIsAddress: boolean,
): ModbusPointSpec {
  const { cells } = draft;
  const { line } = draft.report;
  const number = (cell: string | undefined): number | undefined =>
    cell === undefined ? undefined : numbers.read(cell, line);
  const gainDoubt = { line, reason: REASONS.gain(cells.gain) };
  const factors = [
    cells.scale &&
      numbers.readScale(
        cells.scale,
        line,
        (factor) => findings.confirm('scaleIs', 'multiplier', scaleDoubtOf(draft, factor)) === 'divisor',
      ),
    cells.gain &&
      numbers.readScale(cells.gain, line, () => findings.assume('scaleIs', 'divisor', gainDoubt) === 'divisor'),
    cells.divisor && numbers.readScale(cells.divisor, line, () => true),
  ].filter((factor) => typeof factor === 'number');
  // Some maps give the step with the unit: 0.1V.
  const [, step, unit = cells.unit] = /^(0[.,]0*1) ?(\D.*)$/.exec(cells.unit ?? '') ?? [];
  if (step && factors.length === 0) factors.push(numbers.read(step, line));
  if (draft.step)
    applyStep(
      factors,
      numbers.readScale(draft.step, line, () => false),
    );
  const isFloat = draft.type?.type.startsWith('float');
  // Beside a scale, and for a float, "decimals" only says how the value is shown.
  if (cells.decimals && factors.length === 0 && !isFloat)
    factors.push(Number(`1e${-numbers.read(cells.decimals, line)}`));
  const scale = productOf(factors);

  const access = accessOf(draft);
  if (access !== 'read' && (table === 'input' || table === 'discrete')) {
    throw new Error(`The row is writable, but the ${table} table can't be written. Correct the table or the access.`);
  }
  const shifted = draft.shift && fifteenDigits(draft.shift * scale);
  const offset = shifted || (offsetIsAddress ? undefined : number(cells.offset)) || undefined;
  const limits = access === 'read' ? [] : [number(cells.min), number(cells.max)];
  const [min, max] = findings.thorough ? scaledLimits(limits, scale, offset, line, findings) : limits;
  return {
    scale: scale === 1 ? undefined : scale,
    offset,
    unit: unit?.replace(/^[°º˚] ?[CС]$/i, '°C'),
    ...(access !== 'read' && { writable: true, min, max }),
    role: access === 'write' ? 'command' : undefined,
  };
}

/** Makers write 10 both for tenths and for tens, unless the heading says which. */
function scaleDoubtOf({ cells, columns, report }: Draft, factor: number): Doubt | undefined {
  const multiplies = /multipl|resolution|множитель|дискретность|цена/.test(columns.scale?.heading ?? '');
  if (multiplies || Math.abs(factor) <= 1 || !Number.isInteger(factor)) return undefined;
  return { line: report.line, reason: REASONS.factor(cells.scale) };
}

function productOf(factors: number[]): number {
  return fifteenDigits(factors.reduce((product, factor) => product * factor, 1));
}

/** A step in the unit and a scale beside it say one thing twice. */
function applyStep(factors: number[], step: number): void {
  const scale = productOf(factors);
  if (scale === 1) factors.push(step);
  else if (step !== 1 && step !== scale)
    throw new Error(`The unit has a step of ${step}, but the scale is ${scale}. Leave one of them.`);
}

type Limits = (number | undefined)[];

/** Whole numbers beside a scale may be what the register holds. */
function scaledLimits(limits: Limits, scale: number, offset = 0, line: number, findings: Findings): Limits {
  const given = limits.filter((limit) => limit !== undefined);
  if (
    (scale === 1 && offset === 0) ||
    !given.every(Number.isInteger) ||
    given.every((limit) => limit === 0 && offset === 0)
  )
    return limits;
  const doubt = { line, reason: REASONS.limits(given) };
  if (findings.assume('limits', 'scaled', doubt) === 'scaled') return limits;
  const scaled = limits.map((limit) => (limit === undefined ? undefined : fifteenDigits(limit * scale + offset)));
  return scale < 0 ? scaled.reverse() : scaled;
}

function accessOf({ cells, writableByFunction }: Draft): Access {
  // A "read only" column holds yes or no, and a no reads as the access `read`.
  const byColumn = cells.readOnly && (readAccess(cells.readOnly) === 'read' ? 'both' : 'read');
  if (cells.access) return readAccess(cells.access);
  return byColumn || (writableByFunction ? 'both' : 'read');
}
