import type { RegisterType } from '../../../../lib/profile/register-coding';
import { textOf } from '../fields';
import type { Translator } from '../words';
import { type CellMaker, listCell, nameCell, numberCell, type PointColumn, tickCell, wordsCell } from './cells';
import { isBit, registerCell, wireCell } from './modbus-register';
import type { Row } from './rows';

/** In bytes; 0 for a type whose size and order are not those of a number. */
const SIZES: Record<RegisterType, number> = {
  uint16: 2,
  int16: 2,
  uint32: 4,
  int32: 4,
  float32: 4,
  float64: 8,
  uint64: 8,
  int64: 8,
  uint48: 6,
  int48: 6,
  uint8: 1,
  int8: 1,
  bcd8: 1,
  bcd16: 2,
  bcd32: 4,
  boolean: 2,
  string: 0,
  hex: 0,
  ipv4: 4,
  datetime: 0,
};

export const ORDERS = ['ABCD', 'CDAB', 'BADC', 'DCBA'];

export function typeOf(row: Row): string {
  if (row.fields.formula !== undefined && row.fields.address === undefined) return 'formula';
  return isBit(row) ? 'boolean' : textOf(row.fields.type) || 'uint16';
}

export function sizeOf(row: Row): number {
  return isBit(row) ? 1 : (SIZES[typeOf(row) as RegisterType] ?? 0);
}

export function isText(row: Row): boolean {
  return ['string', 'hex'].includes(typeOf(row));
}

export function isNumber(row: Row): boolean {
  const { bit, width } = row.fields;
  return !/boolean|string|hex|ipv4|datetime/.test(typeOf(row)) && (bit === undefined || width !== undefined);
}

export function hasOrder(row: Row): boolean {
  return sizeOf(row) !== 1 && typeOf(row) !== 'formula';
}

/** The section's order holds only for numbers. */
function usualOrder(row: Row): string {
  return (sizeOf(row) > 0 && textOf(row.sectionFields.order)) || 'ABCD';
}

export function orderOf(row: Row): string {
  return textOf(row.fields.order) || usualOrder(row);
}

export function setOrder(row: Row, order: string): void {
  row.set('order', order, usualOrder(row));
}

const typeCell: CellMaker = (row) =>
  listCell({
    choices: Object.keys(SIZES),
    get: () => typeOf(row),
    set(type) {
      row.set('type', type, 'uint16');
      if (!isText(row)) row.set('length', undefined);
    },
    enabled: () => row.canSet('type') && (!isBit(row) || 'type' in row.fields) && typeOf(row) !== 'formula',
  });

const orderCell: CellMaker = (row) =>
  listCell({
    choices: ORDERS,
    get: () => (hasOrder(row) ? orderOf(row) : ''),
    set: (order) => setOrder(row, order),
    enabled: () => row.canSet('order') && hasOrder(row),
  });

function canBeWritten({ fields: { table, writeAddress, formula } }: Row): boolean {
  return formula === undefined && (writeAddress !== undefined || (table !== 'input' && table !== 'discrete'));
}

/** What every table of Modbus points has. A form adds its own columns after these. */
export function modbusColumns(node: Translator): PointColumn[] {
  const column = (id: string, width: number | undefined, cell: CellMaker): PointColumn => ({
    id,
    heading: node._(`common.table.columns.${id}`),
    width,
    cell,
  });
  return [
    column('name', undefined, nameCell(node._('common.table.newPoint'))),
    column('register', 72, registerCell('40001')),
    column('wire', 136, wireCell(node)),
    column('type', 84, typeCell),
    column('order', 74, orderCell),
    column('scale', 58, numberCell('scale', 1, isNumber)),
    column('unit', 54, wordsCell('unit')),
    column('writable', 56, tickCell('writable', canBeWritten)),
  ];
}
