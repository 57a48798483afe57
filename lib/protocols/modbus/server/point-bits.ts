// Which bits of its registers belong to a point.
import { TimeZone } from '../../../base/time-zone';
import type { Raw } from '../../../profile/point';
import type { ModbusPoint, Place } from '../map';

export type PlacedPoint = ModbusPoint & { place: Place };

const UTC = new TimeZone('UTC');

export function isPlaced(point: ModbusPoint): point is PlacedPoint {
  return point.place !== undefined;
}

/** A mask as long as the point's registers. */
export function bitsOf({ place: { coding, skip, length }, spec }: PlacedPoint): Buffer {
  const mask = Buffer.alloc(length * 2);
  if (!coding) return mask.fill(0xff);
  if (spec.bit === undefined) return mask.fill(0xff, skip, skip + coding.size);
  coding.write(mask, skip, 2 ** (spec.width ?? 1) - 1, UTC);
  return mask;
}

/** `registers` begin at the point's address. A coil is a register that holds 0 or 1. */
export function rawIn({ place: { coding, skip } }: PlacedPoint, registers: Buffer, zone: TimeZone): Raw {
  return coding ? coding.read(registers, skip, zone) : registers.readUInt16BE() !== 0;
}

/** Changes only the point's own bits. Throws for text or a date that does not fit. */
export function putRaw({ place: { coding, skip } }: PlacedPoint, registers: Buffer, raw: Raw, zone: TimeZone): void {
  if (coding) coding.write(registers, skip, raw, zone);
  else registers.writeUInt16BE(Number(raw));
}
