import type { PointSpec } from '../profile/format';
import { isRemembered, type Point } from '../profile/point';
import { blankSnapshot, type PointSet, type Snapshot } from '../profile/point-set';

export interface PlacedPoint extends Point<
  PointSpec & { refreshOn?: string; refreshOnChange?: string; volatile?: boolean }
> {
  readonly index: number;
  /** Absent for a point that is only a formula. */
  readonly place: object | undefined;
}

/** The points of one message. */
export class Shown<P extends Point> {
  readonly blank: Snapshot | undefined;
  private members: Set<P> | undefined;

  constructor(readonly points: readonly P[]) {
    this.blank = blankSnapshot(points);
  }

  has(point: P): boolean {
    return (this.members ??= new Set(this.points)).has(point);
  }
}

/** Points with intervals of their own fall due in a few patterns. Past this many, those are worked out anew. */
const MAX_PATTERNS = 32;

/** What was made for this very list of points before, or else is made now. */
function madeOnce<T>(known: Map<string, T>, points: readonly PlacedPoint[], make: () => T): T {
  const key = points.map(({ index }) => index).join();
  const made = known.get(key) ?? make();
  if (known.size >= MAX_PATTERNS && !known.has(key)) known.clear();
  known.set(key, made);
  return made;
}

/** Points to read, with all that follows from them worked out once. */
export class ReadSelection<P extends PlacedPoint> {
  /** Read every time. */
  readonly live: P[];
  /** Read once for each connection, or at their own intervals. */
  readonly remembered: P[];
  /** Those of `points` that have an interval of their own. */
  readonly timed: P[];
  /** Remembered points, each with the live one whose change makes it stale. */
  readonly followers: [follower: P, leader: P][];
  /** Some of its values depend on others, and reading them twice does no harm. */
  readonly mayReread: boolean;
  readonly all: Shown<P>;
  /** A place for each reading, to be copied. V8 would take a `[]` for long-lived once many reads had waited at once. */
  readonly noReadings: readonly undefined[];
  private readonly shownByDue = new Map<string, Shown<P>>();
  private readonly askedByStale = new Map<string, P[]>();

  constructor(
    map: { points: PointSet<P> },
    readonly points: readonly P[],
    /** The user asked for these points by name. */
    readonly named: boolean,
  ) {
    const needed = map.points.withNeeds(points);
    const flags = needed.flatMap(({ spec }) => (spec.refreshOn === undefined ? [] : [map.points.get(spec.refreshOn)]));
    const stored = [...new Set([...needed, ...flags])].filter((point) => point.place);
    this.live = stored.filter((point) => !isRemembered(point));
    this.remembered = stored.filter(isRemembered);
    const live = new Map(this.live.map((point) => [point.name, point]));
    this.followers = this.remembered.flatMap((point): [P, P][] => {
      const leader = live.get(point.spec.refreshOnChange ?? '');
      return leader ? [[point, leader]] : [];
    });
    this.timed = points.filter(({ spec }) => spec.interval !== undefined);
    this.mayReread = needed.some((point) => map.points.isNeeded(point)) && !needed.some(({ spec }) => spec.volatile);
    this.all = new Shown(points);
    // Readings lie at their points' indexes. A read of a few points far down a profile gets no room for all before them.
    this.noReadings = Array.from({ length: Math.min((this.live.at(-1)?.index ?? 0) + 1, 4 * stored.length) });
  }

  /** What a poll shows when these of the timed points are due. */
  shownWith(due: readonly P[]): Shown<P> {
    if (due.length === this.timed.length) return this.all;
    return madeOnce(this.shownByDue, due, () => {
      const isDue = new Set(due);
      return new Shown(this.points.filter((point) => point.spec.interval === undefined || isDue.has(point)));
    });
  }

  /** The live points and these remembered ones. It is the same list each time, so that its read plan is kept. */
  liveWith(stale: readonly P[]): P[] {
    return stale.length === 0 ? this.live : madeOnce(this.askedByStale, stale, () => [...this.live, ...stale]);
  }
}

/** For each profile. Past it, they are worked out anew. */
const MAX_SELECTIONS = 256;

const selections = new WeakMap<object, Map<string, ReadSelection<PlacedPoint>>>();

/**
 * The named points, or without names those that are polled. Throws BAD_INPUT for a name that can't be read.
 * The devices of one profile share it, and with it their read plan.
 */
export function selectionOf<P extends PlacedPoint>(
  map: { points: PointSet<P> },
  names?: readonly string[],
  named = names !== undefined,
): ReadSelection<P> {
  // A map's selections are of its own kind of points.
  const known = (selections.get(map) ?? new Map()) as Map<string, ReadSelection<P>>;
  const key = JSON.stringify([names, named]);
  let selection = known.get(key);
  if (!selection) {
    selection = new ReadSelection(map, map.points.select(names), named);
    if (known.size >= MAX_SELECTIONS) known.clear();
    selections.set(map, known.set(key, selection));
  }
  return selection;
}
