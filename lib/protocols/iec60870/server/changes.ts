// Decides which updates of the served values are events.
import type { Served } from '../../../operations/served-values';
import type { Element } from '../asdu/elements';
import { isMeasured } from '../asdu/types';
import type { Iec101Map, Iec101Point } from '../map';
import type { LoggedEvent } from './event-log';
import { elementOf, type ServedObject } from './served-object';

/** What the last event of an object said. */
export interface Reported extends Element {
  value: Served['value'];
  timeTag: Served['timeTag'];
}

/** Whether a number has moved too little from the one that was last reported. */
export type Deadband = (name: string, last: number, value: number) => boolean;

export class Changes {
  private readonly objects = new Map<Iec101Point, ServedObject>();

  /** `reported` is by an object's meaning, and may come from before a deploy. */
  constructor(
    map: Iec101Map,
    objects: readonly ServedObject[],
    private readonly reported: Map<string, Reported>,
    private readonly isWithin: Deadband,
  ) {
    for (const object of objects) {
      const source = map.sourceOf(object.point);
      if (source === 'interrogation' || source === 'spontaneous') this.objects.set(object.point, object);
    }
  }

  /** A first value is no change, and an interrogation will bring it. Clients that are there have had theirs. */
  eventFor(point: Iec101Point, served: Served, hasClients: boolean): LoggedEvent | undefined {
    const object = this.objects.get(point);
    if (!object) return undefined;
    const { value, timeTag, timestamp } = served;
    const { raw, qualifier } = elementOf(object, served);
    const last = this.reported.get(object.meaning);
    const now = { raw, qualifier, value, timeTag };
    if (last && !this.differs(object, last, now)) return undefined;
    this.reported.set(object.meaning, now);
    if (!last && !hasClients && timeTag === undefined && !point.spec.spontaneous) return undefined;
    return { object, raw, qualifier, timestamp: timeTag ?? timestamp, isTimeValid: timeTag !== null };
  }

  /** A client was told this in an answer. If the quality is news, so will be its return to what it was. */
  told({ meaning }: ServedObject, { raw, qualifier }: Element): void {
    if (this.reported.get(meaning)?.qualifier === qualifier) return;
    this.reported.set(meaning, { raw, qualifier, value: null, timeTag: undefined });
  }

  private differs({ kind, point }: ServedObject, last: Reported, now: Reported): boolean {
    if (last.qualifier !== now.qualifier) return true;
    if (!isMeasured(kind) && kind !== 'counter') {
      // A relay that trips twice sends the same state with a new time.
      return last.raw !== now.raw || (typeof now.timeTag === 'number' && now.timeTag !== last.timeTag);
    }
    if (last.raw === now.raw) return false;
    if (typeof last.value !== 'number' || typeof now.value !== 'number') return true;
    return !this.isWithin(point.name, last.value, now.value);
  }
}
