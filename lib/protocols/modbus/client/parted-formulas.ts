import type { ModbusMap, ModbusPoint, Span, Tie } from '../map';
import { healthyPlan, type Read } from './read-plan';
import type { Refusals } from './refusals';

/** A refusal that has lasted this long, and for this many fetches, is taken for the way the device is. */
const LASTING_MS = 60_000;
const LASTING_FETCHES = 3;

interface Parting {
  since: number;
  fetches: number;
  /** When the inputs are next asked for together. The wait doubles. */
  retryAt: number;
  /** Nothing says that the device can't give them together. */
  mayPass: boolean;
}

/** Finds the formulas whose inputs a passing refusal has put into two requests, and so into two moments. */
export class PartedFormulas {
  private readonly everWhole = new Set<Tie>();
  private readonly partings = new Map<Tie, Parting>();
  private readonly healthyReads = new WeakMap<readonly ModbusPoint[], Map<ModbusPoint, Read>>();
  private unwellAt = -Infinity;

  constructor(private readonly map: ModbusMap) {}

  /** The device has answered with an exception that finds no fault with the request. */
  noteUnwell(): void {
    this.unwellAt = performance.now();
  }

  /** Gives the formulas that must do without a value. `givenBy` is by point index. */
  afterFetch(
    points: readonly ModbusPoint[],
    givenBy: (Read | undefined)[],
    refusals: Refusals | undefined,
  ): ModbusPoint[] {
    const parted: ModbusPoint[] = [];
    for (const tie of this.map.ties) {
      const [first, last] = [givenBy[tie.first.index], givenBy[tie.last.index]];
      if (!first || !last) continue;
      if (first === last) {
        this.everWhole.add(tie);
        this.partings.delete(tie);
      } else if (this.isPlannedWhole(tie, points) && this.notePartedForNow(tie, refusals)) {
        parted.push(tie.formula);
      }
    }
    return parted;
  }

  /** Ties that overlap may be more than one request holds, and then no refusal has parted them. */
  private isPlannedWhole({ first, last }: Tie, points: readonly ModbusPoint[]): boolean {
    const reads =
      this.healthyReads.get(points) ??
      new Map(healthyPlan(this.map, points).flatMap((read) => read.points.map((point) => [point, read] as const)));
    this.healthyReads.set(points, reads);
    return reads.get(first) === reads.get(last);
  }

  /** Gives whether the parting may yet pass. */
  private notePartedForNow(tie: Tie, refusals: Refusals | undefined): boolean {
    const now = performance.now();
    const mayPass = now - this.unwellAt <= LASTING_MS || this.everWhole.has(tie);
    const parting = this.partings.get(tie) ?? { since: now, fetches: 0, retryAt: now, mayPass };
    this.partings.set(tie, parting);
    if (++parting.fetches >= LASTING_FETCHES && now - parting.since >= LASTING_MS) return false;
    if (now >= parting.retryAt) {
      parting.retryAt = now + (now - parting.since);
      refusals?.forgetHoles(tie.first.span as Span, tie.last.span as Span);
    }
    return parting.mayPass;
  }
}
