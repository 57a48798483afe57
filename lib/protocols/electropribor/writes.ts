import { requireConfirmation } from '../../operations/actions';
import { badInput } from '../../base/errors';
import { prepareWrites, readOnly, sendInOrder, storableRaw } from '../../operations/writes';
import { type Item, ITEMS } from './section';
import type { ElectropriborMap, ElectropriborPoint, Place } from './map';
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
export function checkWrites(
  map: ElectropriborMap,
  values: Record<string, unknown>,
  { confirmed, broadcast }: { confirmed: boolean; broadcast: boolean },
): Write[] {
  return prepareWrites(map.points, values, confirmed, (point, value) => {
    const { name, place } = point;
    if (!place) throw readOnly(point);
    if (broadcast && !ITEMS[place.item].broadcast) {
      throw badInput(`Only the brightness and the baud rate can be broadcast. Write ${name} at the device’s address.`);
    }
    if (LINE_ITEMS.includes(place.item)) {
      requireConfirmation(confirmed, `Writing ${name} changes how the device is reached`);
    }
    const raw = storableRaw(point, value, (tried) => place.write(Buffer.alloc(ITEMS[place.item].size), tried));
    return { point, place, raw };
  });
}

/** One command for each run of writes to one item, so that none overtakes. */
function planWrites(writes: readonly Write[]): { writes: Write[] }[] {
  const rank = ({ place }: Write): number => LINE_ITEMS.indexOf(place.item);
  const commands: { writes: Write[] }[] = [];
  for (const write of writes.toSorted((a, b) => rank(a) - rank(b))) {
    const last = commands.at(-1);
    if (last?.writes[0]?.place.key === write.place.key) last.writes.push(write);
    else commands.push({ writes: [write] });
  }
  return commands;
}

/** The client's session must be exclusive, as an item may be read first. */
export async function sendWrites(client: ElectropriborClient, writes: Write[]): Promise<void> {
  await sendInOrder(planWrites(writes), (command) => sendItem(client, command.writes));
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
