// Turns ASDUs of process data into named values.
import type { Kind } from '../section';
import type { Iec101Map, Iec101Point } from '../map';
import type { Reading } from '../../../profile/point';
import type { Snapshot } from '../../../profile/point-set';
import type { TimeZone } from '../../../base/time-zone';
import type { Asdu, InformationObject } from '../asdu/asdu';
import { decodeTime } from '../asdu/time-tag';
import { CAUSE, isInterrogated } from '../asdu/types';
import { type ObjectView, readingOf, viewOf } from '../values';

export interface Values extends Snapshot {
  timestamps: Record<string, number | null>;
}

export interface Report extends Values {
  asdu: { type: number; cause: number; commonAddress: number; originatorAddress?: number; objects: ObjectView[] };
}

/** The latest reading of each point of one station, which formulas and status rules draw on. */
export class ProcessImage {
  private readonly latest = new Map<Iec101Point, Reading>();
  /** The points that have come since the present interrogation began. */
  private readonly fresh = new Set<Iec101Point>();

  constructor(
    private readonly map: Iec101Map,
    private readonly zone: TimeZone,
  ) {}

  beginRound(): void {
    this.fresh.clear();
  }

  /** The ASDU with the addresses that the profile knows, cut where an address comes again. */
  partsOf(asdu: Asdu, kind: Kind): Asdu[] {
    const step = asdu.sequence && kind === 'float' ? (this.map.section.floatSequenceStep ?? 1) : 1;
    const parts = [new Map<number, InformationObject>()];
    asdu.objects.forEach((object, index) => {
      const address = object.address + index * (step - 1);
      if (parts.at(-1)?.has(address)) parts.push(new Map());
      parts.at(-1)?.set(address, step === 1 ? object : { ...object, address });
    });
    return parts.map((part) => ({ ...asdu, objects: [...part.values()] }));
  }

  store({ objects }: Asdu, kind: Kind): void {
    for (const object of objects) {
      for (const point of this.map.at(object.address, kind)) {
        this.latest.set(point, readingOf(kind, object, point));
        this.fresh.add(point);
      }
    }
  }

  /** Whether the interrogation has brought all that this ASDU's values depend on, as far as it ever will. */
  hasInputsFor({ objects }: Asdu, kind: Kind): boolean {
    const points = objects.flatMap(({ address }) => this.map.at(address, kind)).flatMap((each) => this.changedBy(each));
    const isAwaited = (point: Iec101Point): boolean =>
      point.spec.address !== undefined && this.map.sourceOf(point) === 'interrogation' && !this.fresh.has(point);
    return !this.map.points.withNeeds(points).some(isAwaited);
  }

  /** The values of an ASDU that has been stored. */
  report({ type, cause, commonAddress, originatorAddress, objects }: Asdu, kind: Kind): Report {
    const now = Date.now();
    const items = objects.map((object) => ({ object, points: this.map.at(object.address, kind) }));
    const own = items.flatMap(({ points }) => points);
    const affected = new Set(own.flatMap((point) => [...this.changedBy(point), ...this.spoiltBy(point, cause)]));
    const snapshot = this.snapshot([...affected]);
    const { payload, quality, units } = snapshot;
    if (kind === 'normalised') {
      for (const { name } of own.filter(({ spec }) => spec.normalisedShare)) delete units[name];
    }
    const timestamps: Values['timestamps'] = {};
    const views = items.map(({ object, points }) => {
      const name = points[0]?.name ?? String(object.address);
      if (points.length === 0) ({ value: payload[name], quality: quality[name] } = readingOf(kind, object));
      const timestamp = object.time ? decodeTime(object.time, this.zone, now) : null;
      const names = [name, ...points.flatMap((point) => this.changedBy(point)).map((point) => point.name)];
      if (object.time) for (const each of names) timestamps[each] = timestamp;
      return viewOf(kind, object, { value: payload[name] ?? null, quality: quality[name] ?? 'good' }, timestamp);
    });
    const originator = originatorAddress ? { originatorAddress } : {};
    return { ...snapshot, timestamps, asdu: { type, cause, commonAddress, ...originator, objects: views } };
  }

  private snapshot(points: Iec101Point[]): Snapshot {
    return this.map.points.snapshot(points, (point) => this.latest.get(point));
  }

  /** The point, and those without an address that are computed from it. */
  private changedBy(point: Iec101Point): Iec101Point[] {
    return [point, ...this.map.dependentsOf(point).filter(({ spec }) => spec.address === undefined)];
  }

  /** Values sent earlier that a status coming by itself makes untrustworthy. A good status revives no old value. */
  private spoiltBy(point: Iec101Point, cause: number): Iec101Point[] {
    if (isInterrogated(cause) || cause === CAUSE.request) return [];
    const judged = this.map.dependentsOf(point).filter((each) => each.spec.status && this.latest.has(each));
    return judged.filter((each) => this.snapshot([each]).quality[each.name] !== 'good');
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
