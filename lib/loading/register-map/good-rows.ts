// Compiles a map's points, and sets aside those that the profile can't hold.
import { type Fault, ProfileError } from '../../profile/faults';
import type { ProfileHead } from '../../profile/format';
import { overlaps } from '../../protocols/modbus/map';
import type { ModbusPointSpec, ModbusSection } from '../../protocols/modbus/section';
import { compileProfile, type Profile } from '../compile';
import type { RowReport } from './sheet';

export type MapDocument = ProfileHead & { modbus: ModbusSection };

/** The compiler stops at its first kind of fault, so the rest show only once those points are gone. */
const MAX_ROUNDS = 6;

type Clash = Fault & { other?: string };

/** Takes the faulty points out of `document`, and adds to `faults`. Gives nothing if no sound profile is left. */
export function compileGoodRows(document: MapDocument, rows: RowReport[], faults: Fault[]): Profile | undefined {
  const rowOf = new Map(rows.map((row) => [row.point, row]));
  rowOf.delete(undefined);
  const lineOf = (point: string): number | undefined => rowOf.get(point)?.line;
  const { points = {} } = document.modbus;
  for (let round = 0; round < MAX_ROUNDS && Object.keys(points).length > 0; round++) {
    let found: Clash[];
    try {
      const profile = compileProfile({ data: document, lineOf: (path) => lineOf(String(path[2])) });
      found = overlapFaults(profile, lineOf);
      if (found.length === 0) return profile;
    } catch (error) {
      if (!(error instanceof ProfileError)) throw error;
      found = error.faults;
    }
    for (const { other, ...fault } of found) {
      faults.push(fault);
      for (const row of [rowOf.get(fault.point), rowOf.get(other)]) {
        if (row?.point === undefined) continue;
        delete points[row.point];
        Object.assign(row, { kind: 'fault', point: undefined });
      }
    }
    if (found.some(({ point }) => point === undefined)) break;
  }
  return undefined;
}

/** Values that share registers mean a wrong type, or addresses that were misread. */
function overlapFaults({ modbus }: Profile, lineOf: (point: string) => number | undefined): Clash[] {
  return (modbus?.spans ?? []).flatMap(({ points }) =>
    points.flatMap(({ name, place, spec }, index): Clash[] => {
      const before = points[index - 1];
      if (!place || !before?.place) return [];
      const kindOf = ({ address, type, bit, byte, scale, role }: ModbusPointSpec): string =>
        [address, type, bit, byte, scale, role].join();
      if (kindOf(spec) === kindOf(before.spec)) {
        return [
          {
            line: lineOf(name),
            point: name,
            message: `It is the same register as ${before.name}. Check the address and the table.`,
          },
        ];
      }
      if (spec.bit !== undefined || !overlaps(place, before.place) || place.address === before.place.address) return [];
      // Either row may be the wrong one.
      const message = `It begins inside ${before.name}, which takes ${before.place.length} registers. Check the types and addresses.`;
      return [{ line: lineOf(name), point: name, message, other: before.name }];
    }),
  );
}
