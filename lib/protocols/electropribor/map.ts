import { badInput } from '../../base/errors';
import type { CompiledHead } from '../../profile/format';
import { TimeZone } from '../../base/time-zone';
import { type ElectropriborPointSpec, type ElectropriborSection, FIELDS, ITEMS, type Target } from './section';
import type { Report } from '../../profile/faults';
import { Point, type Raw, type RawKind } from '../../profile/point';
import { PointSet } from '../../profile/point-set';
import { codingOf } from '../../profile/register-coding';
import type { Settings } from '../../profile/settings';

/** Where a point lies, and how its raw value is taken from its item's bytes and put into them. */
export interface Place extends Target {
  /** Equal for points that one command carries. */
  key: string;
  size: number;
  rawKind: RawKind;
  read(data: Buffer): Raw;
  write(data: Buffer, raw: Raw): void;
}

export class ElectropriborPoint extends Point<ElectropriborPointSpec> {
  constructor(
    name: string,
    spec: ElectropriborPointSpec,
    readonly index: number,
    /** Absent for a point that is only a formula. */
    readonly place: Place | undefined,
  ) {
    const writeOnly = place && ITEMS[place.item].read === undefined;
    super(name, writeOnly ? { ...spec, writeOnly } : spec, place?.rawKind ?? { kind: 'float64' });
  }
}

/** A profile's Electropribor section, compiled. */
export class ElectropriborMap {
  readonly points: PointSet<ElectropriborPoint>;

  constructor(
    readonly section: ElectropriborSection,
    settings: Settings,
    report: Report,
  ) {
    const reportPoint: Report = (path, message) => report(['points', ...path], message);
    const points = Object.entries(section.points).map(([name, spec], index) => {
      const place = placeOf(spec, section, (path, message) => reportPoint([name, ...path], message));
      return new ElectropriborPoint(name, spec, index, place);
    });
    this.points = new PointSet(points, settings, reportPoint);
  }
}

export function keyOf({ item, parameter }: Target): string {
  return `${item}/${parameter}`;
}

/** The codings ask for a zone, which no field here has a use for. */
const NO_ZONE = new TimeZone('UTC');

function placeOf(spec: ElectropriborPointSpec, section: ElectropriborSection, report: Report): Place | undefined {
  const { field, parameter } = spec;
  if (field === undefined && spec.formula !== undefined && !/\braw\b/.test(spec.formula)) return undefined;
  if (field === undefined) return void report([], `It needs a field: ${Object.keys(FIELDS).join(', ')}.`);
  const { item, at, ...codingSpec } = FIELDS[field];
  const { numbered = false, write } = ITEMS[item];
  if (numbered && parameter === undefined) report([], 'It needs a parameter: the number on the wire.');
  if (!numbered && parameter !== undefined) report(['parameter'], `A device has one ${field}. Remove parameter.`);
  if (spec.writable && write === undefined) report(['writable'], `No command writes a ${field}. Remove writable.`);
  if (spec.role === 'password') report(['role'], 'This protocol has no passwords, and hides no frames. Remove role.');
  const { order = 'DCBA', encoding = 'windows-1251' } = section;
  const { coding } = codingOf({ ...codingSpec, encoding }, order);
  return {
    item,
    parameter,
    key: keyOf({ item, parameter }),
    size: coding.size,
    rawKind: coding.rawKind,
    read: (data) => coding.read(data, at, NO_ZONE),
    write: (data, raw) => coding.write(data, at, raw, NO_ZONE),
  };
}

/** What this protocol sees of a profile. */
export interface ElectropriborProfile extends CompiledHead {
  electropribor?: ElectropriborMap;
}

export function electropriborMapOf(profile: ElectropriborProfile): ElectropriborMap {
  if (profile.electropribor) return profile.electropribor;
  throw badInput(`The profile ${profile.id} has no Electropribor points. Choose another.`);
}
