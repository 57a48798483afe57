// Which points a read must ask the device for, in any protocol whose devices only speak when asked.
import { FieldError } from '../base/errors';
import type { Point, Raw, Reading } from '../profile/point';
import type { PointSet, Snapshot } from '../profile/point-set';
import type { PlacedPoint, ReadSelection } from './read-selection';
import type { Mark, ValueCache } from './value-cache';

/** Readings by point index. */
export type Readings = (Reading | undefined)[];

export interface PointFetcher<P, Client> {
  /** Fills in `readings`. A refused point gets a quality, and one of the refusals is returned. */
  fetch(client: Client, points: readonly P[], readings: Readings): Promise<FieldError | void>;
}

/** Polls jitter, so one that comes this much early still counts as due. */
const EARLINESS = 0.05;
const MAX_REREADS = 3;

export function isRefusal(quality: string | undefined): boolean {
  return quality === 'refused' || quality === 'busy';
}

function isDue({ spec }: Point, lastAt: number, now: number): boolean {
  return now - lastAt >= (spec.interval ?? 0) * (1 - EARLINESS);
}

/** Reads named points of one device, and remembers those that need not be read every time. */
export class Reader<P extends PlacedPoint, Client> {
  /** The flags that say that remembered values have changed. */
  readonly changeFlags: P[];
  private readonly polledAt = new Map<P, number>();
  /** By follower: what its leader held when the follower was last known to be current. */
  private readonly leaderValues = new Map<P, Raw>();

  constructor(
    private readonly map: { points: PointSet<P> },
    private readonly cache: ValueCache,
    /** How errors name the device. */
    private readonly label: string,
    private readonly fetcher: PointFetcher<P, Client>,
  ) {
    const names = new Set(map.points.all.flatMap(({ spec }) => spec.refreshOn ?? []));
    this.changeFlags = [...names].map((name) => map.points.get(name));
  }

  /** A poll leaves out the points whose own interval has not passed; a request gives them all. */
  async read(client: Client, selection: ReadSelection<P>, isPoll: boolean): Promise<Snapshot> {
    const { cache } = this;
    const now = performance.now();
    const shown = isPoll && selection.timed.length > 0 ? this.dueIn(selection, now) : selection.points;
    for (let rereads = 0; ; rereads++) {
      const mark = cache.mark();
      const readings: Readings = [];
      const stale = this.staleIn(selection, shown, selection.named && !isPoll, now);
      const refusal = await this.fetcher.fetch(
        client,
        stale.length > 0 ? [...selection.live, ...stale] : selection.live,
        readings,
      );
      this.remember(stale, readings, now, mark);
      if (selection.followers.length > 0) await this.refreshFollowers(client, selection, readings, now);

      // Such a flag may clear when read, so the other nodes of this device must hear of it too.
      if (this.changeFlags.some((flag) => readings[flag.index]?.raw)) cache.invalidate();
      if (this.changeFlags.length > 0 && cache.isStale(mark)) {
        const latest = cache.mark();
        await this.fetcher.fetch(client, selection.remembered, readings);
        this.remember(selection.remembered, readings, now, latest);
      }
      // A write between the requests could pair a number with the wrong unit.
      if (!cache.isTorn(mark) || !selection.mayReread) {
        if (isPoll && selection.timed.length > 0) for (const point of shown) this.polledAt.set(point, now);
        const snapshotOf = (points: readonly P[]): Snapshot =>
          this.map.points.snapshot(points, (point) => readings[point.index] ?? cache.get(point));
        // The points that are not due count too, or a device would be offline whenever only a refused one is.
        if (refusal && Object.values(snapshotOf(selection.points).quality).every(isRefusal)) throw refusal;
        return snapshotOf(shown);
      }
      if (rereads === MAX_REREADS) {
        throw new FieldError('REJECTED', `${this.label} was reconfigured during each read. Write to it less often.`);
      }
    }
  }

  private async refreshFollowers(
    client: Client,
    selection: ReadSelection<P>,
    readings: Readings,
    now: number,
  ): Promise<void> {
    const changed = selection.followers.flatMap(([follower, leader]): [P, Raw][] => {
      const raw = readings[leader.index]?.raw ?? null;
      return raw === null || raw === this.leaderValues.get(follower) ? [] : [[follower, raw]];
    });
    const stale = changed.map(([follower]) => follower).filter(({ index }) => !readings[index]);
    if (stale.length > 0) {
      const mark = this.cache.mark();
      await this.fetcher.fetch(client, stale, readings);
      this.remember(stale, readings, now, mark);
    }
    for (const [follower, raw] of changed) this.leaderValues.set(follower, raw);
  }

  private dueIn({ points }: ReadSelection<P>, now: number): P[] {
    return points.filter((point) => isDue(point, this.polledAt.get(point) ?? -Infinity, now));
  }

  /** The remembered points that must be read this time. */
  private staleIn(selection: ReadSelection<P>, shown: readonly P[], askedByName: boolean, now: number): P[] {
    if (selection.remembered.length === 0) return selection.remembered;
    const isShown = new Set(shown);
    return selection.remembered.filter((point) => {
      const readAt = this.cache.readAt(point);
      // A read that asked nothing could not tell that the device has gone.
      if (readAt === undefined || (selection.live.length === 0 && isShown.has(point))) return true;
      if (point.spec.interval === undefined) return askedByName && isShown.has(point);
      return isShown.has(point) || isDue(point, readAt, now);
    });
  }

  private remember(points: readonly P[], readings: Readings, at: number, mark: Mark): void {
    if (points.length > 0) this.cache.noteKeeper(this.map);
    for (const point of points) this.cache.set(point, readings[point.index], at, mark);
  }
}
