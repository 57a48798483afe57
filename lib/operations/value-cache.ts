import type { DeviceState } from '../line/device-state';
import type { Point, Reading } from '../profile/point';

/** A moment in a device's history. It is taken before a read, to learn afterwards what has happened since. */
export type Mark = number;

/** Shared by all nodes of one device, as one node's write concerns the values that the others remember. */
interface History {
  now: Mark;
  invalidatedAt: Mark;
  reconfiguredAt: Mark;
  /** The profile's map by which values have been remembered since the last invalidation. */
  keeper?: object | 'several';
}

const histories = new WeakMap<DeviceState, History>();

/**
 * The values that one node remembers of a device. It knows when they are stale, and when a read was torn: begun
 * before a write that changed what its numbers mean, and ended after it.
 */
export class ValueCache {
  private readonly history: History;
  private entries: Map<Point, { reading: Reading | undefined; readAt: number; mark: Mark }> | undefined;

  constructor(device: DeviceState) {
    const history = histories.get(device) ?? { now: 0, invalidatedAt: 0, reconfiguredAt: 0 };
    histories.set(device, history);
    device.onUnseenChange ??= () => void (history.invalidatedAt = ++history.now);
    this.history = history;
  }

  mark(): Mark {
    return this.history.now;
  }

  /** The device's values may have changed, so every node reads them again. */
  invalidate(): void {
    this.history.invalidatedAt = ++this.history.now;
    this.history.keeper = undefined;
  }

  /** Called with each read that remembers values by this map. */
  noteKeeper(map: object): void {
    this.history.keeper = (this.history.keeper ?? map) === map ? map : 'several';
  }

  /** A writer can't tell which registers another profile remembers. */
  hasKeeperOtherThan(map: object): boolean {
    return (this.history.keeper ?? map) !== map;
  }

  /** A write has changed what other values mean, such as their unit. */
  noteReconfigured(): void {
    this.history.reconfiguredAt = ++this.history.now;
  }

  isStale(mark: Mark): boolean {
    return mark < this.history.invalidatedAt;
  }

  isTorn(mark: Mark): boolean {
    return mark < this.history.reconfiguredAt;
  }

  /** When the point was read; undefined if it never was, or is stale. */
  readAt(point: Point): number | undefined {
    const entry = this.entries?.get(point);
    return entry && !this.isStale(entry.mark) ? entry.readAt : undefined;
  }

  get(point: Point): Reading | undefined {
    return this.entries?.get(point)?.reading;
  }

  /** `mark` is from before the read. A point that the device did not give is forgotten. */
  set(point: Point, reading: Reading | undefined, readAt: number, mark: Mark): void {
    if (reading?.raw === null) this.entries?.delete(point);
    else (this.entries ??= new Map()).set(point, { reading, readAt, mark });
  }
}
