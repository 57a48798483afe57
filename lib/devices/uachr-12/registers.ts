// What the driver and the simulator both know of the relay, beyond its profile.
import type { Value } from '../../profile/format';
import { type ModbusMap, type ModbusPoint, overlaps, type Place, type Range } from '../../protocols/modbus/map';
import type { Raw } from '../../profile/point';
import { TimeZone } from '../../base/time-zone';

export const CLOCK = 0x1c;
export const PASSWORD = 0x102;
export const BUFFER_COMMAND = 0x104;
export const ACTIVE_GROUP = 0x105;
export const SERVICE = 0x106;
export const BUFFER_GROUP = 0x120;
export const BUFFER_STATUS = 0x13f;
/** One setting group, as the buffer shows it. */
export const BUFFER: Range = { table: 'holding', address: 0x121, length: 30 };
export const RESERVED: Range = { table: 'holding', address: 0x133, length: 11 };

/** A group's number is added to these two keys. */
export const LOAD_KEY = 0x7200;
export const STORE_KEY = 0x7700;
export const STOP_KEY = 0x4944;
export const START_KEY = 0x4e45;

/** The relay ignores a write of this word. */
export const NOT_A_NUMBER = 0xffff;

/** Group 0 is the test group, which is lost with the power. */
export const GROUPS = { min: 0, max: 8 };
export const CLOCK_EPOCH_MS = Date.UTC(2000, 0);

/** The limits of the voltage settings, in per cent of the nominal 100 or 380 V. */
const VOLTAGE_LIMITS: Partial<Record<string, [number, number]>> = {
  ufls2StartVoltage: [50, 110],
  uvlsVoltage: [50, 100],
  reclosingVoltage: [70, 100],
};
/** Codings ask for a zone, though a group holds no dates. */
const ANY_ZONE = new TimeZone('UTC');

export type Setting = ModbusPoint & { place: Place };

export function settingsOf(map: ModbusMap): Setting[] {
  return map.points.all.filter((point): point is Setting =>
    Boolean(point.spec.writable && point.place && overlaps(point.place, BUFFER)),
  );
}

export function limitsOf({ name, spec }: ModbusPoint, nominalVoltage: number): { min: number; max: number } {
  const percent = VOLTAGE_LIMITS[name];
  if (!percent) return { min: spec.min ?? -Infinity, max: spec.max ?? Infinity };
  return { min: (nominalVoltage * percent[0]) / 100, max: (nominalVoltage * percent[1]) / 100 };
}

export function valueIn(group: Buffer, point: Setting): Value {
  return point.interpret(point.place.coding?.read(group, offsetOf(point.place), ANY_ZONE) ?? null).value;
}

export function putIn(group: Buffer, place: Place, raw: Raw): void {
  place.coding?.write(group, offsetOf(place), raw, ANY_ZONE);
}

export function offsetOf({ address }: Range): number {
  return (address - BUFFER.address) * 2;
}

/** Each half of the eight digits is a number of its own, and the low half goes first. */
export function passwordWords(password: string): number[] {
  return [Number(password.slice(4)), Number(password.slice(0, 4))];
}
