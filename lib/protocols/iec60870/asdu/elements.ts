// Information elements: the bytes of one value, without its address and its time tag.
import { shortestFloat32 } from '../../../profile/float32';

export interface Element {
  raw: number;
  /** The bits beside the value: a quality descriptor, or a command's qualifier. */
  qualifier: number;
  /** The duration that a protection event carries. */
  elapsedMs?: number;
}

export interface ElementCoding {
  size: number;
  read(bytes: Buffer, at: number): Element;
  write(bytes: Buffer, at: number, element: Element): void;
}

/** A step position's transient bit, which is kept above its quality descriptor. */
export const TRANSIENT = 0x100;

export const nothing: ElementCoding = { size: 0, read: () => ({ raw: 0, qualifier: 0 }), write: () => undefined };

/** A state in the low bits of a byte, with its qualifier in the rest. */
export function lowBits(mask: number): ElementCoding {
  return {
    size: 1,
    read: (bytes, at) => ({ raw: bytes.readUInt8(at) & mask, qualifier: bytes.readUInt8(at) & ~mask }),
    write: (bytes, at, { raw, qualifier }) => void bytes.writeUInt8(raw | qualifier, at),
  };
}

export function integer(size: number, signed: boolean): ElementCoding {
  return {
    size,
    read: (bytes, at) => ({ raw: signed ? bytes.readIntLE(at, size) : bytes.readUIntLE(at, size), qualifier: 0 }),
    write: (bytes, at, { raw }) => void bytes.writeUIntLE(raw < 0 ? raw + 256 ** size : raw, at, size),
  };
}

export const float: ElementCoding = {
  size: 4,
  read: (bytes, at) => ({ raw: shortestFloat32(bytes.readFloatLE(at)), qualifier: 0 }),
  write: (bytes, at, { raw }) => void bytes.writeFloatLE(raw, at),
};

export const stepPosition: ElementCoding = {
  size: 2,
  read(bytes, at) {
    const position = bytes.readUInt8(at);
    return { raw: (position << 25) >> 25, qualifier: bytes.readUInt8(at + 1) | (position & 0x80 ? TRANSIENT : 0) };
  },
  write: (bytes, at, { raw, qualifier }) =>
    bytes.set([(raw & 0x7f) | (qualifier & TRANSIENT ? 0x80 : 0), qualifier & 0xff], at),
};

export function withQualifier(value: ElementCoding): ElementCoding {
  return {
    size: value.size + 1,
    read: (bytes, at) => ({ raw: value.read(bytes, at).raw, qualifier: bytes.readUInt8(at + value.size) }),
    write(bytes, at, element) {
      value.write(bytes, at, element);
      bytes.writeUInt8(element.qualifier, at + value.size);
    },
  };
}

export function withElapsedTime(event: ElementCoding): ElementCoding {
  return {
    size: event.size + 2,
    read: (bytes, at) => ({ ...event.read(bytes, at), elapsedMs: bytes.readUInt16LE(at + event.size) }),
    write(bytes, at, element) {
      event.write(bytes, at, element);
      bytes.writeUInt16LE(element.elapsedMs ?? 0, at + event.size);
    },
  };
}
