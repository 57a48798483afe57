// Groups writes into steps, each of which is one write request wherever the device allows. Nothing here does I/O.
import type { TimeZone } from '../../../base/time-zone';
import type { Point, Raw } from '../../../profile/point';
import { isBits, type ModbusMap, type ModbusPoint, overlaps, type Place, type Range, writeRange } from '../map';
import { hull, sentRange } from '../sent-range';

export interface Write {
  point: ModbusPoint;
  place: Place;
  raw: Raw;
  /** For a list of flags: the bits that it speaks of. The others are kept. */
  mask?: bigint;
}

/** Its range is the registers that it sends, at the addresses where they are read. A coil is a register of 0 or 1. */
export interface Step extends Range {
  writes: Write[];
  /** Where they are written. */
  target: Range;
  /** The registers as they are sent if none of their bits is kept. */
  data: Buffer;
  /** The bits that the writes set. */
  named: Buffer;
}

/** Only a write that comes straight after another may share its step, so that none overtakes. */
export function stepsOf(map: ModbusMap, writes: readonly Write[], zone: TimeZone): Step[] {
  const steps: Step[] = [];
  for (const write of writes) {
    const next = stepOf(map, write, zone);
    const last = steps.at(-1);
    if (last && mayJoin(map, last, next)) join(last, next);
    else steps.push(next);
  }
  return steps;
}

/** Whether the device takes this range in one request. */
export function fitsOneRequest(map: ModbusMap, { table, length }: Range): boolean {
  return length === 1 || (map.has(isBits(table) ? 15 : 16) && length <= map.maxWrite(table));
}

export function isCommand({ spec }: Point): boolean {
  return spec.role === 'command';
}

function stepOf(map: ModbusMap, write: Write, zone: TimeZone): Step {
  const { point, place, raw, mask } = write;
  // In a broadcast a bit may go to a coil of its own.
  const isOwnPlace = place === point.place;
  const { table, address, length } = isOwnPlace ? sentRange(map, point, place) : place;
  const overlay = (background: number): Buffer => {
    const registers = Buffer.alloc(length * 2, background);
    const at = (place.address - address) * 2 + place.skip;
    const old = mask === undefined ? 0n : BigInt(place.coding?.read(registers, at, zone) ?? 0) & ~mask;
    const value = mask === undefined ? raw : old | BigInt(raw ?? 0);
    const { writeCodes } = point.spec;
    if (writeCodes) registers.writeUInt16BE(raw === true ? writeCodes.on : writeCodes.off, at);
    else if (place.coding) place.coding.write(registers, at, value, zone);
    else registers.writeUInt16BE(Number(raw), at);
    return registers;
  };
  const [data, ones] = [overlay(0), overlay(0xff)];
  // The bits that come out the same on either background are the ones that it sets.
  const named = Buffer.from(ones.map((byte, index) => ~(byte ^ data.readUInt8(index))));
  const range = { table, address, length };
  const target = isOwnPlace ? writeRange(point, range) : range;
  return { table, address, length, writes: [write], target, data, named };
}

function mayJoin(map: ModbusMap, step: Step, next: Step): boolean {
  const isSameShift = next.target.address - next.address === step.target.address - step.address;
  if (next.table !== step.table || !isSameShift) return false;
  const [previous, write] = [step.writes.at(-1), next.writes[0]] as [Write, Write];
  const both = hull(step, next);
  const isAtOnce = fitsOneRequest(map, both) && both.length <= map.maxRead(both.table);
  if (overlaps(step, next)) {
    if (setSameBits(step, next)) return false;
    if (isAtOnce && write.point.block && write.point.block === previous.point.block) return true;
    // A device may carry out a request register by register, and stop at one that it refuses.
    const isInOrder = write.place.address >= previous.place.address + previous.place.length - 1;
    return (isInOrder || isSamePlace(write, previous)) && (isAtOnce || both.length === step.length);
  }
  const isPlain = ({ point }: Write): boolean => !point.offLimits && point.spec.writeAddress === undefined;
  const { merge = true } = map.section;
  const follows = next.address === step.address + step.length;
  const suits = merge === 'sameSize' ? write.place.length === previous.place.length : merge;
  return suits && follows && isAtOnce && isPlain(write) && isPlain(previous) && isPlain(step.writes[0] as Write);
}

function isSamePlace({ place: a }: Write, { place: b }: Write): boolean {
  return a.address === b.address && a.length === b.length;
}

function setSameBits(step: Step, next: Step): boolean {
  const shift = (next.address - step.address) * 2;
  return next.named.some((bits, index) => (bits & (step.named[index + shift] ?? 0)) !== 0);
}

function join(step: Step, next: Step): void {
  const both = hull(step, next);
  const combined = (field: 'data' | 'named'): Buffer => {
    const bytes = Buffer.alloc(both.length * 2);
    step[field].copy(bytes, (step.address - both.address) * 2);
    const at = (next.address - both.address) * 2;
    next[field].forEach((byte, index) => (bytes[at + index] = bytes.readUInt8(at + index) | byte));
    return bytes;
  };
  const [data, named, target] = [combined('data'), combined('named'), hull(step.target, next.target)];
  Object.assign(step, both, { data, named, target });
  step.writes.push(...next.writes);
}
