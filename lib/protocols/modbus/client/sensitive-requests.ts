// The requests that mean more to a device than their function shows, going by its profile.
import type { DeviceState } from '../../../line/device-state';
import { rangesOf } from '../frames/pdu';
import { type ModbusMap, type ModbusPoint, overlaps, writeRange } from '../map';

type Test = (request: Buffer) => boolean;

export interface SensitiveRequests {
  holdsPassword: Test;
  /** It reads a flag that tells of changed values, and may clear when read. */
  readsChangeFlag: Test;
  readsVolatile: Test;
  /** It touches a point that gives others their meaning, such as a unit. */
  touchesSetting: Test;
}

const byMap = new WeakMap<ModbusMap, SensitiveRequests>();
/** By the profile's id, so that deploys add nothing. */
const byDevice = new WeakMap<DeviceState, Map<string | undefined, SensitiveRequests>>();

export function sensitiveRequests(map: ModbusMap): SensitiveRequests {
  const touching = (matches: (point: ModbusPoint) => unknown): Test => {
    const points = map.points.all.filter(matches);
    const ranges = points.flatMap((point) => (point.place ? [point.place, writeRange(point, point.place)] : []));
    return (request) => ranges.length > 0 && rangesOf(request).some((a) => ranges.some((b) => overlaps(a, b)));
  };
  const known = byMap.get(map) ?? {
    holdsPassword: touching(({ spec }) => spec.role === 'password'),
    readsChangeFlag: touching(({ name }) => map.changeFlags.has(name)),
    readsVolatile: touching(({ spec }) => spec.volatile),
    touchesSetting: touching((point) => point.spec.writable && map.points.isNeeded(point)),
  };
  byMap.set(map, known);
  return known;
}

/** A node talks to this device by this profile. A bridge, which has none, then knows as much. */
export function noteProfile(device: DeviceState, id: string | undefined, map: ModbusMap): void {
  const profiles = byDevice.get(device) ?? new Map<string | undefined, SensitiveRequests>();
  byDevice.set(device, profiles.set(id, sensitiveRequests(map)));
}

/** Whether it is so by the profile of any node that has talked to the device. */
export function anyProfileSays(device: DeviceState, test: keyof SensitiveRequests, request: Buffer): boolean {
  return [...(byDevice.get(device)?.values() ?? [])].some((known) => known[test](request));
}
