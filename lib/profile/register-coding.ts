// How raw values lie in 16-bit registers.
import { isIPv4 } from 'node:net';
import { fromBcd, toBcd } from '../base/bytes';
import { badInput } from '../base/errors';
import { decodeValidText, encodeText, type Encoding } from '../base/text';
import type { TimeZone } from '../base/time-zone';
import { DateLayout } from './date-layout';
import { shortestFloat32 } from './float32';
import { integerKind, type Raw, type RawKind } from './point';
import { narrow } from './scaling';

/** Each name of a byte order, with what it swaps. Letters go by wire order, A being the most significant byte. */
export const ORDERS = {
  ABCD: { bytes: false, words: false },
  CDAB: { bytes: false, words: true },
  BADC: { bytes: true, words: false },
  DCBA: { bytes: true, words: true },
  '3-2 1-0': { bytes: false, words: false },
  '1-0 3-2': { bytes: false, words: true },
  '2-3 0-1': { bytes: true, words: false },
  '0-1 2-3': { bytes: true, words: true },
  AB: { bytes: false, words: false },
  BA: { bytes: true, words: true },
  '1-0': { bytes: false, words: true },
  '0-1': { bytes: true, words: true },
} as const;
export type Order = keyof typeof ORDERS;

export interface CodingSpec {
  type?: RegisterType;
  order?: Order;
  length?: number;
  byteLength?: number;
  byte?: 'high' | 'low';
  bit?: number;
  width?: number;
  encoding?: Encoding;
  layout?: string;
  bcd?: boolean;
  writeCodes?: { on: number; off: number };
}

export interface Coding {
  rawKind: RawKind;
  /** Its size in bytes. */
  size: number;
  read: (bytes: Buffer, at: number, zone: TimeZone) => Raw;
  /** Changes only the bits that belong to the value. */
  write: (bytes: Buffer, at: number, raw: Raw, zone: TimeZone) => void;
}

function integer(size: number, signed: boolean): Coding {
  return {
    rawKind: integerKind(size * 8, signed),
    size,
    read: signed ? (bytes, at) => bytes.readIntBE(at, size) : (bytes, at) => bytes.readUIntBE(at, size),
    write: (bytes, at, raw) =>
      void (signed ? bytes.writeIntBE(Number(raw), at, size) : bytes.writeUIntBE(Number(raw), at, size)),
  };
}

function integer64(signed: boolean): Coding {
  return {
    rawKind: integerKind(64, signed),
    size: 8,
    read: (bytes, at) => narrow(signed ? bytes.readBigInt64BE(at) : bytes.readBigUInt64BE(at)),
    write: (bytes, at, raw) => void bytes.writeBigUInt64BE(BigInt.asUintN(64, BigInt(raw ?? 0)), at),
  };
}

function bcd(size: number): Coding {
  return {
    rawKind: { kind: 'integer', min: 0n, max: 100n ** BigInt(size) - 1n },
    size,
    read: (bytes, at) => fromBcd(bytes.readUIntBE(at, size)),
    write: (bytes, at, raw) => void bytes.writeUIntBE(toBcd(Number(raw)), at, size),
  };
}

const FIXED_SIZE = {
  uint16: integer(2, false),
  int16: integer(2, true),
  uint32: integer(4, false),
  int32: integer(4, true),
  uint48: integer(6, false),
  int48: integer(6, true),
  uint64: integer64(false),
  int64: integer64(true),
  uint8: integer(1, false),
  int8: integer(1, true),
  bcd8: bcd(1),
  bcd16: bcd(2),
  bcd32: bcd(4),
  float32: {
    rawKind: { kind: 'float32' },
    size: 4,
    read: (bytes, at) => shortestFloat32(bytes.readFloatBE(at)),
    write: (bytes, at, raw) => void bytes.writeFloatBE(Number(raw), at),
  },
  float64: {
    rawKind: { kind: 'float64' },
    size: 8,
    read: (bytes, at) => bytes.readDoubleBE(at),
    write: (bytes, at, raw) => void bytes.writeDoubleBE(Number(raw), at),
  },
  boolean: {
    rawKind: { kind: 'boolean' },
    size: 2,
    read: (bytes, at) => bytes.readUInt16BE(at) !== 0,
    write: (bytes, at, raw) => void bytes.writeUInt16BE(Number(raw), at),
  },
  ipv4: {
    rawKind: { kind: 'text' },
    size: 4,
    read: (bytes, at) => bytes.subarray(at, at + 4).join('.'),
    write(bytes, at, raw) {
      if (!isIPv4(String(raw))) throw badInput(`"${raw}" is not an address like 192.168.0.10.`);
      bytes.set(String(raw).split('.').map(Number), at);
    },
  },
} satisfies Record<string, Coding>;

export type RegisterType = keyof typeof FIXED_SIZE | 'string' | 'hex' | 'datetime';
export const REGISTER_TYPES = [...Object.keys(FIXED_SIZE), 'string', 'hex', 'datetime'] as RegisterType[];

/** The coding of a point, and how many bytes into its first register it begins. Throws if the fields disagree. */
export function codingOf(spec: CodingSpec, defaultOrder: Order = 'ABCD'): { coding: Coding; skip: number } {
  const { type = 'uint16' } = spec;
  const isText = type === 'string' || type === 'hex';
  let coding: Coding = isText ? textCoding(spec) : type === 'datetime' ? dateCoding(spec) : FIXED_SIZE[type];
  if (!isText && spec.length !== undefined && spec.length !== Math.ceil(coding.size / 2)) {
    throw new Error(`A ${type} takes ${Math.ceil(coding.size / 2)} registers, not ${spec.length}. Remove length.`);
  }
  if (spec.writeCodes) return { coding: switchCoding(spec, spec.writeCodes), skip: 0 };
  if (spec.bit !== undefined) coding = bitField(coding, spec.bit, spec.width, type);
  else if (spec.width !== undefined) throw new Error('A width needs the number of its lowest bit. Add bit.');
  // Text and dates have no significant end, so only an order of their own applies to them, and text keeps its words.
  const swaps = ORDERS[spec.order ?? (isText || type === 'datetime' ? 'ABCD' : defaultOrder)];
  const words = swaps.words && type !== 'string' && coding.size > 2;
  if (coding.size > 1 && (swaps.bytes || words)) coding = reordered(coding, swaps.bytes, words);
  return { coding, skip: (spec.byte ?? (coding.size === 1 && !isText ? 'low' : 'high')) === 'low' ? 1 : 0 };
}

function textCoding({ type, length = 0, byteLength = length * 2, encoding = 'utf-8' }: CodingSpec): Coding {
  if (byteLength === 0) throw new Error(`A ${type} needs its length in registers. Add length.`);
  return {
    rawKind: { kind: 'text' },
    size: byteLength,
    read(bytes, at) {
      const field = bytes.subarray(at, at + byteLength);
      return type === 'hex' ? field.toString('hex').toUpperCase() : decodeValidText(field, encoding);
    },
    write(bytes, at, raw) {
      const text = String(raw);
      if (type === 'hex' && (text.length !== byteLength * 2 || /[^\da-f]/i.test(text))) {
        throw badInput(`It takes exactly ${byteLength * 2} hex digits.`);
      }
      const field = type === 'hex' ? Buffer.from(text, 'hex') : encodeText(text, encoding);
      if (field.length > byteLength)
        throw badInput(`The text takes ${field.length} bytes, and only ${byteLength} fit.`);
      bytes.fill(0, at, at + byteLength).set(field, at);
    },
  };
}

function dateCoding({ layout: text = 'unix:32', bcd = false }: CodingSpec): Coding {
  const layout = new DateLayout(text, bcd);
  const size = layout.bits / 8;
  return {
    rawKind: { kind: 'time' },
    size,
    read: (bytes, at, zone) => layout.decode(bytes.subarray(at, at + size), zone),
    write: (bytes, at, raw, zone) => bytes.set(layout.encode(Number(raw), zone), at),
  };
}

/** A register that shows 1 or 0, or the code that was last written. Any other word is neither on nor off. */
function switchCoding({ type, bit, byte }: CodingSpec, { on, off }: { on: number; off: number }): Coding {
  if (type !== 'boolean' || bit !== undefined || byte !== undefined) {
    throw new Error('writeCodes are for a whole register with type: boolean. Set that, and remove bit and byte.');
  }
  if (on === off || on === 0 || off === 1) {
    throw new Error('writeCodes must differ, and on can’t be 0 nor off 1, as those are read the other way. Use enum.');
  }
  return {
    ...FIXED_SIZE.boolean,
    read(bytes, at) {
      const word = bytes.readUInt16BE(at);
      return word === on || word === 1 ? true : word === off || word === 0 ? false : null;
    },
  };
}

/** One bit as a boolean, or with a width a number, which is signed if the type is. */
function bitField({ size }: Coding, bit: number, width: number | undefined, type: RegisterType): Coding {
  const bits = width ?? 1;
  if (!/^u?int|^boolean/.test(type) || size > 6)
    throw new Error(`A ${type} has no bits to pick. Use uint16 or uint32.`);
  if (bit + bits > size * 8)
    throw new Error(`A ${type} has only bits 0 to ${size * 8 - 1}. Lower bit, or widen the type.`);
  const [weight, span, signed] = [2 ** bit, 2 ** bits, type.startsWith('int')];
  const field = (bytes: Buffer, at: number): number => Math.floor(bytes.readUIntBE(at, size) / weight) % span;
  return {
    rawKind: width === undefined ? { kind: 'boolean' } : integerKind(width, signed),
    size,
    read(bytes, at) {
      const value = field(bytes, at);
      return width === undefined ? value === 1 : signed && value >= span / 2 ? value - span : value;
    },
    write(bytes, at, raw) {
      const change = ((Number(raw) + span) % span) - field(bytes, at);
      bytes.writeUIntBE(bytes.readUIntBE(at, size) + change * weight, at, size);
    },
  };
}

function reordered(coding: Coding, swapBytes: boolean, swapWords: boolean): Coding {
  const { size } = coding;
  if (size % 2 !== 0) throw new Error('A byte order needs a whole number of registers. Remove order.');
  // The wire position of each byte, most significant first.
  const places = Array.from({ length: size }, (_, index) => {
    const word = swapWords ? size / 2 - 1 - (index >> 1) : index >> 1;
    return word * 2 + ((index & 1) ^ Number(swapBytes));
  });
  const straight = Buffer.alloc(size);
  const straighten = (bytes: Buffer, at: number): Buffer => {
    for (let index = 0; index < size; index++) straight[index] = bytes[at + (places[index] ?? 0)] ?? 0;
    return straight;
  };
  return {
    ...coding,
    read: (bytes, at, zone) => coding.read(straighten(bytes, at), 0, zone),
    write(bytes, at, raw, zone) {
      coding.write(straighten(bytes, at), 0, raw, zone);
      places.forEach((place, index) => (bytes[at + place] = straight[index] ?? 0));
    },
  };
}
