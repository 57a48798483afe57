// The values that a server holds for its clients, and whether each can be trusted.
import { messageOf } from '../base/errors';
import { type Entry, Fifo } from '../base/fifo';
import { parseNumber } from '../base/input';
import type { Value } from '../profile/format';
import type { Point, Raw } from '../profile/point';
import type { PointSet } from '../profile/point-set';
import { servedRaw } from '../profile/served-raw';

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
  renewal: Entry<{ slot: Slot<P>; at: number }> | undefined;
  warned: boolean;
}
type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Without a topic, it takes that name from any. */
export interface Source {
  topic: string | undefined;
  name: string;
}

/** Any other quality beside a value is a warning, as a device node sends null for what it does not trust. */
const UNTRUSTED = new Set(['invalid', 'overflow', 'notTopical', 'blocked', 'bad', 'offline', 'stale']);

export function sourceOf({ name, spec: { source = name } }: Pick<Point, 'name' | 'spec'>): Source {
  const cut = source.lastIndexOf('/');
  return { topic: cut < 0 ? undefined : source.slice(0, cut), name: source.slice(cut + 1) };
}

export class ServedValues<P extends Point> {
  /** Hears of each reading that a point takes, changed or not, and of each loss of trust. */
  onUpdate: (point: P, served: Served) => void = () => undefined;
  private readonly slots = new Map<P, Slot<P>>();
  /** By the source's point name, then by its topic. */
  private readonly takers = new Map<string, Map<string | undefined, Slot<P>[]>>();
  /** The oldest first. */
  private readonly renewals = new Fifo<{ slot: Slot<P>; at: number }>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    readonly points: PointSet<P>,
    private readonly options: ServedOptions<P>,
  ) {
    const blank = { value: null, raw: null, trusted: false, quality: 'unread', timestamp: Date.now() };
    for (const point of points.all) {
      const rest = { timeTag: undefined, feed: undefined, renewal: undefined, warned: false };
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
    this.forgetRenewal(slot);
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

  private renew(slot: Slot<P>, feed: Feed, fed: FedValue): void {
    const { unit } = slot.point.spec;
    if (unit && fed.unit && fed.unit !== unit) {
      this.warn(slot, `${slot.point.name} is in ${unit}, and its value comes in ${fed.unit}. It is served unchanged.`);
    }
    if (feed.spell?.ended) return this.takeLate(slot, feed, fed);
    if (this.options.staleAfterMs > 0) {
      this.forgetRenewal(slot);
      slot.renewal = this.renewals.push({ slot, at: performance.now() });
      this.timer ??= setTimeout(this.expire, this.options.staleAfterMs);
    }
    this.store(slot, feed, fed);
  }

  /** A reading that was held up on its way while its device went. One with a time tag is still news of that moment. */
  private takeLate(slot: Slot<P>, feed: Feed, fed: FedValue): void {
    const { quality, feed: present } = slot;
    const value = slot.trusted ? slot.value : null;
    const isOutdated = present?.spell?.ended === false;
    if (fed.timeTag !== undefined) this.store(slot, feed, fed);
    else if (!isOutdated) this.store(slot, feed, fed.value === null ? fed : { ...fed, quality: 'offline' });
    if (fed.timeTag === undefined) return;
    if (isOutdated) this.store(slot, present, { value, quality });
    else this.loseTrust(slot, 'offline');
  }

  private store(slot: Slot<P>, feed: Feed | undefined, { value, quality, timeTag }: FedValue): void {
    const wasTrusted = slot.trusted;
    slot.feed = feed;
    slot.timestamp = feed?.timestamp ?? Date.now();
    slot.timeTag = timeTag;
    slot.trusted = value !== null && !UNTRUSTED.has(quality);
    // Without a value there is none that could be merely old.
    slot.quality = value === null && (quality === 'good' || quality === 'notTopical') ? 'invalid' : quality;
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
    if (!slot.trusted || this.takeConstant(slot)) return;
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

  private forgetRenewal(slot: Slot<P>): void {
    if (slot.renewal) this.renewals.remove(slot.renewal);
    slot.renewal = undefined;
  }

  private readonly expire = (): void => {
    const since = performance.now() - this.options.staleAfterMs;
    let oldest;
    while ((oldest = this.renewals.first) && oldest.at <= since) {
      this.forgetRenewal(oldest.slot);
      this.loseTrust(oldest.slot, 'stale');
    }
    this.timer = oldest && setTimeout(this.expire, Math.ceil(oldest.at - since));
  };

  private warn(slot: Slot<P>, message: string): void {
    if (!slot.warned) this.options.warn(message);
    slot.warned = true;
  }
}
