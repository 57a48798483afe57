// What a row's value means: its scale and unit, and whether it may be written.
import type { ModbusPointSpec, Table } from '../../protocols/modbus/section';
import type { Findings } from './assumptions';
import type { Draft } from './draft';
import type { Numbers } from './numbers';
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
  const gainDoubt = { line, message: `A gain of ${cells.gain} may multiply or divide.` };
  const factors = [
    cells.scale && numbers.readScale(cells.scale, line, () => findings.assume('scaleIs', 'multiplier') === 'divisor'),
    cells.gain &&
      numbers.readScale(cells.gain, line, () => findings.assume('scaleIs', 'divisor', gainDoubt) === 'divisor'),
    cells.divisor && numbers.readScale(cells.divisor, line, () => true),
  ].filter((factor) => typeof factor === 'number');
  // Some maps give the step with the unit: 0.1V.
  const [, step, unit = cells.unit] = /^(0[.,]0*1) ?(\D.*)$/.exec(cells.unit ?? '') ?? [];
  if (step && factors.length === 0) factors.push(numbers.read(step, line));
  const isFloat = draft.type?.type.startsWith('float');
  // Beside a scale, and for a float, "decimals" only says how the value is shown.
  if (cells.decimals && factors.length === 0 && !isFloat)
    factors.push(Number(`1e${-numbers.read(cells.decimals, line)}`));
  const scale = Number(factors.reduce((product, factor) => product * factor, 1).toPrecision(15));

  const access = accessOf(draft);
  if (access !== 'read' && (table === 'input' || table === 'discrete')) {
    throw new Error(`The row is writable, but the ${table} table can't be written. Correct the table or the access.`);
  }
  return {
    scale: scale === 1 ? undefined : scale,
    offset: offsetIsAddress ? undefined : number(cells.offset) || undefined,
    unit: unit?.replace(/^[°º˚] ?[CС]$/i, '°C'),
    ...(access !== 'read' && { writable: true, min: number(cells.min), max: number(cells.max) }),
    role: access === 'write' ? 'command' : undefined,
  };
}

function accessOf({ cells, writableByFunction }: Draft): Access {
  // A "read only" column holds yes or no, and a no reads as the access `read`.
  const byColumn = cells.readOnly && (readAccess(cells.readOnly) === 'read' ? 'both' : 'read');
  if (cells.access) return readAccess(cells.access);
  return byColumn || (writableByFunction ? 'both' : 'read');
}
