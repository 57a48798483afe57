// The three settings areas. Each is kept twice, and a checksum word follows each copy.
import type { Range } from '../../protocols/modbus/map';

export interface Area {
  name: string;
  /** How messages name it. */
  label: string;
  main: number;
  reserve: number;
  /** Its registers, without the checksum. */
  length: number;
}

export const AREAS: readonly Area[] = [
  { name: 'general', label: 'general settings', main: 0x3c, reserve: 0x6e, length: 7 },
  { name: 'channels', label: 'channel settings', main: 0xa0, reserve: 0x104, length: 60 },
  { name: 'setpoints', label: 'set-points', main: 0x168, reserve: 0x19a, length: 36 },
];

const PREAMBLE = 0xc3;

/** The word 0xC300 + sum, whose low byte goes first as in all the recorder's integers. */
export function checksumOf(data: Buffer): Buffer {
  return Buffer.of(data.reduce((sum, byte) => sum + byte, 0) & 0xff, PREAMBLE);
}

/** Whether the registers lie within the copy that begins at `start`, its checksum included. */
export function isWithin({ table, address, length }: Range, area: Area, start = area.main): boolean {
  return table === 'holding' && address >= start && address + length <= start + area.length + 1;
}
