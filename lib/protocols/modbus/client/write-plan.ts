// Which requests a write needs, worked out from the profile alone.
import { badInput } from '../../../base/errors';
import type { TimeZone } from '../../../base/time-zone';
import { isBits, type ModbusMap, type ModbusPoint, overlaps, type Range } from '../map';
import { hull } from '../sent-range';
import { newUnitIdOf, withLineSettingsLast } from './line-settings';
import { isCommand, type Step, stepsOf, type Write } from './write-steps';

export interface PlannedWrite extends Step {
  /** How the bits that no write names are kept: by function 22, or by reading this range first. Else they are 0. */
  keep: 'mask' | Range | undefined;
  /** What follows goes to this unit. */
  newUnitId: number | undefined;
}

/** Throws BAD_INPUT for a write that can't be carried out whole, or not without changing something else. */
export function planWrites(
  map: ModbusMap,
  writes: readonly Write[],
  { zone, broadcast }: { zone: TimeZone; broadcast: boolean },
): PlannedWrite[] {
  const placed = broadcast ? writes.map(forBroadcast) : writes;
  // No spread: V8 would give each step a shape of its own, which every later use of it pays for.
  return withLineSettingsLast(map, placed, (some) => stepsOf(map, some, zone)).map((step) =>
    Object.assign(step, {
      keep: keepOf(map, step, broadcast),
      newUnitId: broadcast ? undefined : newUnitIdOf(map, step),
    }),
  );
}

/** The registers to send, given those of the `keep` range as the device holds them. */
export function withKeptBits({ address, data, named }: Step, read: Range, registers: Buffer): Buffer {
  const at = (address - read.address) * 2;
  return Buffer.from(data.map((byte, index) => byte | (registers.readUInt8(at + index) & ~named.readUInt8(index))));
}

function forBroadcast(write: Write): Write {
  const address = write.point.spec.broadcastCoil;
  if (address === undefined) return write;
  return { ...write, place: { table: 'coil', address, length: 1, coding: undefined, skip: 0 } };
}

function keepOf(map: ModbusMap, step: Step, broadcast: boolean): PlannedWrite['keep'] {
  if (step.named.every((bits) => bits === 0xff)) return undefined;
  const points = step.writes.map(({ point }) => point);
  const neighbours = [...new Set(points.map(({ span }) => span))]
    .flatMap((span) => span?.points ?? [])
    .filter(({ place }) => place && overlaps(place, step));
  // A register of nothing but commands holds no state, and often can't be read.
  if (neighbours.every(isCommand)) return undefined;
  if (step.length === 1 && !isBits(step.table) && map.section.functions?.includes(22)) return 'mask';

  const names = points.map(({ name }) => name).join(', ');
  const shares = `${names} shares its ${points.some(({ block }) => block) ? 'block' : 'register'}`;
  if (broadcast) throw badInput(`${shares}, which a broadcast can't read first. Use the unit's id.`);
  const unreadable = neighbours.find((point) => isLostByReading(point, step));
  if (unreadable) {
    throw badInput(`${shares} with ${unreadable.name}, which can't be read. Give both, one straight after the other.`);
  }
  const { table, address, length } = step;
  return points.reduce<Range>((range, { block }) => (block ? hull(range, block) : range), { table, address, length });
}

/** A write-only setting that goes out with the step, though the step has no value for it. */
function isLostByReading(point: ModbusPoint, step: Step): boolean {
  const isElsewhere = point.spec.writeAddress !== step.writes[0]?.point.spec.writeAddress && !point.block;
  const isNamed = (): boolean => step.writes.some((write) => write.point === point);
  return point.spec.writeOnly === true && !isCommand(point) && !isElsewhere && !isNamed();
}
