// The words that makers use for tables, types, byte orders and access. Each reader throws for a word that it does not know.
import { type Table, TABLE_BY_FUNCTION } from '../../protocols/modbus/section';
import { type Order, ORDERS, REGISTER_TYPES, type RegisterType } from '../../profile/register-coding';
import { simplify } from './headings';

const TABLE_WORDS: [RegExp, Table][] = [
  [/\bholding|^(hr|4x+)$|хранени/, 'holding'],
  [/\bdiscrete( inputs?)?$|\bdiscrete inputs?\b|input status|^(di|1x+)$|дискретны. вход/, 'discrete'],
  [/\binput ?reg|^(ir|3x+)$|регистры? ввода|входн\S+ регистр/, 'input'],
  [/\bcoils?\b|^0x+$|катушк/, 'coil'],
];

const TYPE_WORDS: [RegExp, RegisterType][] = [
  [
    /^(word|uint|ushort|u16|ui16|int16u|unsigned(int|short|integer|word|shortint)?|shortunsignedint|беззнаковое(целое)?|слово)$/,
    'uint16',
  ],
  [/^(int|short|integer|s16|i16|sint16|int16s|signed(int|short|integer|word)?|знаковое(целое)?|целое)$/, 'int16'],
  [/^(dword|udint|ulong|u32|ui32|int32u|unsignedlong(int)?)$/, 'uint32'],
  [/^(dint|long|s32|i32|sint32|int32s|signedlong|longint)$/, 'int32'],
  [/^(qword|lword|ulint|u64|int64u)$/, 'uint64'],
  [/^(lint|s64|i64|sint64|longlong)$/, 'int64'],
  [/^(float|real|single|f32|fp32|real32|real4|ieee754|floatingpoint|вещественное)$/, 'float32'],
  [/^(double|lreal|f64|fp64|real64|real8)$/, 'float64'],
  [/^(byte|usint|u8|uchar|байт)$/, 'uint8'],
  [/^(sint|s8|i8)$/, 'int8'],
  [/^(bool|bit|бит|логическ\S+)$/, 'boolean'],
  [/^(bitmap|bitfield|bits|bitmask|enum)(16)?$/, 'uint16'],
  [/^bcd$/, 'bcd16'],
];

/** The table that free text, such as a section's title, names beyond doubt. */
export function tableInWords(text: string): Table | undefined {
  const words = simplify(text);
  const code = /(?:\bfunc\w*|\bfc|функци\S*|команд\S*) ?(?:code )?(?:0x)?0?([1-4])\b/.exec(words)?.[1];
  return TABLE_WORDS.find(([pattern]) => pattern.test(words))?.[1] ?? TABLE_BY_FUNCTION.get(Number(code));
}

/** A table by its name or by function codes. `writable` if a writing function is among them. */
export function readTable(text: string): { table: Table; writable: boolean } {
  const named = /^inputs?$/i.test(text) ? 'input' : /\d\D+\d/.test(text) ? undefined : tableInWords(text);
  if (named) return { table: named, writable: false };
  const codes = (text.replace(/\.0+$/, '').match(/0x[\da-f]+|[\da-f]{1,2}h\b|\d+/gi) ?? []).map((code) =>
    /h$/i.test(code) ? parseInt(code, 16) : Number(code),
  );
  const table = TABLE_BY_FUNCTION.get(Math.min(...codes));
  if (table) return { table, writable: codes.some((code) => code > 4) };
  throw new Error(
    `"${text}" is no table or function. Write holding, input, coil, discrete, or a function from 1 to 4.`,
  );
}

export interface TypeWord {
  type: RegisterType;
  order?: Order;
  /** The characters of a string, where the word gives them. */
  byteLength?: number;
}

export function findType(text: string): TypeWord | undefined {
  const [orderText] = /ABCD|CDAB|BADC|DCBA/i.exec(text) ?? [''];
  const word = simplify(text.replace(orderText, '').toLowerCase())
    .replaceAll(' ', '')
    .replace(/(?<=\d)t$|(?<=\d)bits?/, '')
    .replace(/^(\d+)(\D+)$/, '$2$1')
    .replace(/^(un)?signed(int|integer)?(?=\d)/, (_, unsigned: string | undefined) => (unsigned ? 'uint' : 'int'))
    .replace(/^(integer|floatingpoint)(?=\d)/, (long) => (long === 'integer' ? 'int' : 'float'));
  const string = /^(string|str|ascii|utf8|text|строка|char(?=\d))(\d*)$/.exec(word);
  if (string) return { type: 'string', byteLength: Number(string[2]) || undefined };
  const type = REGISTER_TYPES.find((name) => name === word) ?? TYPE_WORDS.find(([pattern]) => pattern.test(word))?.[1];
  return type && { type, order: orderText ? readOrder(orderText) : undefined };
}

export function readOrder(text: string): Order {
  const word = text.toUpperCase().replace(/[\s_]/g, '');
  const order = (Object.keys(ORDERS) as Order[]).find((name) => name.replace(' ', '') === word);
  if (order) return order;
  if (/^(BIG-?(ENDIAN)?|BE)$/.test(word)) return 'ABCD';
  // "Little-endian" is said of both CDAB and DCBA.
  throw new Error(`"${text}" does not say how the bytes lie. Write ABCD, CDAB, BADC or DCBA.`);
}

export type Access = 'read' | 'both' | 'write';

export function readAccess(text: string): Access {
  const words = /^[+-]( ?\/ ?[+-])?$/.test(text) ? text.replace(/[\s/]/g, '') : simplify(text).replaceAll(' ', '');
  if (/^(r|ro|read(only)?|no|n|false|0|\+-|ч|чт|чтение|толькочтение|нет|ложь|只读)$/.test(words)) return 'read';
  if (
    /^(rw|wr|read(and)?write|yes|y|x|true|1|\+\+?|чз|чтзп|чтзап|чтениеи?запись|записьи?чтение|да|истина|读写)$/.test(
      words,
    )
  )
    return 'both';
  if (/^(w|wo|write(only)?|-\+|з|зп|запись|толькозапись|只写)$/.test(words)) return 'write';
  throw new Error(`"${text}" is no kind of access. Write R, R/W or W.`);
}
