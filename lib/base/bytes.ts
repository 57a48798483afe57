export const NO_BYTES: Buffer = Buffer.alloc(0);

/** Bytes as manuals print them: `01 03 A0`. */
export function hex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ');
}

export function append(head: Buffer, tail: Buffer): Buffer {
  return head.length === 0 ? tail : Buffer.concat([head, tail]);
}

/** 16-bit words, high byte first. */
export function fromWords(words: readonly number[]): Buffer {
  const bytes = Buffer.allocUnsafe(words.length * 2);
  words.forEach((word, index) => bytes.writeUInt16BE(word, index * 2));
  return bytes;
}

export function toWords(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 1 }, (_, index) => bytes.readUInt16BE(index * 2));
}

/** The number that binary-coded decimal digits stand for; NaN when a digit is above 9. */
export function fromBcd(bcd: number): number {
  const digits = bcd.toString(16);
  return /^\d+$/.test(digits) ? Number(digits) : NaN;
}

export function toBcd(value: number): number {
  return parseInt(String(value), 16);
}

/** Memory that has never been written. */
export function isBlank(bytes: Buffer): boolean {
  return [0, 0xff].some((filler) => bytes.every((byte) => byte === filler));
}
