// Makers' other ways to write a type or an address, put into the ones that words.ts and addresses.ts know.
import { findType, readAccess, readOrder, readTable, tableInWords } from './words';

/** Python's struct codes, high byte first. */
const STRUCT_CODES: Partial<Record<string, string>> = {
  h: 'int16',
  H: 'uint16',
  i: 'int32',
  l: 'int32',
  I: 'uint32',
  L: 'uint32',
  q: 'int64',
  Q: 'uint64',
  f: 'float32',
  d: 'float64',
};
/** Not "le", which is said of both CDAB and DCBA. */
const ORDER_ENDINGS: Partial<Record<string, string>> = { be: 'ABCD', sw: 'CDAB', sb: 'BADC' };

/** A type cell as `findType` knows it, if it can be put so. */
export function plainType(text: string): string | undefined {
  if (findType(text)) return text;
  if (/^[>!].$/.test(text)) return STRUCT_CODES[text.charAt(1)];
  const [, sign, size] = /^([us])[_ ]?([dq]?)word$/i.exec(text) ?? [];
  if (sign) return `${sign}${{ d: 32, q: 64 }[size?.toLowerCase() ?? ''] ?? 16}`;
  const [, stem = '', ending = ''] = /^(.+?)[_ ]?(be|sw|sb)$/i.exec(text) ?? [];
  const order = ORDER_ENDINGS[ending.toLowerCase()];
  return order && findType(stem) ? `${stem} ${order}` : undefined;
}

/** The two parts of a cell like 13001 (U16). */
export function typedAddress(text: string): { address: string; type: string } | undefined {
  const [, address, type] = /^(\d[^()]*?) ?\(([^()]+)\)$/.exec(text) ?? [];
  return address && type && plainType(type) ? { address, type } : undefined;
}

export interface PlainAddress {
  address: string;
  /** What stood in brackets after it. */
  second?: string;
  byte?: 'high' | 'low';
}

/** Takes 20~24, x14, 5_H, 40051 (50), and a list of neighbours such as 30011, 30012. */
export function plainAddress(text: string): PlainAddress {
  const [, register, half = ''] = /^(\w+?)(?:[_.]| ?\()(h|l|hi|lo|high|low)\)?$/i.exec(text) ?? [];
  if (register) return { address: register, byte: /^h/i.test(half) ? 'high' : 'low' };
  const plain = text.replace(/ ?~ ?| to /gi, '-').replace(/(?<=^|-)x(?=[\da-f])/gi, '0x');
  const pairs = [...plain.matchAll(/\b(\w+) ?\((\w+)\)/g)];
  if (pairs.length > 0 && /^[\s,;/]*$/.test(plain.replace(/\b\w+ ?\(\w+\)/g, ''))) {
    const [address, second] = [1, 2].map((at) => asRange(pairs.map((pair) => pair[at] ?? '')));
    if (address && second && /^\d/.test(second)) return { address, second };
  }
  // "100,101" has a thousands separator, and "3/4" may be a bit.
  const items = plain.split(/[,;] |[ /&](?=\w{4})|(?<=\w{4}),/);
  return { address: asRange(items) ?? plain };
}

function asRange(items: string[]): string | undefined {
  if (items.length === 1) return items[0];
  const follow = items.every((item, index) => Number(item) === Number(items[0]) + index);
  return follow ? `${items[0]}-${items.at(-1)}` : undefined;
}

function canRead(read: (text: string) => unknown, text: string): boolean {
  try {
    read(text);
    return true;
  } catch {
    return false;
  }
}

export function namesTable(text: string): boolean {
  return /^inputs?$/i.test(text) || (!/^\d+$/.test(text) && tableInWords(text) !== undefined);
}

/** Whether a cell is one of the words that its column may hold. */
export const KNOWS = {
  type: (text: string): boolean => plainType(text) !== undefined,
  // Not any text with a digit in it, such as RELAY_1.
  table: (text: string): boolean =>
    canRead(readTable, text) &&
    (namesTable(text) || !/[g-z]|[а-я]/i.test(text.replace(/0x|h\b|fc?|read|write|and|or|\b[rw]\b|\(.*\)/gi, ''))),
  access: (text: string): boolean => canRead(readAccess, text),
  order: (text: string): boolean => canRead(readOrder, text),
};
