// The standard reads and writes as a server sees them: functions 1 to 6, 15, 16, 22 and 23.
import { fromWords, toWords } from '../../../base/bytes';
import { isBits, type Range } from '../map';
import { type ModbusSection, TABLE_BY_FUNCTION } from '../section';
import { ExceptionAnswer, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from './exceptions';
import { bitAt, packBits, pduOf } from './pdu';

/** A coil is a register that holds 0 or 1. */
export interface RegisterWrite extends Range {
  data: Buffer;
  /** Function 22 leaves these bits as they are; they are 0 in `data`. */
  keptBits: number;
}

/** The write comes first. */
export interface Access {
  write?: RegisterWrite;
  read?: Range;
}

const MAX_WRITTEN_WITH_READ = 121;

/** Throws exception 3 for a request whose length, byte count or coil value is wrong. */
export function accessOf(request: Buffer, section: ModbusSection): Access {
  const code = request.readUInt8(0);
  const table = TABLE_BY_FUNCTION.get(code);
  if (!table) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
  check(code <= 6 ? request.length === 5 : request.length >= (code === 23 ? 10 : 6));
  const address = request.readUInt16BE(1);
  const word = request.readUInt16BE(3);
  if (code <= 4) return { read: { table, address, length: word } };
  const writing = (data: Buffer, at = address, keptBits = 0): Access => ({
    write: { table, address: at, length: data.length / 2, data, keptBits },
  });
  const dataAfter = (at: number, byteCount: number): Buffer => {
    check(request[at] === byteCount && request.length === at + 1 + byteCount);
    return request.subarray(at + 1);
  };
  switch (code) {
    case 5: {
      const { coilOn = 0xff00, coilOff = 0 } = section;
      check(word === coilOn || word === coilOff);
      return writing(fromWords([Number(word === coilOn)]));
    }
    case 6:
      return writing(request.subarray(3));
    case 15: {
      const bits = dataAfter(5, Math.ceil(word / 8));
      return writing(fromWords(Array.from({ length: word }, (_, index) => Number(bitAt(bits, index)))));
    }
    case 16:
      return writing(dataAfter(section.wideByteCount ? 6 : 5, word * 2));
    case 22:
      check(request.length === 7);
      return writing(fromWords([request.readUInt16BE(5) & ~word]), address, word);
    default: {
      const written = request.readUInt16BE(7);
      check(written <= MAX_WRITTEN_WITH_READ);
      return { ...writing(dataAfter(9, written * 2), request.readUInt16BE(5)), read: { table, address, length: word } };
    }
  }
}

export function readAnswer(request: Buffer, { table }: Range, registers: Buffer): Buffer {
  return pduOf(request.readUInt8(0), [], isBits(table) ? packBits(toWords(registers).map(Boolean)) : registers);
}

export function writeAnswer(request: Buffer): Buffer {
  return request[0] === 22 ? request : request.subarray(0, 5);
}

/** For a device whose reads have a byte count of two bytes. */
export function withWideCount(answer: Buffer): Buffer {
  const functionCode = answer.readUInt8(0);
  return functionCode > 4 ? answer : Buffer.concat([Buffer.of(functionCode, 0), answer.subarray(1)]);
}

function check(isSound: boolean): void {
  if (!isSound) throw new ExceptionAnswer(ILLEGAL_VALUE);
}
