import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { messageOf } from '../base/errors';
import { ProfileError } from '../profile/faults';

const MAX_PROFILE_BYTES = 5 * 1024 * 1024;

export type FileEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1251' | 'windows-1252' | 'gbk';

export function checkSize(bytes: number): void {
  if (bytes <= MAX_PROFILE_BYTES) return;
  throw new ProfileError([{ message: `The profile is too large: ${bytes} bytes, and the limit is 5 MB.` }]);
}

export function readProfileFile(path: string): Buffer {
  let file: number | undefined;
  try {
    // Without O_NONBLOCK, opening a pipe would stop the whole process.
    file = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    const stats = fstatSync(file);
    if (!stats.isFile()) throw new Error('it is not a regular file');
    checkSize(stats.size);
    return readFileSync(file);
  } catch (error) {
    if (error instanceof ProfileError) throw error;
    throw new ProfileError([{ message: `Cannot read ${path} (${messageOf(error)}). Check the path.` }]);
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** A file's text, without its byte-order mark. */
export function decodeFile(bytes: Buffer, encoding = detectEncoding(bytes)): string {
  return new TextDecoder(encoding).decode(bytes);
}

export function detectEncoding(bytes: Buffer): FileEncoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const text = bytes.toString('latin1');
  const count = (pattern: RegExp, within = text): number => within.match(pattern)?.length ?? 0;
  // Only UTF-16 is full of zero bytes: the high halves of digits, separators and line ends.
  if (count(/\0/g) > bytes.length / 20) return text.indexOf('\0') % 2 === 1 ? 'utf-16le' : 'utf-16be';
  // A stray byte does not make a UTF-8 file anything else.
  const asUtf8 = bytes.toString('utf8');
  if (count(/\ufffd/g, asUtf8) <= count(/[\x80-\ufffc]/g, asUtf8)) return 'utf-8';
  // Russian words are made of high bytes alone, while in Western words those stand beside ASCII letters.
  const alone = count(/(?<![a-z\xc0-\xff])[\xc0-\xff]+(?![a-z\xc0-\xff])/gi);
  const mixed = count(/[a-z][\xc0-\xff]|[\xc0-\xff][a-z]/gi);
  return alone > mixed ? 'windows-1251' : 'windows-1252';
}
