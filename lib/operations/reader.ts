// Which points a read must ask the device for, in any protocol whose devices only speak when asked.
import { FieldError } from '../base/errors';
import type { Point, Raw, Reading } from '../profile/point';
import type { PointSet, Snapshot } from '../profile/point-set';
import type { PlacedPoint, ReadSelection, Shown } from './read-selection';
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

/** One try at a read. */
class Pass<P extends PlacedPoint, Client> {
  readonly readings: Readings;
  refusal: FieldError | void = undefined;

  constructor(
    readonly client: Client,
    readonly selection: ReadSelection<P>,
    readonly shown: Shown<P>,
    readonly isPoll: boolean,
    /** When the read began. */
    readonly at: number,
    readonly mark: Mark,
    readonly rereads: number,
  ) {
    this.readings = selection.noReadings.slice();
  }
}

const changeFlagsByPoints = new WeakMap<object, PlacedPoint[]>();

/** Reads named points of one device, and remembers those that need not be read every time. */
export class Reader<P extends PlacedPoint, Client> {
  /** The flags that say that remembered values have changed. */
  private readonly changeFlags: PlacedPoint[];
  /** When each point with an interval of its own was last shown by a poll. */
  private polledAt: Map<P, number> | undefined;
  /** By follower: what its leader held when the follower was last known to be current. */
  private leaderValues: Map<P, Raw> | undefined;

  constructor(
    private readonly map: { points: PointSet<P> },
    private readonly cache: ValueCache,
    /** How errors name the device. */
    private readonly label: string,
    private readonly fetcher: PointFetcher<P, Client>,
  ) {
    const { points } = map;
    this.changeFlags =
      changeFlagsByPoints.get(points) ??
      [...new Set(points.all.flatMap(({ spec }) => spec.refreshOn ?? []))].map((name) => points.get(name));
    changeFlagsByPoints.set(points, this.changeFlags);
  }

  /** A poll leaves out the points whose own interval has not passed; a request gives them all. */
  read(client: Client, selection: ReadSelection<P>, isPoll: boolean): Promise<Snapshot> {
    const now = performance.now();
    const shown = isPoll && selection.timed.length > 0 ? this.dueIn(selection, now) : selection.all;
    return this.run(new Pass(client, selection, shown, isPoll, now, this.cache.mark(), 0));
  }

  private run(pass: Pass<P, Client>): Promise<Snapshot> {
    const { client, selection, readings } = pass;
    const stale = selection.remembered.length > 0 ? this.staleIn(pass) : selection.remembered;
    return this.fetcher.fetch(client, selection.liveWith(stale), readings).then((refusal) => {
      pass.refusal = refusal;
      if (stale.length > 0) this.remember(pass, stale, pass.mark);
      const mayHaveChanged = selection.followers.length > 0 || this.changeFlags.length > 0;
      return mayHaveChanged ? this.refreshChanged(pass).then(() => this.finish(pass)) : this.finish(pass);
    });
  }

  /** Reads the remembered points that the values just read show to have changed. */
  private async refreshChanged(pass: Pass<P, Client>): Promise<void> {
    const { cache, changeFlags } = this;
    const { selection, readings } = pass;
    if (selection.followers.length > 0) await this.refreshFollowers(pass);
    // Such a flag may clear when read, so the other nodes of this device must hear of it too.
    if (changeFlags.some((flag) => readings[flag.index]?.raw)) cache.invalidate();
    if (changeFlags.length > 0 && cache.isStale(pass.mark)) await this.refresh(pass, selection.remembered);
  }

  private async refreshFollowers(pass: Pass<P, Client>): Promise<void> {
    const { selection, readings } = pass;
    const leaderValues = (this.leaderValues ??= new Map<P, Raw>());
    const changed = selection.followers.flatMap(([follower, leader]): [P, Raw][] => {
      const raw = readings[leader.index]?.raw ?? null;
      return raw === null || raw === leaderValues.get(follower) ? [] : [[follower, raw]];
    });
    const stale = changed.map(([follower]) => follower).filter(({ index }) => !readings[index]);
    if (stale.length > 0) await this.refresh(pass, stale);
    for (const [follower, raw] of changed) leaderValues.set(follower, raw);
  }

  private async refresh(pass: Pass<P, Client>, points: readonly P[]): Promise<void> {
    const mark = this.cache.mark();
    await this.fetcher.fetch(pass.client, points, pass.readings);
    this.remember(pass, points, mark);
  }

  private finish(pass: Pass<P, Client>): Snapshot | Promise<Snapshot> {
    const { selection, shown, refusal } = pass;
    // A write between the requests could pair a number with the wrong unit.
    if (selection.mayReread && this.cache.isTorn(pass.mark)) return this.reread(pass);
    if (pass.isPoll && selection.timed.length > 0) {
      for (const point of selection.timed) if (shown.has(point)) (this.polledAt ??= new Map()).set(point, pass.at);
    }
    // The points that are not due count too, or a device would be offline whenever only a refused one is.
    if (refusal && Object.values(this.snapshotOf(pass, selection.all).quality).every(isRefusal)) throw refusal;
    return this.snapshotOf(pass, shown);
  }

  private reread({ client, selection, shown, isPoll, at, rereads }: Pass<P, Client>): Promise<Snapshot> {
    if (rereads === MAX_REREADS) {
      throw new FieldError('REJECTED', `${this.label} was reconfigured during each read. Write to it less often.`);
    }
    return this.run(new Pass(client, selection, shown, isPoll, at, this.cache.mark(), rereads + 1));
  }

  private snapshotOf({ readings }: Pass<P, Client>, { points, blank }: Shown<P>): Snapshot {
    return this.map.points.snapshot(points, (point) => readings[point.index] ?? this.cache.get(point), blank);
  }

  private dueIn(selection: ReadSelection<P>, now: number): Shown<P> {
    const due = selection.timed.filter((point) => isDue(point, this.polledAt?.get(point) ?? -Infinity, now));
    return selection.shownWith(due);
  }

  /** The remembered points that must be read this time. */
  private staleIn({ selection, shown, isPoll, at }: Pass<P, Client>): P[] {
    const askedByName = selection.named && !isPoll;
    return selection.remembered.filter((point) => {
      const readAt = this.cache.readAt(point);
      // A read that asked nothing could not tell that the device has gone.
      if (readAt === undefined || (selection.live.length === 0 && shown.has(point))) return true;
      if (point.spec.interval === undefined) return askedByName && shown.has(point);
      return shown.has(point) || isDue(point, readAt, at);
    });
  }

  private remember({ readings, at }: Pass<P, Client>, points: readonly P[], mark: Mark): void {
    if (points.length > 0) this.cache.noteKeeper(this.map);
    for (const point of points) this.cache.set(point, readings[point.index], at, mark);
  }
}
