import { badInput } from './errors';

export const ENCODINGS = [
  'utf-8',
  'ascii',
  'latin1',
  'windows-1251',
  'koi8-r',
  'ibm866',
  'utf-16be',
  'utf-16le',
] as const;
export type Encoding = (typeof ENCODINGS)[number];

/** What erased flash memory holds. */
const ERASED = 0xff;

/** Text from a fixed-size field: it ends at the first NUL, and padding with spaces or FF is dropped. */
export function decodeText(bytes: Buffer, encoding: Encoding): string {
  const text = decode(bytes.subarray(0, bytes.length - paddingOf(bytes, encoding)), encoding);
  const end = text.indexOf('\0');
  return (end < 0 ? text : text.slice(0, end)).trim();
}

export function encodeText(text: string, encoding: Encoding): Buffer {
  if (encoding === 'utf-8') return Buffer.from(text);
  if (encoding === 'utf-16le') return Buffer.from(text, 'utf16le');
  if (encoding === 'utf-16be') return Buffer.from(text, 'utf16le').swap16();
  const alphabet = decode(Buffer.from(Array.from({ length: encoding === 'ascii' ? 128 : 256 }, (_, i) => i)), encoding);
  return Buffer.from(
    Array.from(text, (letter) => {
      const code = alphabet.indexOf(letter);
      if (code < 0) throw badInput(`The device's text is ${encoding}, which has no "${letter}".`);
      return code;
    }),
  );
}

/** How many of the FF bytes at the end are padding. */
function paddingOf(bytes: Buffer, encoding: Encoding): number {
  const last = bytes.findLastIndex((byte) => byte !== ERASED);
  const count = bytes.length - 1 - last;
  if (encoding === 'utf-16be' || encoding === 'utf-16le') return count - (count % 2);
  if (encoding !== 'windows-1251' || last < 0) return count;
  // Here FF is also the letter "я", and Russian words end in one or two: "Линия", "Верхняя", "1-я".
  const before = decode(bytes.subarray(last, last + 1), encoding);
  return (count === 1 && /[а-яё -]/.test(before)) || (count === 2 && before === 'н') ? 0 : count;
}

function decode(bytes: Buffer, encoding: Encoding): string {
  // TextDecoder takes both of these names to mean Windows-1252.
  if (encoding === 'latin1' || encoding === 'ascii') return bytes.toString('latin1');
  return new TextDecoder(encoding).decode(bytes);
}
