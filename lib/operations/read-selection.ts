import type { PointSpec } from '../profile/format';
import { isRemembered, type Point } from '../profile/point';
import type { PointSet } from '../profile/point-set';

export interface PlacedPoint extends Point<
  PointSpec & { refreshOn?: string; refreshOnChange?: string; volatile?: boolean }
> {
  readonly index: number;
  /** Absent for a point that is only a formula. */
  readonly place: object | undefined;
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
