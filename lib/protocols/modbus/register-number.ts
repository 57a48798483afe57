// What a register's number, as a manual prints it, may mean on the wire. The editor runs this too.
import type { Table } from './section';

/** `modicon`: 40001 is holding register 0. `hex`: the digits are hex, though nothing marks them so. */
export type Counting = 'modicon' | 'from0' | 'from1' | 'hex';

export interface RegisterReading {
  counting: Counting;
  table: Table;
  address: number;
  bit?: number;
}

const TABLES: Table[] = ['holding', 'input', 'coil', 'discrete'];
const MODICON_TABLES: Partial<Record<string, Table>> = { 0: 'coil', 1: 'discrete', 3: 'input', 4: 'holding' };
export const TABLE_WORDS = /^(holding|input|coil|discrete)\s*(?:input|register)?\s*/i;
/** A Russian manual has Cyrillic letters in its hex. */
export const LOOK_ALIKES: Record<string, string> = { а: 'a', в: 'b', с: 'c', е: 'e', х: 'x', н: 'h', '×': 'x' };
const NUMBER = /^(0x|\$|16#|[134][x:])?([\da-f]{1,6})(h)?(?:[.:](\d{1,2}))?$/;

/** Every reading of a printed number, the likeliest first. None if it is no number. */
export function readingsOf(printed: string): RegisterReading[] {
  const text = printed
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\s/g, '')
    .replace(/[×хавсен]/g, (letter) => LOOK_ALIKES[letter] ?? letter)
    // Of a range such as 40108-40109, the type gives the length.
    .replace(/(\w+)[-–~](\w+)$/, (range, first: string, last: string) =>
      Number(last) > Number(first) ? first : range,
    );
  const named = TABLE_WORDS.exec(text)?.[1];
  const [, prefix = '', digits, suffix, bitText] = NUMBER.exec(text.replace(TABLE_WORDS, '')) ?? [];
  if (digits === undefined) return [];
  const bit = bitText === undefined ? undefined : Number(bitText);
  const readings: RegisterReading[] = [];
  const add = (counting: Counting, address: number, tables: (Table | undefined)[] = TABLES): void => {
    for (const table of tables) if (table) readings.push({ counting, table, address, bit });
  };

  const isHex = prefix !== '' || suffix !== undefined || /[a-f]/.test(digits);
  if (/^[134][x:]$/.test(prefix)) {
    add('modicon', Number(digits) - 1, [MODICON_TABLES[prefix.charAt(0)]]);
  } else {
    if (!isHex && digits.length >= 5) add('modicon', Number(digits.slice(1)) - 1, [MODICON_TABLES[digits.charAt(0)]]);
    const number = parseInt(digits, isHex ? 16 : 10);
    add('from0', number);
    add('from1', number - 1);
    if (!isHex && number > 9 && digits.length <= 4) add('hex', parseInt(digits, 16));
  }
  const hasBits = (table: Table): boolean => table === 'holding' || table === 'input';
  return readings.filter(
    ({ table, address }) =>
      address >= 0 && address <= 0xffff && table === (named ?? table) && (bit === undefined || hasBits(table)),
  );
}

/** The address that was probably meant by one that looks like its own table's Modicon number. */
export function probablyMeant(table: Table, address: number): number | undefined {
  const isLike = address >= 10_000 && address % 10_000 > 0 && MODICON_TABLES[Math.floor(address / 10_000)] === table;
  return isLike ? (address % 10_000) - 1 : undefined;
}
