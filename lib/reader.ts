// Which points a read must ask the device for, in any protocol whose devices only speak when asked.
import type { Station } from './line/station';
import type { PointSpec } from './profile/format';
import type { Point, Reading } from './profile/point';
import type { PointSet, Snapshot } from './profile/point-set';

export interface PlacedPoint extends Point<PointSpec & { refreshOn?: string }> {
  readonly index: number;
  /** Absent for a point that is only a formula. */
  readonly place: object | undefined;
}

/** Readings by point index. */
export type Readings = (Reading | undefined)[];

export interface PointFetcher<P, Client> {
  fetch(client: Client, points: readonly P[], readings: Readings): Promise<void>;
}

/** Points to read, with all that follows from them worked out once. */
export class Selection<P extends PlacedPoint> {
  /** Read every time. */
  readonly live: P[];
  /** Read once for each connection, or at their own intervals. */
  readonly remembered: P[];
  readonly shown: Set<P>;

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
    this.shown = new Set(points);
  }
}

export function isRemembered({ spec }: Point): boolean {
  return spec.poll === 'once' || spec.interval !== undefined;
}

/** Polls jitter, so one that comes this much early still counts as due. */
const EARLINESS = 0.05;

/** Reads named points of one device, and remembers those that need not be read every time. */
export class Reader<P extends PlacedPoint, Client> {
  private readonly memory = new Map<P, { reading: Readings[number]; at: number; epoch: number }>();
  private readonly polledAt = new Map<P, number>();
  /** The flags that say that remembered values have changed. */
  private readonly changeFlags: P[];

  constructor(
    private readonly map: { points: PointSet<P> },
    private readonly station: Station,
    private readonly fetcher: PointFetcher<P, Client>,
  ) {
    const names = new Set(map.points.all.flatMap(({ spec }) => spec.refreshOn ?? []));
    this.changeFlags = [...names].map((name) => map.points.get(name));
  }

  /** A poll leaves out the points whose own interval has not passed; a request gives them all. */
  async read(client: Client, selection: Selection<P>, isPoll: boolean): Promise<Snapshot> {
    const readings: Readings = [];
    const now = performance.now();
    const isDue = (point: P, at: number): boolean => now - at >= (point.spec.interval ?? 0) * (1 - EARLINESS);
    const timed = isPoll ? selection.points.filter((point) => point.spec.interval !== undefined) : [];
    const early = new Set(timed.filter((point) => !isDue(point, this.polledAt.get(point) ?? -Infinity)));

    const stale = (): P[] =>
      selection.remembered.filter((point) => {
        const known = this.memory.get(point);
        if (!known || known.epoch !== this.station.epoch) return true;
        if (readings[point.index]) return false;
        const shown = selection.shown.has(point);
        if (point.spec.interval === undefined) return shown && selection.named && !isPoll;
        return shown ? !early.has(point) : isDue(point, known.at);
      });
    const fetch = async (due: P[], live: P[]): Promise<void> => {
      const { epoch } = this.station;
      await this.fetcher.fetch(client, due.length > 0 ? [...live, ...due] : live, readings);
      for (const point of due) {
        const reading = readings[point.index];
        if (reading?.raw === null) this.memory.delete(point);
        else this.memory.set(point, { reading, at: now, epoch });
      }
    };

    await fetch(stale(), selection.live);
    if (this.changeFlags.some((flag) => readings[flag.index]?.raw)) {
      // Such a flag may clear when read, so the other nodes of this device must hear of it too.
      this.station.epoch++;
      await fetch(stale(), []);
    }
    for (const point of timed) if (!early.has(point)) this.polledAt.set(point, now);
    const shown = early.size > 0 ? selection.points.filter((point) => !early.has(point)) : selection.points;
    return this.map.points.snapshot(shown, (point) => readings[point.index] ?? this.memory.get(point)?.reading);
  }
}
