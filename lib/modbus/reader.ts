import type { Station } from '../line/station';
import type { ModbusMap, ModbusPoint } from '../profile/modbus-map';
import type { Snapshot } from '../profile/point-set';
import type { TimeZone } from '../time-zone';
import type { ModbusClient } from './client';
import { Fetcher, type Readings } from './fetcher';

/** Points to read, with all that follows from them worked out once. */
export class Selection {
  /** Read every time. */
  readonly live: ModbusPoint[];
  /** Read once for each connection, or at their own intervals. */
  readonly remembered: ModbusPoint[];
  readonly shown: Set<ModbusPoint>;

  constructor(
    map: ModbusMap,
    readonly points: readonly ModbusPoint[],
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

export function isRemembered({ spec }: ModbusPoint): boolean {
  return spec.poll === 'once' || spec.interval !== undefined;
}

/** Polls jitter, so one that comes this much early still counts as due. */
const EARLINESS = 0.05;

/** Reads named points of one device, and remembers those that need not be read every time. */
export class Reader {
  private readonly fetcher: Fetcher;
  private readonly memory = new Map<ModbusPoint, { reading: Readings[number]; at: number; epoch: number }>();
  private readonly polledAt = new Map<ModbusPoint, number>();
  /** The flags that say that remembered values have changed. */
  private readonly changeFlags: ModbusPoint[];

  constructor(
    private readonly map: ModbusMap,
    private readonly station: Station,
    zone: TimeZone,
  ) {
    this.fetcher = new Fetcher(map, zone);
    const names = new Set(map.points.all.flatMap(({ spec }) => spec.refreshOn ?? []));
    this.changeFlags = [...names].map((name) => map.points.get(name));
  }

  /** A poll leaves out the points whose own interval has not passed; a request gives them all. */
  async read(client: ModbusClient, selection: Selection, isPoll: boolean): Promise<Snapshot> {
    const readings: Readings = [];
    const now = performance.now();
    const isDue = (point: ModbusPoint, at: number): boolean => now - at >= (point.spec.interval ?? 0) * (1 - EARLINESS);
    const timed = isPoll ? selection.points.filter((point) => point.spec.interval !== undefined) : [];
    const early = new Set(timed.filter((point) => !isDue(point, this.polledAt.get(point) ?? -Infinity)));

    const stale = (): ModbusPoint[] =>
      selection.remembered.filter((point) => {
        const known = this.memory.get(point);
        if (!known || known.epoch !== this.station.epoch) return true;
        if (readings[point.index]) return false;
        const shown = selection.shown.has(point);
        if (point.spec.interval === undefined) return shown && selection.named && !isPoll;
        return shown ? !early.has(point) : isDue(point, known.at);
      });
    const fetch = async (due: ModbusPoint[], live: ModbusPoint[]): Promise<void> => {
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
