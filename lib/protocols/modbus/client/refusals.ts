import { ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE, type ModbusException } from '../frames/exceptions';
import type { ModbusMap, ModbusPoint, Span } from '../map';
import type { Given } from './given';
import { planReads, type Read } from './read-plan';

/** Firmware and modules change, so merged reads get another chance after this long. */
const HOLE_MEMORY_MS = 3_600_000;
/** The same for an exception that finds no fault with the request, such as "device failure". */
const DOUBTFUL_HOLE_MEMORY_MS = 60_000;
/** Past this many, refused spans take turns at being asked for again, or they would fill the line. */
const REFUSED_PER_POLL = 4;
const NO_SPANS: readonly Span[] = [];

/**
 * Why a span is refused. Spans of one cause tend to come back together.
 * `lapsed`: it has been given before. `failing`: never given, for a fault of the device. `absent`: the device lacks it.
 */
type Cause = 'lapsed' | 'failing' | 'absent';

export function blamesRequest({ exception }: ModbusException): boolean {
  return exception === ILLEGAL_FUNCTION || exception === ILLEGAL_ADDRESS || exception === ILLEGAL_VALUE;
}

/** What one device refuses to give, and the read plans that keep clear of it. */
export class Refusals {
  /** Spans that the device gives, but not in one request with their forerunners. */
  private readonly holes = new Set<Span>();
  private readonly refused = new Map<Span, Cause>();
  private holesExpireAt = Infinity;
  private turn = 0;
  private plans = new WeakMap<readonly ModbusPoint[], Read[]>();

  constructor(
    private readonly map: ModbusMap,
    private readonly given: Given,
  ) {}

  get areMany(): boolean {
    return this.refused.size > REFUSED_PER_POLL;
  }

  /** Each refused span has a request of its own. */
  planFor(points: readonly ModbusPoint[]): Read[] {
    if (this.holes.size > 0 && performance.now() > this.holesExpireAt) {
      this.holes.clear();
      this.holesExpireAt = Infinity;
      this.plans = new WeakMap();
    }
    let plan = this.plans.get(points);
    if (!plan) {
      const { holes, refused } = this;
      plan = planReads(this.map, points, (a, b) => holes.has(b) || refused.has(a) || refused.has(b));
      this.plans.set(points, plan);
    }
    return plan;
  }

  isRefused({ spans }: Pick<Read, 'spans'>): boolean {
    return this.refused.size > 0 && spans.every((span) => this.refused.has(span));
  }

  /** A few requests that show whether these refusals have passed: merged ones where that is likely, then some in turn. */
  probesFor(reads: Read[]): Read[] {
    const { holes, refused } = this;
    const causeOf = (span: Span | undefined): Cause | undefined => span && refused.get(span);
    const merged = (['lapsed', 'failing'] as const).flatMap((cause) => {
      const points = reads.filter(({ spans }) => causeOf(spans[0]) === cause).flatMap((read) => read.points);
      return planReads(this.map, points, (_, after) => holes.has(after) || (causeOf(after) ?? cause) !== cause);
    });
    const start = reads.length > 0 ? (this.turn += REFUSED_PER_POLL) % reads.length : 0;
    const inTurn = [...reads.slice(start), ...reads.slice(0, start)].slice(0, REFUSED_PER_POLL);
    return [...merged.filter(({ spans }) => spans.length > 1), ...inTurn];
  }

  /** A device that fails to give what it once gave in one request is unwell, and has no hole there. */
  mayBeHole(before: Span, refusal: ModbusException): boolean {
    return refusal.kind === 'refused' && (blamesRequest(refusal) || !this.given.hasJoined(before));
  }

  noteHole(before: Span, refusal: ModbusException): void {
    const memoryMs = blamesRequest(refusal) ? HOLE_MEMORY_MS : DOUBTFUL_HOLE_MEMORY_MS;
    this.holesExpireAt = Math.min(this.holesExpireAt, performance.now() + memoryMs);
    this.holes.add(before);
    this.plans = new WeakMap();
  }

  /** The next plan asks across the holes from the end of one span to the start of another. */
  forgetHoles(from: Span, to: Span): void {
    for (const hole of this.holes) {
      if (hole.table !== from.table || hole.address <= from.address || hole.address > to.address) continue;
      this.holes.delete(hole);
      this.plans = new WeakMap();
    }
  }

  noteRefused(span: Span, refusal: ModbusException): void {
    if (!this.refused.has(span)) this.plans = new WeakMap();
    this.refused.set(span, this.given.has(span) ? 'lapsed' : blamesRequest(refusal) ? 'absent' : 'failing');
  }

  /** Gives the spans that no longer count as refused: those of the read, and all that were refused for the same cause. */
  releaseBy(read: Read): readonly Span[] {
    if (this.refused.size === 0) return NO_SPANS;
    const causes = new Set(read.spans.flatMap((span) => this.refused.get(span) ?? []));
    if (causes.size === 0) return NO_SPANS;
    const released = [...this.refused].filter(([, cause]) => causes.has(cause)).map(([span]) => span);
    for (const span of released) this.refused.delete(span);
    this.plans = new WeakMap();
    return released;
  }
}
