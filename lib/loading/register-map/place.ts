// Where a row's value lies in the device, and how it is coded.
import type { ModbusPointSpec, Table } from '../../protocols/modbus/section';
import { isBits } from '../../protocols/modbus/map';
import { codingOf } from '../../profile/register-coding';
import { wireAddress } from './addresses';
import type { Choice, Doubt, Findings } from './assumptions';
import type { Draft } from './draft';
import { REASONS } from './reasons';
import { readOrder } from './words';

export type Place = ModbusPointSpec & { table: Table };

export function placeOf(
  draft: Draft,
  addressing: Choice<'addressing'>,
  countsRegisters: boolean,
  findings: Findings,
): Place {
  const { cells, report } = draft;
  const wire = wireAddress(draft.address, addressing);
  const { address } = wire;
  const table = wire.table ?? draft.address.table ?? findings.confirm('table', 'holding', tableDoubtOf(draft));
  if (isBits(table)) {
    // Some maps give a bit the smallest type that they have.
    if (draft.type && draft.type.type !== 'boolean' && !(findings.thorough && draft.type.type === 'uint8'))
      throw new Error(`A ${table} is one bit, not a ${draft.type.type}. Check the table.`);
    if ((wire.length ?? 1) !== 1) throw new Error('The row covers several bits. Give each a row of its own.');
    return { table, address };
  }
  if (cells.bit !== undefined && !/^\d+([.,]0+)?$/.test(cells.bit))
    throw new Error(`"${cells.bit}" is no bit. Write one number from 0.`);
  const bit = draft.address.bit ?? (cells.bit === undefined ? undefined : parseInt(cells.bit));
  const type =
    bit !== undefined && draft.address.isBoolean ? 'uint16' : (draft.type?.type ?? findings.assume('type', 'uint16'));
  const size = cells.length === undefined ? undefined : parseFloat(cells.length);
  const stated = statedSizeUnit(draft, countsRegisters);

  if (type === 'string') {
    if (wire.length !== undefined) return { table, address, type, length: wire.length };
    if (size !== undefined && (stated ?? !draft.type?.byteLength)) {
      const doubt = { line: report.line, reason: REASONS.stringLength(size) };
      const unit = stated ?? findings.assume('lengthIn', 'registers', doubt);
      return { table, address, type, length: unit === 'bytes' ? Math.ceil(size / 2) : size };
    }
    if (draft.type?.byteLength) return { table, address, type, length: Math.ceil(draft.type.byteLength / 2) };
    throw new Error('The string has no length. Write its characters like STRING[16].');
  }
  const doubt = { line: report.line, reason: REASONS.size(size) };
  const sizeIn =
    stated ?? (size !== undefined && !draft.type ? findings.assume('lengthIn', 'registers', doubt) : 'unstated');
  const bytes = codingOf({ type }).coding.size;
  const registers = Math.ceil(bytes / 2);
  const fittingSizes = {
    registers: [registers],
    bytes: [bytes, registers * 2],
    unstated: [registers, bytes, bytes * 8],
  };
  const sizeFits = size === undefined || bit !== undefined || fittingSizes[sizeIn].includes(size);
  if ((wire.length ?? registers) !== registers || !sizeFits) {
    throw new Error(
      `A ${type} takes ${bytes} bytes, which does not fit the row's size. Write the exact type, like int32.`,
    );
  }
  const order = cells.order === undefined ? draft.type?.order : readOrder(cells.order);
  const assumed = order ?? (registers > 1 ? findings.assume('order', 'ABCD') : undefined);
  if (draft.byte && bytes !== 1)
    throw new Error(`The address names one byte, but a ${type} takes ${bytes}. Make it uint8.`);
  const isHigh =
    bytes === 1 &&
    (draft.byte ? draft.byte === 'high' : /high|\bhi\b|upper|msb|старш/i.test(`${cells.name} ${cells.title}`));
  return {
    table,
    address,
    type,
    byte: isHigh ? 'high' : undefined,
    order: assumed === 'ABCD' ? undefined : assumed,
    bit,
  };
}

function tableDoubtOf({ columns, report, tableDoubt }: Draft): Doubt | undefined {
  return tableDoubt ?? (columns.table && { line: report.line, reason: REASONS.rowWithoutTable });
}

/** What the row's size counts, where the map says so. */
function statedSizeUnit({ cells, columns }: Draft, countsRegisters: boolean): Choice<'lengthIn'> | undefined {
  const words = `${columns.length?.heading} ${cells.length}`;
  if (/byte|байт/i.test(words)) return 'bytes';
  return countsRegisters || /reg|word|регистр|слов/i.test(words) ? 'registers' : undefined;
}
