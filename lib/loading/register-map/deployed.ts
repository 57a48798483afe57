// A map that a flow names as its profile. It may have been deployed when maps were read by their headings alone, and
// must go on loading, with the same names. So it is read both ways.
import { isEmpty } from '../../base/input';
import { fifteenDigits } from '../../profile/scaling';
import type { ModbusPointSpec } from '../../protocols/modbus/section';
import { FIRST_OPTIONS, type MapFault } from './assumptions';
import { readHeadings } from './headings';
import { type ImportedMap, importRegisterMap } from './import';
import { withoutUndefined } from './points';

/** It is part of the default topic, so it can't follow the file's name. */
const ID = 'register-map';
const MAX_WARNINGS = 20;
/** After one of these answers the user expects other names, or other access. */
const NEW_START = /^(id|headings|sheet)=|^column:.*=(name|title|access|readOnly|writeFunction)$/i;

/** Never throws. The profile's `warnings` have the questions that did not stop it from loading. */
export function loadRegisterMap(
  input: Buffer | string,
  settings: Record<string, unknown> = {},
  fileName?: string,
): ImportedMap {
  const given = Object.entries(settings).filter(([, value]) => !isEmpty(value));
  const first = given.filter(([option]) => Object.hasOwn(FIRST_OPTIONS, option));
  const startsAnew = given.some((setting) => NEW_START.test(setting.join('=')));
  const before = startsAnew
    ? undefined
    : importRegisterMap(input, Object.fromEntries(first), { id: ID, thorough: false });
  if (!before?.profile) return importRegisterMap(input, settings, { id: ID, fileName });

  const earlier = new Map(before.rows.flatMap(({ line, point }) => (point ? [[line, point] as const] : [])));
  const specs = new Map(Object.entries(before.document.modbus.points ?? {}));
  const now = importRegisterMap(input, settings, {
    id: ID,
    fileName,
    earlier,
    keep: (name, spec) => asBefore(spec, specs.get(name)),
  });
  const points = new Map(Object.entries(now.document.modbus.points ?? {}));
  if (now.profile) {
    const gone = [...earlier].filter(([, point]) => !points.has(point));
    return withWarnings(
      now,
      gone.map(([line, point]) => ({ line, point, message: 'The row is no register, so it is no longer a point.' })),
    );
  }
  // Whoever has given a newer kind of answer is at work on the map, and would not want it to be passed over.
  if (first.length < given.length) return now;
  const moved = [...earlier].flatMap(([line, point]) => {
    const [was, is] = [specs.get(point), points.get(point)].map(
      (spec) => spec && `${spec.table} ${spec.address} ${spec.type ?? ''}`.trim(),
    );
    return is && is !== was
      ? [{ line, point, message: `It is read as ${was} until the other warnings are settled, but looks like ${is}.` }]
      : [];
  });
  return withWarnings({ ...before, assumptions: now.assumptions }, [...moved.slice(0, 1), ...now.faults]);
}

/** Whether a file has a map's headings, or loads as one with these settings. */
export function isMeantAsMap(input: Buffer, settings: Record<string, unknown>): boolean {
  const hasHeadings = importRegisterMap(input).rows.some(({ cells }) => readHeadings(cells, true));
  return hasHeadings || importRegisterMap(input, settings).profile !== undefined;
}

function withWarnings(map: ImportedMap, warnings: MapFault[]): ImportedMap {
  map.profile?.warnings.push(...warnings.slice(0, MAX_WARNINGS));
  return map;
}

/** Wrong numbers are corrected. What was right stays as flows know it, and nothing becomes writable by an upgrade. */
function asBefore(spec: ModbusPointSpec, before: ModbusPointSpec | undefined): ModbusPointSpec {
  if (!before) return spec;
  const { scale, unit, min, max, writable, role } = before;
  const step = Number(/^[\d.]+/.exec(unit?.replace(',', '.') ?? '')?.[0]);
  // 5 of "10mA" is 50 mA.
  const wasInSteps = step !== 1 && fifteenDigits(Number(scale ?? 1) * step) === spec.scale;
  const access = writable ? {} : { writable, role, min, max };
  return withoutUndefined({ ...spec, ...access, ...(wasInSteps && { scale, unit, min, max }) });
}
