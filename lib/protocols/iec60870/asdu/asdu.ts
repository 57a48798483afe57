// Application service data units, to bytes and back.
import type { Element } from './elements';
import { CP24 } from './time-tag';
import { COMMON_TIME_TYPES, typeOf, TYPES } from './types';

/** The sizes of fields in bytes, on which the master and the station must agree. */
export interface Sizes {
  linkAddressSize: number;
  commonAddressSize: number;
  causeSize: number;
  objectAddressSize: number;
}

export const MAX_OBJECTS = 127;
/** What every link can carry. */
export const MAX_ASDU_BYTES = 249;

const SEQUENCE = 0x80;
const NEGATIVE = 0x40;
const TEST = 0x80;

export interface InformationObject extends Element {
  address: number;
  time?: Buffer;
}

export interface Header {
  type: number;
  cause: number;
  negative?: boolean;
  test?: boolean;
  /** Which master a request came from. Only a cause of two bytes has room for it. */
  originatorAddress?: number;
  commonAddress: number;
}

export interface Asdu extends Header {
  /** The objects have consecutive addresses, and only the first is sent. */
  sequence?: boolean;
  objects: InformationObject[];
}

/** Each size as given, else as the profile has it, else the usual one. */
export function sizesOf(given: Partial<Sizes>, profile: Partial<Sizes> = {}): Sizes {
  return {
    linkAddressSize: given.linkAddressSize ?? profile.linkAddressSize ?? 1,
    commonAddressSize: given.commonAddressSize ?? profile.commonAddressSize ?? 1,
    causeSize: given.causeSize ?? profile.causeSize ?? 1,
    objectAddressSize: given.objectAddressSize ?? profile.objectAddressSize ?? 2,
  };
}

/** The address of all stations, for a link or a common address of this many bytes. */
export function broadcastAddress(size: number): number {
  return 256 ** Math.max(size, 1) - 1;
}

export function headerSize({ causeSize, commonAddressSize }: Sizes): number {
  return 2 + causeSize + commonAddressSize;
}

export function encodeAsdu(asdu: Asdu, sizes: Sizes): Buffer {
  const { objects, sequence } = asdu;
  const { coding, timeSize } = typeOf(asdu.type);
  const sharesTime = sequence && COMMON_TIME_TYPES.includes(asdu.type);
  const bytes = Buffer.alloc(headerSize(sizes) + objects.length * (sizes.objectAddressSize + coding.size + timeSize));
  bytes[0] = asdu.type;
  bytes[1] = objects.length | (sequence ? SEQUENCE : 0);
  bytes[2] = asdu.cause | (asdu.negative ? NEGATIVE : 0) | (asdu.test ? TEST : 0);
  if (sizes.causeSize > 1) bytes[3] = asdu.originatorAddress ?? 0;
  let at = bytes.writeUIntLE(asdu.commonAddress, 2 + sizes.causeSize, sizes.commonAddressSize);
  objects.forEach((object, index) => {
    if (!sequence || index === 0) at = bytes.writeUIntLE(object.address, at, sizes.objectAddressSize);
    coding.write(bytes, at, object);
    at += coding.size;
    if (sharesTime && index < objects.length - 1) return;
    object.time?.copy(bytes, at, 0, timeSize);
    at += timeSize;
  });
  return bytes.subarray(0, at);
}

/** The same bytes with another cause, as a station confirms or refuses a request. */
export function mirror(request: Buffer, cause: number, negative = false): Buffer {
  const bytes = Buffer.from(request);
  bytes[2] = cause | (negative ? NEGATIVE : 0) | ((request[2] ?? 0) & TEST);
  return bytes;
}

export function decodeHeader(bytes: Buffer, sizes: Sizes): Header | undefined {
  if (bytes.length < headerSize(sizes)) return undefined;
  const cause = bytes.readUInt8(2);
  return {
    type: bytes.readUInt8(0),
    cause: cause & 0x3f,
    negative: (cause & NEGATIVE) !== 0,
    test: (cause & TEST) !== 0,
    ...(sizes.causeSize > 1 && { originatorAddress: bytes.readUInt8(3) }),
    commonAddress: bytes.readUIntLE(2 + sizes.causeSize, sizes.commonAddressSize),
  };
}

/** Nothing for an unknown type, and for a length that does not fit the type and the sizes exactly. */
export function decodeAsdu(bytes: Buffer, sizes: Sizes, types = TYPES): Asdu | undefined {
  const header = decodeHeader(bytes, sizes);
  const type = header && types.get(header.type);
  if (!type) return undefined;
  const { coding, timeSize } = type;
  const count = bytes.readUInt8(1) & MAX_OBJECTS;
  const sequence = (bytes.readUInt8(1) & SEQUENCE) !== 0;
  let at = headerSize(sizes);

  const addresses = sequence ? Math.min(count, 1) : count;
  const timeBytes = bytes.length - at - addresses * sizes.objectAddressSize - count * coding.size;
  const ownTimes = timeBytes === count * timeSize;
  const isOneTag = timeBytes === timeSize || (timeBytes === CP24 && COMMON_TIME_TYPES.includes(type.id));
  if (!ownTimes && !(sequence && isOneTag)) return undefined;
  const commonTime = ownTimes ? undefined : bytes.subarray(-timeBytes);

  const objects: InformationObject[] = [];
  for (let index = 0, address = 0; index < count; index++, address++) {
    if (index < addresses) {
      address = bytes.readUIntLE(at, sizes.objectAddressSize);
      at += sizes.objectAddressSize;
    }
    const element = coding.read(bytes, at);
    at += coding.size;
    const time = ownTimes && timeSize > 0 ? bytes.subarray(at, (at += timeSize)) : commonTime;
    objects.push({ address, ...element, time });
  }
  return { ...header, sequence, objects };
}
