import { requireConfirmation } from '../../operations/actions';
import { badInput, messageOf } from '../../base/errors';
import { partlyWritten } from '../../operations/writes';
import { type Item, ITEMS } from './section';
import type { ElectropriborMap, ElectropriborPoint, Place } from './map';
import type { Value } from '../../profile/format';
import type { Raw } from '../../profile/point';
import type { ElectropriborClient } from './client';

export interface Write {
  point: ElectropriborPoint;
  place: Place;
  raw: Raw;
}

/** These go after all else, and in this order: a device at another speed hears nothing more. */
const LINE_ITEMS: readonly Item[] = ['address', 'speed'];

/** Checks every value, and sends nothing. */
export function prepareWrites(
  map: ElectropriborMap,
  values: Record<string, unknown>,
  { confirmed, broadcast }: { confirmed: boolean; broadcast: boolean },
): Write[] {
  if (Object.keys(values).length === 0) throw badInput('A write needs a payload like {point: value}.');
  return Object.entries(values).map(([name, value]) => {
    const point = map.points.get(name);
    const { place, spec } = point;
    if (!place || !spec.writable) throw badInput(`${name} is read-only.`);
    if (broadcast && !ITEMS[place.item].broadcast) {
      throw badInput(`Only the brightness and the baud rate can be broadcast. Write ${name} at the device’s address.`);
    }
    if (LINE_ITEMS.includes(place.item))
      requireConfirmation(confirmed, `Writing ${name} changes how the device is reached`);
    if (point.needsConfirmation) requireConfirmation(confirmed, `Writing ${name} can not be undone`);
    const raw = point.toRaw(value);
    try {
      place.write(Buffer.alloc(ITEMS[place.item].size), raw);
    } catch (error) {
      throw badInput(`${name}: ${messageOf(error)}`);
    }
    return { point, place, raw };
  });
}

/** The values as the device will hold them, after rounding. */
export function valuesOf(writes: Write[]): Record<string, Value> {
  return Object.fromEntries(writes.map(({ point, raw }) => [point.name, point.interpret(raw).value]));
}

/** One command for each item. The client's session must be exclusive, as an item may be read first. */
export async function sendWrites(client: ElectropriborClient, writes: Write[]): Promise<void> {
  const rank = ({ place }: Write): number => LINE_ITEMS.indexOf(place.item);
  const keys = new Set(writes.toSorted((a, b) => rank(a) - rank(b)).map(({ place }) => place.key));
  const groups = [...keys].map((key) => writes.filter(({ place }) => place.key === key));
  for (const [index, group] of groups.entries()) {
    try {
      await sendItem(client, group);
    } catch (error) {
      throw partlyWritten(error, groups, index);
    }
  }
}

async function sendItem(client: ElectropriborClient, writes: Write[]): Promise<void> {
  const target = (writes[0] as Write).place;
  const { size } = ITEMS[target.item];
  // Two points may be views of one field.
  const sizes = new Map(writes.map(({ point, place }) => [point.spec.field, place.size]));
  const isWhole = [...sizes.values()].reduce((sum, each) => sum + each) === size;
  const data = isWhole ? Buffer.alloc(size) : Buffer.from(await client.read(target));
  for (const { place, raw } of writes) place.write(data, raw);
  await client.write(target, data);
}
