// Knows a register map's columns by their English or Russian headings.
import { ProfileError } from '../../profile/faults';
import { isWholeNumber } from './grid';

/** The first pattern that fits a heading wins. Stored maps go by these, so new words belong in MORE_HEADINGS. */
const HEADINGS = {
  writeFunction: /^write (func|fc)|функция записи/,
  order: /order|endian|swap|порядок/,
  table:
    /^(table|area|fc|fn)\b|function|func\b|(reg\w*|object|modbus|memory) (type|table|area)|таблица|функци|область|тип регистр/,
  readOnly: /^read ?only$|^только чтение$/,
  access: /access|writ|^r ?w$|^mode$|^attribute|доступ|запись|^чт зп$|^режим$/,
  length:
    /^(length|len|size|count|quantity|qty|words|registers|bytes)\b|(number|no) of (reg|word|byte)|\w+ (count|length|size)$|длина|размер(?!ност)|количество|кол во/,
  bit: /^bit( (no|number|index|position))?$|^(номер )?бита?$|^разряд$/,
  type: /^(data ?)?(type|format)\b|(data|value) (type|format)|^тип( |$)|формат|представление/,
  name: /name|^(tag|parameter|param|point|signal|variable|label|symbol|item|measurement)$|^имя|наименование|название|^параметр$|обозначение|^сигнал$|^переменная$/,
  title: /description|^title$|meaning|описание|назначение/,
  address: /\baddr|\badd?ress|^(hex|dec)$|адрес/,
  register: /^(modbus |start |holding |input )?(reg|register|modicon)\b|регистр/,
  divisor: /divis|divid|делитель/,
  decimals: /^decimals?( places| points?)?$|после запятой/,
  gain: /^gain$/,
  scale: /scal|multipl|factor|resolution|coefficient|множитель|масштаб|коэф|дискретность|цена/,
  offset: /offset|смещение/,
  unit: /^(eng\w* )?units?( of measure\w*)?$|^uom$|^ед( |$)|единиц|размерность/,
  min: /^min(imum)?( value)?$|^мин(имум)?$/,
  max: /^max(imum)?( value)?$|^макс(имум)?$/,
};

/** Tried next, in a thorough reading. */
const MORE_HEADINGS: Partial<Record<Field, RegExp>> = {
  range: /\brange$|^values$|диапазон|范围/,
  table: /功能码|寄存器类型|funktion/,
  type: /类型|^(daten)?typ$/,
  name: /名称|^内容$|bezeichnung/,
  title: /描述|说明|beschreibung/,
  address: /地址|\badresse?\b|^(wire|pdu)$/,
  access: /读写|^(操作|属性)$|zugriff/,
  length: /长度|länge/,
  scale: /系数|倍率|faktor/,
  unit: /\bunits?$|单位|einheit/,
  min: /^min\w* (raw|limit)|^low(er)? limit$/,
  max: /^max\w* (raw|limit)|^(high|upper) limit$/,
};

/** The device's own address, which some maps repeat in every row. */
export const OF_THE_DEVICE = /(slave|device|station|unit|node) (id|addr)|адрес (устройств|прибор)|сетевой адрес/;

export type Field = keyof typeof HEADINGS | 'range' | 'lastAddress';

export const FIELDS = [...Object.keys(HEADINGS), 'range', 'lastAddress'] as Field[];

export interface Column {
  index: number;
  /** In lower case, with spaces for punctuation. */
  heading: string;
}

export type Columns = Partial<Record<Field, Column>>;

export function simplify(text: string): string {
  return text
    .replace(/(?<=[a-z]{2})(?=[A-Z][a-z])/g, ' ')
    .toLowerCase()
    .replaceAll('ё', 'е')
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

/** What a simplified heading names. */
export function fieldOf(heading: string, thorough: boolean): Field | undefined {
  if (heading === '' || heading.length > 40 || OF_THE_DEVICE.test(heading)) return undefined;
  const find = (patterns: Partial<Record<Field, RegExp>>): Field | undefined =>
    (Object.keys(patterns) as Field[]).find((name) => patterns[name]?.test(heading));
  return find(HEADINGS) ?? (thorough ? find(MORE_HEADINGS) : undefined);
}

/** Of two address columns, the one in hex or of the protocol is the number on the wire. */
export function namesTheWire(heading: string): boolean {
  return /hex|protocol|pdu|wire|протокол/.test(heading);
}

/** The columns that a row names; nothing if it is not a row of headings. */
export function readHeadings(cells: readonly string[], thorough: boolean): Columns | undefined {
  if (cells.some(isWholeNumber)) return undefined;
  const columns: Columns = {};
  cells.forEach((cell, index) => {
    const heading = cell && simplify(cell);
    const field = fieldOf(heading, thorough);
    const place = field === 'type' && columns.type ? 'table' : field;
    if (place && (!columns[place] || (field === 'address' && namesTheWire(heading))))
      columns[place] = { index, heading };
  });
  const hasAddress = columns.address ?? columns.register ?? columns.offset;
  return hasAddress && Object.keys(columns).length >= 2 ? columns : undefined;
}

export function noHeadings(): ProfileError {
  const message =
    'This is neither a profile nor a register map with a row of headings. A map needs one such as: name, address, type.';
  return new ProfileError([{ line: 1, message }]);
}
