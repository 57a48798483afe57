// Makes a map's rows into points.
import { messageOf } from '../../base/errors';
import { MAX_POINTS } from '../../profile/expand';
import { ProfileError } from '../../profile/faults';
import type { ModbusPointSpec } from '../../protocols/modbus/section';
import { chooseAddressing } from './addresses';
import { type Choice, type Findings, questionFault, WrongChoice } from './assumptions';
import { type Draft, draftOf } from './draft';
import { meaningOf } from './meaning';
import { isInOtherScript, pointName, UniqueNames } from './names';
import { Numbers } from './numbers';
import { type Place, placeOf } from './place';
import { type Entry, isReserved } from './sheet';

const NUMBER_FIELDS = ['scale', 'gain', 'divisor', 'offset', 'min', 'max'] as const;

/** `kept` holds the names that some lines must keep. */
export function readPoints(
  entries: Entry[],
  findings: Findings,
  kept: ReadonlyMap<number, string> = new Map(),
): Map<string, ModbusPointSpec> {
  const attempt = <T>(entry: Entry, read: () => T): T[] => {
    try {
      if (entry.fault) throw new Error(entry.fault);
      return [read()];
    } catch (error) {
      entry.report.kind = 'fault';
      const { line } = entry.report;
      findings.faults.push(
        error instanceof WrongChoice
          ? questionFault(error.option, [error.choice], { line, reason: error.reason, skippable: true })
          : { line, message: messageOf(error) },
      );
      return [];
    }
  };
  for (const entry of entries.filter(isReserved))
    entry.report.kind = kept.has(entry.report.line) ? 'point' : 'reserved';
  const rows = entries.filter(({ report }) => report.kind === 'point');
  const excess = rows[MAX_POINTS];
  if (excess) {
    const message = `A profile may have at most ${MAX_POINTS} points. Remove the rows that are not needed.`;
    throw new ProfileError([{ line: excess.report.line, message }]);
  }
  const drafts = rows.flatMap((entry) => attempt(entry, () => draftOf(entry)));
  const addressingOf = addressingFor(drafts, entries, findings);
  const numberCells = drafts.flatMap(({ cells }) => NUMBER_FIELDS.flatMap((field) => cells[field] ?? []));
  const numbers = new Numbers(numberCells, findings);

  // Only registers come singly.
  const countsRegisters = drafts.some(({ cells, type }) => cells.length === '1' && !/8|boolean/.test(type?.type ?? ''));
  const places = drafts.flatMap((draft) =>
    attempt(draft, () => ({ draft, place: placeOf(draft, addressingOf(draft), countsRegisters, findings) })),
  );
  const offsetIsAddress = offsetsAreAddresses(places);
  const names = new UniqueNames();
  for (const name of kept.values()) names.take(name);
  const points = new Map<string, ModbusPointSpec>();
  for (const { draft, place } of places) {
    attempt(draft, () => {
      const { name: given, title: description } = draft.cells;
      const original = given ?? description;
      const name = kept.get(draft.report.line) ?? names.take(nameOf(original ?? '', place, findings));
      const title = name === given ? (description ?? given) : original;
      const spec = { title, ...place, ...meaningOf(draft, place.table, numbers, findings, offsetIsAddress) };
      points.set(name, withoutUndefined(spec));
      draft.report.point = name;
    });
  }
  return points;
}

export function withoutUndefined(spec: ModbusPointSpec): ModbusPointSpec {
  return JSON.parse(JSON.stringify(spec)) as ModbusPointSpec;
}

/** The rows whose own cells leave it open count in one way. */
function addressingFor(drafts: Draft[], entries: Entry[], findings: Findings): (draft: Draft) => Choice<'addressing'> {
  const chosen = findings.chosen('addressing');
  const open = drafts.filter((draft) => chosen ?? !draft.addressing);
  const settled = drafts[0]?.addressing;
  const { address, register, offset } = (findings.thorough ? open : entries)[0]?.columns ?? {};
  const isSunSpec = drafts.some(({ cells }) => /sunspec|\bsuns\b|_sf$/i.test(cells.name ?? cells.title ?? ''));
  const heading = (address ?? register ?? offset)?.heading ?? '';
  const cells = open.map((draft) => draft.address);
  const addressing =
    settled && open.length === 0
      ? findings.assume('addressing', settled)
      : chooseAddressing(cells, heading, isSunSpec, findings);
  const doubt = open[0]?.countingDoubt;
  if (doubt && addressing === 'decimal') findings.assume('addressing', addressing, doubt);
  return (draft) => chosen ?? draft.addressing ?? addressing;
}

/** Where Latin letters can't tell the rows apart, their places do. */
function nameOf(text: string, { table, address, bit, byte }: Place, findings: Findings): string {
  const name = pointName(text);
  if (!findings.thorough) return name || `${table}${address}`;
  if (name && !isInOtherScript(text)) return name;
  return `${table}${address}${bit === undefined ? '' : `Bit${bit}`}${byte === 'high' ? 'High' : ''}`;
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
