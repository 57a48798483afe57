import { closeSync, constants, fstatSync, openSync, readFileSync } from 'node:fs';
import { messageOf } from '../errors';
import { ProfileError } from './faults';

export const MAX_PROFILE_BYTES = 5 * 1024 * 1024;

export type FileEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1251' | 'windows-1252';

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
  // Only UTF-16 has zero bytes in text: the high halves of digits and line ends.
  const zero = bytes.indexOf(0);
  if (zero >= 0) return zero % 2 === 1 ? 'utf-16le' : 'utf-16be';
  if (Buffer.from(bytes.toString('utf8')).equals(bytes)) return 'utf-8';
  // Russian words are made of high bytes alone, while in Western words those stand beside ASCII letters.
  const text = bytes.toString('latin1');
  const alone = text.match(/(?<![a-z\xc0-\xff])[\xc0-\xff]+(?![a-z\xc0-\xff])/gi)?.length ?? 0;
  const mixed = text.match(/[a-z][\xc0-\xff]|[\xc0-\xff][a-z]/gi)?.length ?? 0;
  return alone > mixed ? 'windows-1251' : 'windows-1252';
}
