// Why each question about a map is asked, in the editor's two languages.

export interface Reason {
  en: string;
  ru: string;
}

const both = (en: string, ru: string): Reason => ({ en, ru });

const address = (en: string, ru: string) => (digits: string) =>
  both(`The address ${digits} may be ${en}.`, `Адрес ${digits} может быть ${ru}.`);

const unusedColumn = (en: string, ru: string) => (label: string, example: string) =>
  both(
    `The column "${label}" is not used, but looks like ${en}: "${example}".`,
    `Столбец «${label}» не используется, но похож на ${ru}: «${example}».`,
  );

const unknownWord = (en: string, ru: string) => (word: string) =>
  both(`"${word}" is no ${en} that we know.`, `«${word}» — ${ru}.`);

export const REASONS = {
  severalSheets: both(
    'Several sheets may hold registers; * takes them all.',
    'Регистры могут быть на нескольких листах.',
  ),
  noHeadings: both(
    'No row of headings was found above this. Give its line, or say that the map has none.',
    'Выше не найдена строка заголовков. Укажите её номер или то, что заголовков нет.',
  ),

  addressColumn: (label: string) =>
    both(
      `The column "${label}" may hold the addresses; no heading says which does.`,
      `Возможно, адреса стоят в столбце «${label}»: по заголовкам это не видно.`,
    ),
  otherAddresses: (label: string, first: string) =>
    both(
      `The column "${label}" also looks like addresses, but not those of "${first}".`,
      `Столбец «${label}» тоже похож на адреса, но не на те, что в «${first}».`,
    ),
  sizesOrTypes: (label: string) =>
    both(
      `The column "${label}" may hold sizes, or codes for types.`,
      `В столбце «${label}» могут быть размеры или коды типов.`,
    ),
  severalDevices: (label: string) =>
    both(
      `The column "${label}" names several devices, and a profile describes one.`,
      `В столбце «${label}» несколько приборов, а профиль описывает один.`,
    ),
  moreRegisters: (label: string, example: string) =>
    both(
      `The column "${label}" has more registers, such as "${example}". A row gives one point: give each a row, or leave them out.`,
      `В столбце «${label}» есть ещё регистры, например «${example}». Строка даёт одну точку: отведите каждому свою строку или пропустите их.`,
    ),
  unusedScales: unusedColumn('a scale', 'коэффициенты'),
  unusedTypes: unusedColumn('types', 'типы'),
  unusedTables: unusedColumn('tables or functions', 'таблицы или функции'),

  modiconOrWire: address('a Modicon number or the number on the wire', 'номером Modicon или адресом в кадре'),
  discreteOrWire: address(
    'a discrete input’s Modicon number or the number on the wire',
    'номером Modicon дискретного входа или адресом в кадре',
  ),
  decimalOrHex: address('decimal or hex', 'десятичным или шестнадцатеричным'),
  isHex: (digits: string) => both(`The address ${digits} is hex.`, `Адрес ${digits} шестнадцатеричный.`),
  notModicon: (digits: string) =>
    both(
      `${digits} is no Modicon number, which goes from 30001 or 40001.`,
      `${digits} — не номер Modicon: те идут с 30001 или 40001.`,
    ),
  fromZeroOrOne: (first: string, second: string) =>
    both(
      `Beside ${second}, the address ${first} may count from 0 or from 1.`,
      `Рядом с ${second} адрес ${first} может считаться с 0 или с 1.`,
    ),
  textOfCounting: both('The text here speaks of counting from 1.', 'Здесь говорится о счёте с 1.'),

  tableInName: (table: string) =>
    both(
      `The map gives no table, but its name suggests ${table}.`,
      `Таблица в карте не указана, но имя файла говорит о ${table}.`,
    ),
  textOfTable: both(
    'The text here may or may not give the table of the rows below.',
    'Возможно, этот текст задаёт таблицу для строк ниже.',
  ),
  footnoteOfTable: both(
    'The text here may give the table of the rows above.',
    'Возможно, этот текст задаёт таблицу для строк выше.',
  ),
  noteOfTable: (text: string) =>
    both(`The row gives no table, but "${text}" may.`, `Таблица не указана, но о ней может говорить «${text}».`),
  titleWithoutTable: (title: string) =>
    both(
      `The title "${title}" names no table, though an earlier one does.`,
      `В заголовке «${title}» таблица не названа, хотя в предыдущем названа.`,
    ),
  rowWithoutTable: both('The row gives no table, though other rows do.', 'В этой строке нет таблицы, а в других есть.'),

  unknown: {
    type: unknownWord('type', 'неизвестный тип'),
    table: unknownWord('table or function', 'неизвестная таблица или функция'),
    access: unknownWord('kind of access', 'неизвестный вид доступа'),
    order: unknownWord('byte order', 'неизвестный порядок байтов'),
  },
  width: (word: string) =>
    both(`"${word}" may have 16 or 32 bits in this map.`, `В этой карте «${word}» может занимать 16 или 32 бита.`),
  twoApart: both(
    'The rows give no type, and stand two registers apart as 32-bit values do.',
    'Тип не указан, а адреса идут через два регистра, как у 32-битных значений.',
  ),
  remarkOfType: (words: string) =>
    both(`The row has no type, but says "${words}".`, `В строке нет типа, но сказано «${words}».`),
  halves: (name: string) =>
    both(
      `"${name}" and the next row may be the high and low words of one number.`,
      `«${name}» и следующая строка могут быть старшим и младшим словами одного числа.`,
    ),
  textOfOrder: both('The text here speaks of a byte order.', 'Здесь говорится о порядке байтов.'),
  stringLength: (size: number) =>
    both(
      `The string's length ${size} may count registers or bytes.`,
      `Длина текста ${size} может быть в регистрах или в байтах.`,
    ),
  size: (size: number | undefined) =>
    both(`The size ${size} may count registers or bytes.`, `Размер ${size} может быть в регистрах или в байтах.`),
  sizeInType: (size: number, type = '') =>
    both(
      `The ${size} of ${type} may count registers or bytes.`,
      `Число ${size} в ${type} может означать регистры или байты.`,
    ),

  factor: (text = '') =>
    both(`A factor of ${text} may multiply or divide.`, `Коэффициент ${text} может быть множителем или делителем.`),
  gain: (text = '') =>
    both(`A gain of ${text} may multiply or divide.`, `Усиление ${text} может быть множителем или делителем.`),
  times: (text: string, times = '') =>
    both(
      `"${text}" may mean that the register holds the value times ${times}, or the reverse.`,
      `«${text}» может значить, что в регистре значение, умноженное на ${times}, или наоборот.`,
    ),
  scaleInUnit: (unit: string) =>
    both(`The unit "${unit}" may have a scale in it.`, `В единице «${unit}» может быть коэффициент.`),
  remarkOfScale: (words: string) =>
    both(`The row has no scale, but says "${words}".`, `В строке нет коэффициента, но сказано «${words}».`),
  textOfScale: (words: string) =>
    both(
      `No row has a scale, but the text says "${words}". The answer holds for all rows: if they differ, take 1 and set each later.`,
      `Коэффициентов нет, но в тексте сказано «${words}». Ответ относится ко всем строкам: если они разные, выберите 1 и задайте их потом.`,
    ),
  note: (text: string) =>
    both(
      `"${text}" may change the value: by a multiplier, a type, or a number added to the register.`,
      `«${text}» может менять значение: множителем, типом или числом, которое прибавляют к регистру.`,
    ),
  sharedNote: (text: string) =>
    both(
      `The note "${text}" of a row nearby may hold for this one too.`,
      `Примечание «${text}» из соседней строки может относиться и к этой.`,
    ),
  limits: (limits: number[]) =>
    both(
      `The limits ${limits.join(' and ')} may be scaled values, or raw ones as the register holds them.`,
      `Пределы ${limits.join(' и ')} могут быть в единицах измерения или в кодах регистра.`,
    ),
  decimalMark: (text: string) =>
    both(
      `${text} may have a decimal mark or a thousands separator.`,
      `Знак в ${text} может отделять дробную часть или тысячи.`,
    ),
};
