// Makes a map's rows into points.
import { messageOf } from '../../errors';
import type { ModbusPointSpec, Table } from '../modbus-format';
import { isBits } from '../modbus-map';
import { codingOf } from '../register-coding';
import { type AddressText, chooseAddressing, splitAddress, wireAddress } from './addresses';
import type { Choice, Findings } from './assumptions';
import { pointName, UniqueNames } from './names';
import { Numbers } from './numbers';
import type { Entry } from './sheet';
import { findType, readAccess, readOrder, readTable, tableInWords, type TypeWord } from './words';

/** A row whose own words have been read; the rest depends on the whole map. */
interface Draft extends Entry {
  address: AddressText;
  type: TypeWord | undefined;
  writableByFunction: boolean;
}

const RESERVED = /^\(?(reserved?|not used|unused|spare|резерв|зарезервирован.?|не используется)\)?$/i;

export function readPoints(entries: Entry[], findings: Findings): Map<string, ModbusPointSpec> {
  const attempt = <T>(entry: Entry, read: () => T): T[] => {
    try {
      return [read()];
    } catch (error) {
      entry.report.kind = 'fault';
      findings.faults.push({ line: entry.report.line, message: messageOf(error) });
      return [];
    }
  };
  for (const { cells, report } of entries) if (RESERVED.test(cells.name ?? cells.title ?? '')) report.kind = 'reserved';
  const drafts = entries
    .filter(({ report }) => report.kind === 'point')
    .flatMap((entry) => attempt(entry, () => draftOf(entry)));
  const { address, register, offset } = entries[0]?.columns ?? {};
  const addressing = chooseAddressing(
    drafts.map((draft) => draft.address),
    (address ?? register ?? offset)?.heading ?? '',
    findings,
  );
  const numberCells = drafts.flatMap(({ cells }) => [
    cells.scale,
    cells.gain,
    cells.divisor,
    cells.offset,
    cells.min,
    cells.max,
  ]);
  const numbers = new Numbers(
    numberCells.filter((cell) => cell !== undefined),
    findings,
  );

  // Only registers come singly.
  const countsRegisters = drafts.some(({ cells, type }) => cells.length === '1' && !/8|boolean/.test(type?.type ?? ''));
  const places = drafts.flatMap((draft) =>
    attempt(draft, () => ({ draft, place: placeOf(draft, addressing, countsRegisters, findings) })),
  );
  // Beside a register's number, "offset" may be its address on the wire.
  const offsetIsAddress = [10, 16].some((radix) => {
    const shifts = new Set(
      places.map(({ draft, place }) => (place.address ?? 0) - parseInt(draft.cells.offset ?? '', radix)),
    );
    const isSteady = shifts.size === 1 && !shifts.has(NaN);
    return isSteady && (shifts.has(0) || new Set(places.map(({ place }) => place.address)).size > 1);
  });
  const names = new UniqueNames();
  const points = new Map<string, ModbusPointSpec>();
  for (const { draft, place } of places) {
    attempt(draft, () => {
      const { name: given, title: description } = draft.cells;
      const original = given ?? description;
      const name = names.take(pointName(original ?? '') || `${place.table}${place.address}`);
      const title = name === given ? (description ?? given) : original;
      const spec = { title, ...place, ...meaningOf(draft, place.table, numbers, findings, offsetIsAddress) };
      points.set(name, JSON.parse(JSON.stringify(spec)) as ModbusPointSpec);
      draft.report.point = name;
    });
  }
  return points;
}

function draftOf(entry: Entry): Draft {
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
  // "Register 30001, address 0": the Modicon number gives the table.
  const implied = /^[34]\d{4,5}$/.test(cells.register ?? '')
    ? cells.register?.startsWith('3')
      ? 'input'
      : 'holding'
    : undefined;
  const table = byFunction?.table ?? implied ?? entry.sectionTable;
  const address = { ...splitAddress(text, isBoolean), line: report.line, table, isBoolean };
  return {
    ...entry,
    cells,
    address,
    type,
    writableByFunction: byFunction?.writable === true || cells.writeFunction !== undefined,
  };
}

function placeOf(
  draft: Draft,
  addressing: Choice<'addressing'>,
  countsRegisters: boolean,
  findings: Findings,
): ModbusPointSpec & { table: Table } {
  const { cells, columns, report } = draft;
  const wire = wireAddress(draft.address, addressing);
  const { address } = wire;
  const table = wire.table ?? draft.address.table ?? findings.assume('table', 'holding');
  if (isBits(table)) {
    if (draft.type && draft.type.type !== 'boolean')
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
  const heading = `${columns.length?.heading} ${cells.length}`;
  const stated = /byte|байт/i.test(heading)
    ? 'bytes'
    : countsRegisters || /reg|word|регистр|слов/i.test(heading)
      ? 'registers'
      : undefined;

  if (type === 'string') {
    if (wire.length !== undefined) return { table, address, type, length: wire.length };
    if (size !== undefined && (stated ?? !draft.type?.byteLength)) {
      const doubt = { line: report.line, message: `The string's length ${size} may count registers or bytes.` };
      const unit = stated ?? findings.assume('lengthIn', 'registers', doubt);
      return { table, address, type, length: unit === 'bytes' ? Math.ceil(size / 2) : size };
    }
    if (draft.type?.byteLength) return { table, address, type, length: Math.ceil(draft.type.byteLength / 2) };
    throw new Error('The string has no length. Write its characters like STRING[16].');
  }
  const doubt = { line: report.line, message: `The size ${size} may count registers or bytes.` };
  const sizeIn =
    stated ?? (size !== undefined && !draft.type ? findings.assume('lengthIn', 'registers', doubt) : 'unstated');
  const bytes = codingOf({ type }).coding.size;
  const registers = Math.ceil(bytes / 2);
  const sizes = { registers: [registers], bytes: [bytes, registers * 2], unstated: [registers, bytes, bytes * 8] }[
    sizeIn
  ];
  if ((wire.length ?? registers) !== registers || (size !== undefined && bit === undefined && !sizes.includes(size))) {
    throw new Error(
      `A ${type} takes ${bytes} bytes, which does not fit the row's size. Write the exact type, like int32.`,
    );
  }
  const order = cells.order === undefined ? draft.type?.order : readOrder(cells.order);
  const assumed = order ?? (registers > 1 ? findings.assume('order', 'ABCD') : undefined);
  const isHigh = bytes === 1 && /high|\bhi\b|upper|msb|старш/i.test(`${cells.name} ${cells.title}`);
  return {
    table,
    address,
    type,
    byte: isHigh ? 'high' : undefined,
    order: assumed === 'ABCD' ? undefined : assumed,
    bit,
  };
}

function meaningOf(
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

  const byColumn = cells.readOnly && (readAccess(cells.readOnly) === 'read' ? 'both' : 'read');
  const access = cells.access ? readAccess(cells.access) : byColumn || (draft.writableByFunction ? 'both' : 'read');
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
