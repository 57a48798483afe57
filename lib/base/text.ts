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
const SPACE = 0x20;
/** What a decoder puts for bytes that make no character. */
const UNDECODABLE = '\ufffd';

/** Text from a fixed-size field: it ends at the first NUL, and padding with spaces or FF is dropped. */
export function decodeText(bytes: Buffer, encoding: Encoding): string {
  if (encoding === 'utf-16be' || encoding === 'utf-16le') {
    const text = decode(bytes, encoding).split('\0', 1)[0] ?? '';
    // An odd FF at the end is half a character.
    const isCut = bytes.length % 2 === 1 && bytes.at(-1) === ERASED && text.endsWith(UNDECODABLE);
    return (isCut ? text.slice(0, -1) : text)
      .trimEnd()
      .replace(/\uffff+$/, '')
      .trim();
  }
  const used = bytes.subarray(0, bytes.includes(0) ? bytes.indexOf(0) : bytes.length);
  const text = used.subarray(0, used.findLastIndex((byte) => byte !== SPACE) + 1);
  return decode(text.subarray(0, text.length - paddingOf(text, encoding, text.length < bytes.length)), encoding).trim();
}

/** The same, or null for bytes that are no text in this encoding. */
export function decodeValidText(bytes: Buffer, encoding: Encoding): string | null {
  const text = decodeText(bytes, encoding);
  return text.includes(UNDECODABLE) ? null : text;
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

/** How many of the FF bytes at the end are padding. `isEnded`: a NUL or spaces follow them. */
function paddingOf(bytes: Buffer, encoding: Encoding, isEnded: boolean): number {
  const last = bytes.findLastIndex((byte) => byte !== ERASED);
  const count = bytes.length - 1 - last;
  if (encoding !== 'windows-1251') return count;
  if (isEnded && count <= 2) return 0;
  if (last < 0) return count;
  // Here FF is also the letter "я", and Russian words end in one or two: "Линия", "Верхняя", "1-я".
  const before = decode(bytes.subarray(last, last + 1), encoding);
  return (count === 1 && /[а-яё -]/.test(before)) || (count === 2 && before === 'н') ? 0 : count;
}

function decode(bytes: Buffer, encoding: Encoding): string {
  // TextDecoder takes both of these names to mean Windows-1252.
  if (encoding === 'latin1' || encoding === 'ascii') return bytes.toString('latin1');
  return new TextDecoder(encoding).decode(bytes);
}
