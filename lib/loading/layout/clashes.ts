// Two sources at one address. A device's points may share one, as views of a value; a layout's would hide each other.
import type { Report } from '../../profile/faults';
import type { Iec101Map } from '../../protocols/iec60870/map';
import type { ModbusMap } from '../../protocols/modbus/map';
import { bitsOf, isPlaced } from '../../protocols/modbus/server/point-bits';
import type { ServedSection } from './report';

export function warnOfClashes({ modbus, iec101 }: { modbus?: ModbusMap; iec101?: Iec101Map }, warn: Report): void {
  /** The first point with a source that has each bit or address. */
  const owners = new Map<string, { name: string; source: string }>();
  const claim = (section: ServedSection, name: string, source: string, places: string[]): void => {
    const other = places.map((place) => owners.get(place)).find((owner) => owner && owner.source !== source);
    for (const place of places) if (!owners.has(place)) owners.set(place, { name, source });
    if (!other) return;
    const message = `It overlaps ${other.name}, which has another source, so a client can’t tell them apart. Move one.`;
    warn([section, 'points', name, 'address'], message);
  };
  for (const { points } of modbus?.spans ?? []) {
    for (const point of points.length > 1 ? points.filter(isPlaced) : []) {
      const { name, spec, place, readable } = point;
      if (spec.source === undefined || !readable) continue;
      const bits = [...bitsOf(point)].flatMap((byte, index) =>
        [0, 1, 2, 3, 4, 5, 6, 7].flatMap((bit) =>
          byte & (1 << bit) ? `${place.table} ${place.address * 2 + index}.${bit}` : [],
        ),
      );
      claim('modbus', name, spec.source, bits);
    }
  }
  for (const { name, spec, readable, command, commandAddress } of iec101?.points.all ?? []) {
    const places = [readable ? `object ${spec.address}` : [], command ? `command ${commandAddress}` : []].flat();
    if (spec.source !== undefined) claim('iec101', name, spec.source, places);
  }
}
