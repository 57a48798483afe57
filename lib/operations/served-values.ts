// The values that a server holds for its clients, and whether each can be trusted.
import { messageOf } from '../base/errors';
import { parseNumber } from '../base/input';
import type { Value } from '../profile/format';
import type { Point, Raw } from '../profile/point';
import type { PointSet } from '../profile/point-set';
import { servedRaw } from '../profile/served-raw';
import { unitsAgree } from '../profile/units';

/** The time in which a device answers without a break. Its readings can be trusted until it ends. */
export interface Spell {
  /** The same in all spells of one device, also across a deploy. */
  readonly device: string;
  readonly ended: boolean;
}

/** Where the values of one message came from. */
export interface Feed {
  topic: string;
  spell: Spell | undefined;
  /** When they were read. */
  timestamp: number;
}

export interface FedValue {
  value: Value;
  quality: string;
  unit?: string;
  /** The device's own time tag; null if it marked that invalid. */
  timeTag?: number | null;
}

export interface Served {
  /** The last that the point could hold, also once it is no longer trusted. Null before the first. */
  readonly value: Value;
  readonly raw: Raw;
  readonly trusted: boolean;
  /** The device's, or `unread`, `offline`, `stale`, or for a value that does not fit `overflow` or `invalid`. */
  readonly quality: string;
  /** The time of the last reading, or of the loss of trust. */
  readonly timestamp: number;
  readonly timeTag: number | null | undefined;
  readonly feed: Feed | undefined;
  /** Its source's unit, if that is not its own. */
  readonly otherUnit: string | undefined;
}

export interface ServedOptions<P> {
  /** 0 for never. */
  staleAfterMs: number;
  /** Throws for a value that the point can't hold. */
  encode?: (point: P, value: Value) => Raw;
  /** Called once for each point that is fed wrongly. */
  warn(message: string): void;
}

interface Slot<P> extends Writable<Served> {
  readonly point: P;
  readonly source: Source;
  /** The points that serve its quality. */
  readonly flags: Slot<P>[];
  /** By `performance.now()`: when its reading came, and when that goes stale. */
  takenAt: number;
  staleAt: number;
  warned: boolean;
}
type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Without a topic, it takes that name from any. */
export interface Source {
  topic: string | undefined;
  name: string;
}

/** Any other quality beside a value is a warning, as a device node sends null for what it does not trust. */
const UNTRUSTED = /^(?:bad|uncertain|(?:invalid|overflow|notTopical|blocked|offline|stale|unknownCode|partial)$)/i;
/** Not trusted, though IEC 104 does not call them invalid. So they must give way to anything graver. */
const DOUBTFUL = ['notTopical', 'blocked'];
/** An older reading is dropped for this long after a newer one. If only older ones follow, their clock was put back. */
const REORDER_MS = 60_000;
/** All points are looked through for stale ones, so not more often than this. */
const STALE_CHECK_MS = 20;

export function sourceOf({ name, spec: { source = name } }: Pick<Point, 'name' | 'spec'>): Source {
  const cut = source.lastIndexOf('/');
  return { topic: cut < 0 ? undefined : source.slice(0, cut), name: source.slice(cut + 1) };
}

/** A time that is yet to come shows a wrong clock, and says nothing of the order. */
function isOvertaken({ topic, timestamp }: Feed, present: Feed | undefined): boolean {
  return present?.topic === topic && timestamp < present.timestamp && present.timestamp <= Date.now();
}

function isTrusted(quality: string, { spec }: Point): boolean {
  // A code without a meaning would pass for a value, except at a point that has such codes itself.
  return quality === 'good' || !UNTRUSTED.test(quality) || (quality === 'unknownCode' && spec.otherCodes === true);
}

export class ServedValues<P extends Point> {
  /** Hears of each reading that a point takes, changed or not, and of each loss of trust. */
  onUpdate: (point: P, served: Served) => void = () => undefined;
  private readonly slots = new Map<P, Slot<P>>();
  /** By the source's point name, then by its topic. */
  private readonly takers = new Map<string, Map<string | undefined, Slot<P>[]>>();
  private timer: NodeJS.Timeout | undefined;
  private checkAt = Infinity;

  constructor(
    readonly points: PointSet<P>,
    private readonly options: ServedOptions<P>,
  ) {
    const blank = { value: null, raw: null, trusted: false, quality: 'unread', timestamp: Date.now() };
    for (const point of points.all) {
      const rest = {
        timeTag: undefined,
        feed: undefined,
        otherUnit: undefined,
        takenAt: 0,
        staleAt: Infinity,
        warned: false,
      };
      this.slots.set(point, { point, source: sourceOf(point), flags: [], ...blank, ...rest });
    }
    for (const slot of this.slots.values()) {
      const { qualityOf } = slot.point.spec;
      if (qualityOf !== undefined) this.slotOf(points.get(qualityOf)).flags.push(slot);
      else if (slot.point.readable) this.takersOf(slot.source).push(slot);
    }
    for (const slot of this.slots.values()) if (!this.takeConstant(slot)) this.setFlags(slot);
  }

  /** The same object each time. It changes in place, and never between two statements of synchronous code. */
  get(point: P): Served {
    return this.slotOf(point);
  }

  /** Whether some point takes this value. */
  takes(topic: string, name: string): boolean {
    const byTopic = this.takers.get(name);
    return byTopic !== undefined && (byTopic.has(topic) || byTopic.has(undefined));
  }

  take(feed: Feed, name: string, fed: FedValue): void {
    const byTopic = this.takers.get(name);
    for (const slot of byTopic?.get(feed.topic) ?? []) this.renew(slot, feed, fed);
    for (const slot of byTopic?.get(undefined) ?? []) this.renew(slot, feed, fed);
  }

  /** A client's write to a point that the flow owns. It is a setting, so it never goes stale. */
  hold(point: P, value: Value): void {
    const slot = this.slotOf(point);
    slot.staleAt = Infinity;
    this.store(slot, undefined, { value, quality: 'good' });
  }

  /** The device behind these feeds has gone. */
  distrust(isGone: (feed: Feed) => boolean): void {
    for (const slot of this.slots.values()) if (slot.feed && isGone(slot.feed)) this.loseTrust(slot, 'offline');
  }

  close(): void {
    clearTimeout(this.timer);
  }

  private slotOf(point: P): Slot<P> {
    const slot = this.slots.get(point);
    if (!slot) throw new TypeError(`${point.name} is a point of another profile`);
    return slot;
  }

  private takersOf({ topic, name }: Source): Slot<P>[] {
    const byTopic = this.takers.get(name) ?? new Map<string | undefined, Slot<P>[]>();
    const slots = byTopic.get(topic) ?? [];
    this.takers.set(name, byTopic.set(topic, slots));
    return slots;
  }

  private renew(slot: Slot<P>, feed: Feed, given: FedValue): void {
    const fed = this.inOwnUnit(slot, given);
    const { staleAfterMs } = this.options;
    if (feed.spell?.ended) {
      if (slot.feed?.spell?.ended === false) this.takeOutdated(slot, feed, fed);
      else this.takeUntrusted(slot, feed, fed, 'offline');
      return;
    }
    const now = performance.now();
    if (isOvertaken(feed, slot.feed) && now - slot.takenAt < REORDER_MS) return this.takeOutdated(slot, feed, fed);
    slot.takenAt = now;
    if (staleAfterMs > 0) {
      slot.staleAt = now + staleAfterMs - Math.max(0, Date.now() - feed.timestamp);
      if (slot.staleAt <= now) {
        this.warn(slot, `A reading of ${slot.point.name} came older than staleAfter. If all do, check msg.timestamp.`);
        return this.takeUntrusted(slot, feed, fed, 'stale');
      }
      this.checkBy(slot.staleAt);
    }
    this.store(slot, feed, fed);
  }

  private inOwnUnit(slot: Slot<P>, fed: FedValue): FedValue {
    const { name, spec } = slot.point;
    slot.otherUnit = unitsAgree(spec.unit, fed.unit) ? undefined : fed.unit;
    if (slot.otherUnit === undefined) return fed;
    const cure = `Give it the unit ${fed.unit}, and a scale for the number that clients need.`;
    this.warn(
      slot,
      `${name} is in ${spec.unit}, and its value comes in ${fed.unit}. It is served as not valid. ${cure}`,
    );
    return { ...fed, value: null, quality: 'invalid' };
  }

  /** A reading that came behind a newer one. If it has a time tag, it is still news of that moment. */
  private takeOutdated(slot: Slot<P>, feed: Feed, fed: FedValue): void {
    if (fed.timeTag === undefined) return;
    const { value, quality, feed: present, trusted } = slot;
    this.store(slot, feed, fed);
    this.store(slot, present, { value: trusted ? value : null, quality });
  }

  /** The newest reading, which was held up until its device had gone or it was too old. */
  private takeUntrusted(slot: Slot<P>, feed: Feed, fed: FedValue, quality: string): void {
    this.store(slot, feed, fed.timeTag !== undefined || fed.value === null ? fed : { ...fed, quality });
    this.loseTrust(slot, quality);
  }

  private store(slot: Slot<P>, feed: Feed | undefined, { value, quality, timeTag }: FedValue): void {
    const wasTrusted = slot.trusted;
    slot.feed = feed;
    slot.timestamp = feed?.timestamp ?? Date.now();
    slot.timeTag = timeTag;
    slot.trusted = value !== null && isTrusted(quality, slot.point);
    // Without a value there is none that could be merely old.
    slot.quality = value === null && (quality === 'good' || DOUBTFUL.includes(quality)) ? 'invalid' : quality;
    try {
      if (value !== null && value !== slot.value) {
        slot.raw = (this.options.encode ?? servedRaw)(slot.point, value);
        slot.value = value;
      }
    } catch (error) {
      slot.trusted = false;
      slot.quality = parseNumber(value) === undefined ? 'invalid' : 'overflow';
      this.warn(slot, `${messageOf(error)} It is served as not valid.`);
    }
    if (feed && !slot.trusted) this.takeConstant(slot);
    this.onUpdate(slot.point, slot);
    if (slot.trusted !== wasTrusted) this.setFlags(slot);
  }

  private loseTrust(slot: Slot<P>, quality: string): void {
    if (!(slot.trusted || DOUBTFUL.includes(slot.quality)) || this.takeConstant(slot)) return;
    Object.assign(slot, { trusted: false, quality, timestamp: Date.now(), timeTag: undefined });
    this.onUpdate(slot.point, slot);
    this.setFlags(slot);
  }

  /** False if the point has none. */
  private takeConstant(slot: Slot<P>): boolean {
    const { serve } = slot.point.spec;
    if (serve !== undefined) this.store(slot, undefined, { value: serve, quality: 'good' });
    return serve !== undefined;
  }

  private setFlags({ flags, trusted }: Slot<P>): void {
    for (const flag of flags) this.store(flag, undefined, { value: !trusted, quality: 'good' });
  }

  private checkBy(time: number): void {
    if (time >= this.checkAt) return;
    clearTimeout(this.timer);
    this.checkAt = time;
    this.timer = setTimeout(this.expire, Math.ceil(time - performance.now()));
  }

  private readonly expire = (): void => {
    const now = performance.now();
    let next = (this.checkAt = Infinity);
    for (const slot of this.slots.values()) {
      if (slot.staleAt <= now) this.loseTrust(slot, 'stale');
      else next = Math.min(next, slot.staleAt);
    }
    this.checkBy(Math.max(next, now + STALE_CHECK_MS));
  };

  private warn(slot: Slot<P>, message: string): void {
    if (!slot.warned) this.options.warn(message);
    slot.warned = true;
  }
}
