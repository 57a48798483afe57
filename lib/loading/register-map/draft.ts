// Reads the words of one row of a map.
import type { Table } from '../../protocols/modbus/section';
import { type AddressText, splitAddress } from './addresses';
import type { Entry } from './sheet';
import { findType, readTable, tableInWords, type TypeWord } from './words';

/** A row whose own words have been read; the rest depends on the whole map. */
export interface Draft extends Entry {
  address: AddressText;
  type: TypeWord | undefined;
  writableByFunction: boolean;
}

export function draftOf(entry: Entry): Draft {
  const { columns, report } = entry;
  const cells = { ...entry.cells };
  // A column headed "type" may hold the table, and one headed "register" the name.
  if (cells.type && !findType(cells.type) && (tableInWords(cells.type) ?? /^input$/i.test(cells.type))) {
    [cells.type, cells.table] = [cells.table, cells.type];
  }
  if (columns.address && !columns.name && !/^(0x)?[\da-f]+h?$/i.test(cells.register ?? '0'))
    cells.name = cells.register;
  const addressField = columns.address ? 'address' : columns.register ? 'register' : 'offset';
  const text = cells[addressField];
  if (text === undefined) throw new Error('The row has no address. Give it one, or remove the row.');
  cells[addressField] = undefined;

  const type = cells.type === undefined ? undefined : findType(cells.type);
  if (cells.type && !type)
    throw new Error(`"${cells.type}" is no type that we know. Write one like WORD, INT, DINT, REAL or u32.`);
  const byFunction = cells.table === undefined ? undefined : readTable(cells.table);
  const isBoolean = type?.type === 'boolean';
  const table = byFunction?.table ?? tableOfRegister(cells.register) ?? entry.sectionTable;
  const address = { ...splitAddress(text, isBoolean), line: report.line, table, isBoolean };
  return {
    ...entry,
    cells,
    address,
    type,
    writableByFunction: byFunction?.writable === true || cells.writeFunction !== undefined,
  };
}

/** "Register 30001, address 0": the Modicon number gives the table. */
function tableOfRegister(register = ''): Table | undefined {
  if (!/^[34]\d{4,5}$/.test(register)) return undefined;
  return register.startsWith('3') ? 'input' : 'holding';
}
