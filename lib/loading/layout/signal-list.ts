// A server's points as the table that a SCADA's engineer works from.
import { badInput } from '../../base/errors';
import { sourceOf } from '../../operations/served-values';
import { titleIn } from '../../profile/format';
import type { Point } from '../../profile/point';
import { Iec101Point, type Iec101Map } from '../../protocols/iec60870/map';
import { objectsOf } from '../../protocols/iec60870/server/served-object';
import { BIT_NAMES, DOUBLE_STATES } from '../../protocols/iec60870/values';
import { isBits, type ModbusMap, type ModbusPoint, writeRange } from '../../protocols/modbus/map';
import type { Table } from '../../protocols/modbus/section';
import { byPlace } from '../../protocols/modbus/spans';
import type { Profile } from '../compile';
import type { ServedSection } from './report';
import type { Cell } from './spreadsheet';

export interface ListOptions {
  language: 'en' | 'ru';
  /** The server's unit id or common address. */
  station: number;
  /** Whether the server, as it is set, takes a write to this writable point. */
  takesWrite(point: Point): boolean;
  /** Whether a Modbus server marks an untrusted value, rather than serve the last one or zero. */
  marksInvalid: boolean;
}

const WORDS = {
  unitId: ['Unit id', 'Адрес устройства'],
  commonAddress: ['Common address', 'Общий адрес ASDU'],
  table: ['Table', 'Таблица'],
  address: ['Address', 'Адрес'],
  register: ['Modicon number', 'Номер Modicon'],
  type: ['Type', 'Тип'],
  typeId: ['ASDU type', 'Тип ASDU'],
  eventTypeId: ['ASDU type of events', 'Тип ASDU событий'],
  length: ['Registers', 'Регистров'],
  order: ['Byte order', 'Порядок байтов'],
  scale: ['Scale', 'Множитель'],
  offset: ['Offset', 'Смещение'],
  unit: ['Unit', 'Единица'],
  title: ['Title', 'Название'],
  access: ['Access', 'Доступ'],
  min: ['Write from', 'Запись от'],
  max: ['Write up to', 'Запись до'],
  codes: ['Codes', 'Коды'],
  noValue: ['No value', 'Нет значения'],
  name: ['Point', 'Точка'],
  source: ['Source', 'Источник'],
  read: ['read', 'чтение'],
  write: ['write', 'запись'],
  command: ['command', 'команда'],
  select: ['select first', 'с предварительным выбором'],
  refused: ['now refused', 'сейчас отклоняется'],
  bit: ['bit', 'бит'],
  bits: ['bits', 'биты'],
  exception: ['exception 4', 'исключение 4'],
  trusted: ['trusted', 'достоверно'],
  untrusted: ['not trusted', 'недостоверно'],
  seconds: ['seconds since 1970, UTC', 'секунды с 1970 года, UTC'],
} as const;

type Word = keyof typeof WORDS;
type Row = Partial<Record<Word, Cell>>;
type Say = (word: Word) => string;

const VALUE: Word[] = ['scale', 'offset', 'unit', 'title', 'access', 'min', 'max', 'codes'];
const COLUMNS: Record<ServedSection, Word[]> = {
  modbus: ['unitId', 'table', 'address', 'register', 'type', 'length', 'order', ...VALUE, 'noValue', 'name', 'source'],
  iec101: ['commonAddress', 'address', 'type', 'typeId', 'eventTypeId', ...VALUE, 'name', 'source'],
};
const MODICON_DIGIT: Record<Table, number> = { coil: 0, discrete: 1, input: 3, holding: 4 };
const STATE_NAMES: Partial<Record<string, string[]>> = { double: DOUBLE_STATES, protection: DOUBLE_STATES };
const COMMAND_CODES: Partial<Record<string, string>> = { double: '1 = off; 2 = on', step: '1 = lower; 2 = higher' };

/** The headings, then a row for each address in their order. */
export function signalList(profile: Profile, section: ServedSection, options: ListOptions): Cell[][] {
  const say: Say = (word) => WORDS[word][options.language === 'ru' ? 1 : 0];
  const { modbus, iec101 } = profile;
  const rows =
    section === 'modbus' ? modbus && modbusRows(modbus, options, say) : iec101 && iec104Rows(iec101, options, say);
  if (!rows) throw badInput(`The profile ${profile.id} has no ${section} section. Choose another.`);
  const columns = COLUMNS[section];
  return [columns.map(say), ...rows.map((row) => columns.map((column) => row[column]))];
}

/** `carried` is the point as the row's type carries it. */
function valueCells(point: Point, carried: Point, { language }: ListOptions, say: Say): Row {
  const { name, spec } = point;
  const kind = (point instanceof Iec101Point && point.kind) || '';
  const quality = spec.qualityOf === undefined ? undefined : [say('trusted'), say('untrusted')];
  const codes = Object.entries(spec.enum ?? quality ?? STATE_NAMES[kind] ?? {});
  const bits = Object.entries(spec.flags ?? (spec.enum ? undefined : BIT_NAMES[kind]) ?? {});
  const meanings = [...codes, ...bits.map(([bit, flag]) => [`${say('bit')} ${bit}`, flag])];
  const isNumber = meanings.length === 0 && /integer|float/.test(carried.rawKind.kind);
  const { topic, name: sourceName } = sourceOf(point);
  return {
    scale: isNumber ? carried.scaling.scale : undefined,
    offset: isNumber ? carried.scaling.offset : undefined,
    unit: spec.unit,
    title: titleIn(spec.title, language) ?? name,
    codes: meanings.map(([code, meaning]) => `${code} = ${String(meaning)}`).join('; '),
    name,
    source: spec.qualityOf ?? (topic === undefined ? sourceName : spec.source),
  };
}

function writeCells(point: Point, words: string[], options: ListOptions, say: Say): Row {
  const access = words.join(', ') + (options.takesWrite(point) ? '' : ` (${say('refused')})`);
  return { access, min: point.spec.min, max: point.spec.max };
}

function modbusRows({ points, section }: ModbusMap, options: ListOptions, say: Say): Row[] {
  const placed = points.all.flatMap((point) => {
    const { place, spec, readable } = point;
    if (!place) return [];
    const hasOrder = (place.coding?.size ?? 0) > 1;
    const isText = /text|time/.test(point.rawKind.kind) && spec.type !== 'ipv4';
    const row: Row = {
      ...valueCells(point, point, options, say),
      unitId: options.station,
      type: isBits(place.table) ? 'boolean' : registerType(point, say),
      length: isBits(place.table) ? undefined : place.length,
      order: hasOrder ? (spec.order ?? (isText ? undefined : section.order) ?? 'ABCD') : undefined,
    };
    if (point.exponent) row.scale = `${row.scale} × 10^${point.exponent.name}`;
    if (spec.type === 'datetime') row.codes = spec.layout ?? say('seconds');
    const reading = { access: say('read'), noValue: options.marksInvalid ? noValueOf(point, say) : undefined };
    if (!spec.writable) return [{ range: place, row: { ...row, ...reading } }];
    const written = writeRange(point, place);
    const isSame = readable && byPlace(written, place) === 0;
    const writing = writeCells(point, isSame ? [say('read'), say('write')] : [say('write')], options, say);
    const read = readable && !isSame ? [{ range: place, row: { ...row, ...reading } }] : [];
    return [...read, { range: written, row: { ...row, ...(isSame && reading), ...writing } }];
  });
  return placed
    .sort((a, b) => byPlace(a.range, b.range))
    .map(({ range: { table, address }, row }) => {
      const register = MODICON_DIGIT[table] * (address < 9999 ? 10_000 : 100_000) + address + 1;
      return { ...row, table, address, register };
    });
}

function registerType({ spec: { type = 'uint16', bit, width, byte, encoding } }: ModbusPoint, say: Say): string {
  const bits = width === undefined ? `${say('bit')} ${bit}` : `${say('bits')} ${bit}–${(bit ?? 0) + width - 1}`;
  const parts = [type, bit === undefined ? '' : bits, byte, type === 'string' ? (encoding ?? 'utf-8') : ''];
  return parts.filter(Boolean).join(', ');
}

function noValueOf({ spec, rawKind }: ModbusPoint, say: Say): string | undefined {
  if (spec.qualityOf !== undefined) return undefined;
  const codes = Object.keys(spec.invalid ?? {});
  if (codes.length === 0) return rawKind.kind.startsWith('float') ? 'NaN' : say('exception');
  // A spreadsheet would round a 64-bit code.
  return codes.map((code) => (/^\d+$/.test(code) ? `0x${BigInt(code).toString(16).toUpperCase()}` : code)).join('; ');
}

function iec104Rows(map: Iec101Map, options: ListOptions, say: Say): Row[] {
  const typeCells = (point: Iec101Point, kind = point.kind ?? 'float'): Row => ({
    ...valueCells(point, point.as(kind), options, say),
    commonAddress: options.station,
    type: point.spec.unsigned ? `${kind}, unsigned` : kind,
  });
  const objects = objectsOf(map).map(({ point, address, kind, type, eventType }) => ({
    ...typeCells(point, kind),
    address,
    typeId: type.id,
    eventTypeId: eventType.id,
    access: say('read'),
  }));
  const commands = map.points.all.flatMap((point) => {
    const { command, commandAddress, spec } = point;
    if (!command) return [];
    const words = spec.select ? [say('command'), say('select')] : [say('command')];
    const cells = { ...typeCells(point, command.kind), ...writeCells(point, words, options, say) };
    const codes = spec.enum && command.kind === 'double' ? undefined : COMMAND_CODES[command.kind ?? ''];
    if (codes) Object.assign(cells, { codes, scale: undefined, offset: undefined });
    return [{ ...cells, address: commandAddress, typeId: command.id }];
  });
  return [...objects, ...commands].sort((a, b) => a.address - b.address);
}
