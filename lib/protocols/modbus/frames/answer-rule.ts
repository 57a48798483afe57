import { FILE_REFERENCE, MAX_PDU_BYTES, requestLength } from './pdu';

/** How to know the answer to one request. */
export interface AnswerRule {
  /**
   * The length of the answer whose function code is at `at`, or Infinity while too little has come to tell.
   * Without it, an RTU answer ends where the line falls silent.
   */
  length?: (bytes: Buffer, at: number) => number;
  /** Whether an answer with the right function code belongs to this request. */
  fits?: (answer: Buffer) => boolean;
  maxLength: number;
  /** The answer may be a copy of the request. */
  mirrored?: boolean;
}

const UNKNOWN: AnswerRule = { maxLength: MAX_PDU_BYTES, mirrored: true };
/** Any frame with the request's function code. */
export const ANY_ANSWER: AnswerRule = { maxLength: MAX_PDU_BYTES };

const byByteCount = (bytes: Buffer, at: number): number => 2 + (bytes[at + 1] ?? Infinity);

function countedInTwoBytes(byteCount: number): AnswerRule {
  return {
    length: (bytes, at) => (at + 3 > bytes.length ? Infinity : 3 + bytes.readUInt16BE(at + 1)),
    fits: (answer) => answer.length === 3 + byteCount && answer.readUInt16BE(1) === byteCount,
    maxLength: 3 + byteCount,
  };
}

function newCounted(byteCount: number): AnswerRule {
  return {
    length: byByteCount,
    fits: (answer) => answer[1] === byteCount && answer.length === 2 + byteCount,
    maxLength: 2 + byteCount,
  };
}

/** Every poll needs one of these. */
const COUNTED = Array.from({ length: 256 }, (_, byteCount) => newCounted(byteCount));

function counted(byteCount: number): AnswerRule {
  return COUNTED[byteCount] ?? newCounted(byteCount);
}

export function fixedLength(length: number): AnswerRule {
  return { length: () => length, fits: (answer) => answer.length === length, maxLength: length };
}

/** An answer of `length` bytes that repeats the first `repeated` bytes of the request. */
export function repeating(request: Buffer, length: number, repeated = length): AnswerRule {
  return {
    length: () => length,
    fits: (answer) => answer.length === length && answer.compare(request, 0, repeated, 0, repeated) === 0,
    maxLength: length,
    mirrored: length === request.length,
  };
}

/** The standard's rule for a standard request. Makers reuse codes, so a request of another shape is their own. */
export function standardRule(request: Buffer, wideReadCount = false): AnswerRule {
  const code = request[0];
  if (code === 8) return repeating(request, request.length, Math.min(3, request.length));
  if (request.length !== requestLength(request)) return UNKNOWN;
  const read = wideReadCount ? countedInTwoBytes : counted;
  switch (code) {
    case 1:
    case 2:
      return read(Math.ceil(request.readUInt16BE(3) / 8));
    case 3:
    case 4:
      return read(request.readUInt16BE(3) * 2);
    case 23:
      return counted(request.readUInt16BE(3) * 2);
    case 5:
    case 6:
    case 22:
      return repeating(request, request.length);
    case 7:
      return fixedLength(2);
    case 15:
    case 16:
      return repeating(request, 5);
    case 20:
      return request[2] === FILE_REFERENCE && request.length % 7 === 2 ? counted(fileBytes(request)) : UNKNOWN;
    case 21:
      return request[2] === FILE_REFERENCE ? repeating(request, request.length) : UNKNOWN;
    default:
      // Devices miscount the bytes of their identification, so its end is taken from the line.
      return ANY_ANSWER;
  }
}

function fileBytes(request: Buffer): number {
  let bytes = 0;
  for (let at = 2; at < request.length; at += 7) bytes += 2 + request.readUInt16BE(at + 5) * 2;
  return bytes;
}
