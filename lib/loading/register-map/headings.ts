// Knows a register map's columns by their English or Russian headings.

/** The first pattern that fits a heading wins. */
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

/** The device's own address, which some maps repeat in every row. */
const OF_THE_DEVICE = /(slave|device|station|unit|node) (id|addr)|адрес (устройств|прибор)|сетевой адрес/;

export type Field = keyof typeof HEADINGS;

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

/** The columns that a row names, and the headings that mean nothing to us; nothing if it is not a row of headings. */
export function readHeadings(cells: readonly string[]): { columns: Columns; unused: string[] } | undefined {
  if (cells.some((cell) => /^(0x)?\d[\da-f]*h?$/i.test(cell))) return undefined;
  const columns: Columns = {};
  const unused: string[] = [];
  cells.forEach((cell, index) => {
    const heading = simplify(cell);
    const field = (Object.keys(HEADINGS) as Field[]).find(
      (name) => heading.length <= 40 && !OF_THE_DEVICE.test(heading) && HEADINGS[name].test(heading),
    );
    // Of two address columns, the one in hex or of the protocol is the number on the wire.
    const replaces = field === 'address' && /hex|protocol|pdu|wire|протокол/.test(heading);
    const place = field === 'type' && columns.type ? 'table' : field;
    if (place && (!columns[place] || replaces)) columns[place] = { index, heading };
    else if (cell !== '') unused.push(cell);
  });
  const hasAddress = columns.address ?? columns.register ?? columns.offset;
  return hasAddress && Object.keys(columns).length >= 2 ? { columns, unused } : undefined;
}
