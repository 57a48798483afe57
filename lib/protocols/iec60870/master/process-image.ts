// SerialQueue ASDUs of process data into named values.
import { badInput } from '../../../base/errors';
import type { Kind } from '../section';
import type { Iec101Map, Iec101Point } from '../map';
import { missing, type Reading } from '../../../profile/point';
import type { Snapshot } from '../../../profile/point-set';
import type { TimeZone } from '../../../base/time-zone';
import type { Asdu, InformationObject } from '../asdu/asdu';
import { decodeTime } from '../asdu/time-tag';
import { type ObjectView, readingOf, viewOf } from '../values';

export interface Values extends Snapshot {
  timestamps: Record<string, number | null>;
}

export interface Report extends Values {
  asdu: { type: number; cause: number; commonAddress: number; objects: ObjectView[] };
}

/** The points that a node or a read asks for. */
export class Selection {
  readonly points: Iec101Point[];
  /** Those asked for by number, which no point of the profile has. */
  readonly addresses: number[] = [];
  /** Nothing was named, so whatever the station sends is wanted, except points with `poll: false`. */
  readonly isOpen: boolean;
  private readonly names: Set<string>;

  constructor(map: Iec101Map, names: readonly string[] | undefined, maxAddress: number) {
    const named = names?.flatMap((name) => {
      if (!/^(\d+|0x[\da-f]+)$/i.test(name)) return [name];
      const address = Number(name);
      if (address > maxAddress) throw badInput(`The address ${name} is above ${maxAddress}. Check objectAddressSize.`);
      if (map.at(address).length === 0) this.addresses.push(address);
      return map.at(address).map((point) => point.name);
    });
    this.points = map.points.select(named);
    this.isOpen = !names;
    this.names = new Set([...this.points.map(({ name }) => name), ...this.addresses.map(String)]);
  }

  has(name: string): boolean {
    return this.names.has(name) || (this.isOpen && /^\d/.test(name));
  }
}

/** The latest reading of each point, which formulas and status rules draw on. */
export class ProcessImage {
  private readonly latest = new Map<Iec101Point, Reading>();
  /** The points without an address that are computed from each point. */
  private readonly computedFrom = new Map<Iec101Point, Iec101Point[]>();

  constructor(
    private readonly map: Iec101Map,
    private readonly zone: TimeZone,
  ) {
    for (const point of map.points.all.filter(({ spec }) => spec.address === undefined)) {
      for (const input of map.points.withNeeds([point]).slice(1)) {
        this.computedFrom.set(input, [...(this.computedFrom.get(input) ?? []), point]);
      }
    }
  }

  /** After an outage nothing that was known can be trusted. */
  clear(): void {
    this.latest.clear();
  }

  /** One report, or several where an address comes again. */
  update(asdu: Asdu, kind: Kind): Report[] {
    const reports: Report[] = [];
    const part = new Map<number, InformationObject>();
    for (const object of asdu.objects) {
      if (part.has(object.address)) {
        reports.push(this.report(asdu, kind, [...part.values()]));
        part.clear();
      }
      part.set(object.address, object);
    }
    return [...reports, this.report(asdu, kind, [...part.values()])];
  }

  private changedBy(point: Iec101Point): Iec101Point[] {
    return [point, ...(this.computedFrom.get(point) ?? [])];
  }

  private report({ type, cause, commonAddress }: Asdu, kind: Kind, objects: InformationObject[]): Report {
    const now = Date.now();
    const items = objects.map((object) => ({ object, points: this.map.at(object.address, kind) }));
    const affected = new Set<Iec101Point>();
    for (const { object, points } of items) {
      for (const point of points) {
        this.latest.set(point, readingOf(kind, object, point));
        for (const each of this.changedBy(point)) affected.add(each);
      }
    }
    const snapshot = this.map.points.snapshot([...affected], (point) => this.latest.get(point));
    const { payload, quality } = snapshot;
    const timestamps: Values['timestamps'] = {};
    const views = items.map(({ object, points }) => {
      const name = points[0]?.name ?? String(object.address);
      if (points.length === 0) ({ value: payload[name], quality: quality[name] } = readingOf(kind, object));
      const timestamp = object.time ? decodeTime(object.time, this.zone, now) : null;
      const names = [name, ...points.flatMap((point) => this.changedBy(point)).map((point) => point.name)];
      if (object.time) for (const each of names) timestamps[each] = timestamp;
      return viewOf(kind, object, { value: payload[name] ?? null, quality: quality[name] ?? 'good' }, timestamp);
    });
    return { ...snapshot, timestamps, asdu: { type, cause, commonAddress, objects: views } };
  }
}

export function noValues(): Values {
  return { payload: {}, quality: {}, units: {}, timestamps: {} };
}

export function copyValue(from: Values, name: string, to: Values, as = name): void {
  to.payload[as] = from.payload[name] ?? null;
  to.quality[as] = from.quality[name] ?? 'good';
  const [unit, timestamp] = [from.units[name], from.timestamps[name]];
  if (typeof unit === 'string') to.units[as] = unit;
  if (typeof timestamp === 'number' || timestamp === null) to.timestamps[as] = timestamp;
  else delete to.timestamps[as];
}

/** The values of one read, gathered from several reports. */
export class Gathering {
  readonly values = noValues();
  private readonly kinds = new Map<string, Kind>();

  constructor(private readonly selection: Selection) {}

  add(report: Report, kind: Kind): void {
    for (const name of Object.keys(report.payload).filter((each) => this.selection.has(each))) {
      if (/^\d/.test(name) && !this.kinds.has(name)) this.kinds.set(name, kind);
      // Two types may use one address, and neither may overwrite the other.
      copyValue(report, name, this.values, (this.kinds.get(name) ?? kind) === kind ? name : `${name}:${kind}`);
    }
  }

  /** Marks a value that did not come. */
  lack(name: string, quality: string, unit?: string): void {
    if (Object.hasOwn(this.values.payload, name)) return;
    ({ value: this.values.payload[name], quality: this.values.quality[name] } = missing(quality));
    if (unit) this.values.units[name] = unit;
  }
}
