// Protocol data units: a function code and its data, whatever framing carries them.
import { fromWords } from '../../../base/bytes';
import { TABLE_BY_FUNCTION } from '../section';
import type { Range } from '../map';

export const MAX_PDU_BYTES = 253;
export const EXCEPTION_FLAG = 0x80;
export const READ_FUNCTIONS = { coil: 1, discrete: 2, holding: 3, input: 4 } as const;
export const FILE_REFERENCE = 6;
export const DEVICE_ID_INTERFACE = 14;

/** A function code and 16-bit words; with `data`, then its byte count and the data. */
export function pduOf(functionCode: number, words: readonly number[], data?: Buffer): Buffer {
  const pdu = Buffer.allocUnsafe(1 + words.length * 2 + (data ? 1 + data.length : 0));
  let at = pdu.writeUInt8(functionCode, 0);
  for (const word of words) at = pdu.writeUInt16BE(word, at);
  if (data) pdu.set(data, pdu.writeUInt8(data.length, at));
  return pdu;
}

/** What comes before the data in a read's answer: the function code and the byte count. */
export function readHeadBytes({ wideReadCount }: { wideReadCount?: boolean }): number {
  return wideReadCount ? 3 : 2;
}

export function fileRecordHead(file: number, record: number, count: number): Buffer {
  return Buffer.concat([Buffer.of(FILE_REFERENCE), fromWords([file, record, count])]);
}

export function packBits(bits: readonly boolean[]): Buffer {
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, index) =>
    bytes.writeUInt8(bytes.readUInt8(index >> 3) | (Number(bit) << (index & 7)), index >> 3),
  );
  return bytes;
}

export function bitAt(bytes: Buffer, index: number): boolean {
  return (((bytes[index >> 3] ?? 0) >> (index & 7)) & 1) === 1;
}

/** The length that the standard gives a request beginning at `at`: undefined for a maker's own, Infinity if unknown yet. */
export function requestLength(bytes: Buffer, at = 0): number | undefined {
  const counted = (head: number): number => head + (bytes[at + head - 1] ?? Infinity);
  const code = bytes[at] ?? 0;
  if (code >= 1 && code <= 6) return 5;
  if (code === 7 || code === 11 || code === 12 || code === 17) return 1;
  // A count of 0 for some registers is the high half of a two-byte count.
  if (code === 16 && bytes[at + 5] === 0 && bytes[at + 4] !== 0) return counted(7);
  if (code === 15 || code === 16) return counted(6);
  if (code === 20 || code === 21) return counted(2);
  if (code === 22) return 7;
  if (code === 23) return counted(10);
  return code === 43 ? 4 : undefined;
}

/** The registers or bits that a standard request touches. */
export function rangesOf(request: Buffer): Range[] {
  const code = request[0];
  const table = TABLE_BY_FUNCTION.get(code);
  if (!table || request.length !== requestLength(request)) return [];
  const length = code === 5 || code === 6 || code === 22 ? 1 : request.readUInt16BE(3);
  const range = { table, address: request.readUInt16BE(1), length };
  return code === 23 ? [range, { table, address: request.readUInt16BE(5), length: request.readUInt16BE(7) }] : [range];
}
