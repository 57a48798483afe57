// Makes a map's rows into points.
import { messageOf } from '../../base/errors';
import { MAX_POINTS } from '../../profile/expand';
import { ProfileError } from '../../profile/faults';
import type { ModbusPointSpec } from '../../protocols/modbus/section';
import { chooseAddressing } from './addresses';
import type { Findings } from './assumptions';
import { type Draft, draftOf } from './draft';
import { meaningOf } from './meaning';
import { pointName, UniqueNames } from './names';
import { Numbers } from './numbers';
import { type Place, placeOf } from './place';
import type { Entry } from './sheet';

const RESERVED = /^\(?(reserved?|not used|unused|spare|резерв|зарезервирован.?|не используется)\)?$/i;
const NUMBER_FIELDS = ['scale', 'gain', 'divisor', 'offset', 'min', 'max'] as const;

export function readPoints(entries: Entry[], findings: Findings): Map<string, ModbusPointSpec> {
  const attempt = <T>(entry: Entry, read: () => T): T[] => {
    try {
      return [read()];
    } catch (error) {
      entry.report.kind = 'fault';
      findings.faults.push({ line: entry.report.line, message: messageOf(error) });
      return [];
    }
  };
  for (const { cells, report } of entries) if (RESERVED.test(cells.name ?? cells.title ?? '')) report.kind = 'reserved';
  const rows = entries.filter(({ report }) => report.kind === 'point');
  const excess = rows[MAX_POINTS];
  if (excess) {
    const message = `A profile may have at most ${MAX_POINTS} points. Remove the rows that are not needed.`;
    throw new ProfileError([{ line: excess.report.line, message }]);
  }
  const drafts = rows.flatMap((entry) => attempt(entry, () => draftOf(entry)));
  const { address, register, offset } = entries[0]?.columns ?? {};
  const addressing = chooseAddressing(
    drafts.map((draft) => draft.address),
    (address ?? register ?? offset)?.heading ?? '',
    findings,
  );
  const numberCells = drafts.flatMap(({ cells }) => NUMBER_FIELDS.flatMap((field) => cells[field] ?? []));
  const numbers = new Numbers(numberCells, findings);

  // Only registers come singly.
  const countsRegisters = drafts.some(({ cells, type }) => cells.length === '1' && !/8|boolean/.test(type?.type ?? ''));
  const places = drafts.flatMap((draft) =>
    attempt(draft, () => ({ draft, place: placeOf(draft, addressing, countsRegisters, findings) })),
  );
  const offsetIsAddress = offsetsAreAddresses(places);
  const names = new UniqueNames();
  const points = new Map<string, ModbusPointSpec>();
  for (const { draft, place } of places) {
    attempt(draft, () => {
      const { name: given, title: description } = draft.cells;
      const original = given ?? description;
      const name = names.take(pointName(original ?? '') || `${place.table}${place.address}`);
      const title = name === given ? (description ?? given) : original;
      const spec = { title, ...place, ...meaningOf(draft, place.table, numbers, findings, offsetIsAddress) };
      // The round trip drops the fields that are undefined.
      points.set(name, JSON.parse(JSON.stringify(spec)) as ModbusPointSpec);
      draft.report.point = name;
    });
  }
  return points;
}

/** Beside a register's number, "offset" may be its address on the wire: the two then keep one distance. */
function offsetsAreAddresses(places: { draft: Draft; place: Place }[]): boolean {
  return [10, 16].some((radix) => {
    const shifts = new Set(
      places.map(({ draft, place }) => (place.address ?? 0) - parseInt(draft.cells.offset ?? '', radix)),
    );
    const isSteady = shifts.size === 1 && !shifts.has(NaN);
    return isSteady && (shifts.has(0) || new Set(places.map(({ place }) => place.address)).size > 1);
  });
}
