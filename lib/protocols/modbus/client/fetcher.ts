import type { ModbusMap, ModbusPoint, Span } from '../map';
import { missing } from '../../../profile/point';
import type { TimeZone } from '../../../base/time-zone';
import type { ModbusClient } from './client';
import { ModbusException } from '../frames/exceptions';
import { bitAt } from '../frames/pdu';
import { planReads, type Read, readOf, splitPoint } from './read-plan';
import type { Readings } from '../../../operations/reader';

/** A device may refuse for a passing reason, so merged reads get another chance after this long. */
const CUT_MEMORY_MS = 3_600_000;

/** Past this many, refused points take turns at being asked for again, or they would fill the line. */
const REFUSED_PER_POLL = 4;

interface Outcome {
  readings: Readings;
  refusal: ModbusException | undefined;
}

/** Gets points' registers from one device in few requests, and learns which of those it refuses. */
export class Fetcher {
  private readonly cuts = new Set<Span>();
  private readonly refused = new Set<Span>();
  private turn = 0;
  private cutsExpireAt = Infinity;
  private plans = new WeakMap<readonly ModbusPoint[], Read[]>();

  constructor(
    private readonly map: ModbusMap,
    private readonly zone: TimeZone,
  ) {}

  async fetch(
    client: ModbusClient,
    points: readonly ModbusPoint[],
    readings: Readings,
  ): Promise<ModbusException | undefined> {
    const whole = this.planFor(points);
    const thinned = this.refused.size > REFUSED_PER_POLL && client.session.priority === 'poll';
    const plan = thinned ? this.withFewRefused(whole, readings) : whole;
    const outcome: Outcome = { readings, refusal: undefined };
    const lanes = Math.min(client.session.line.options.maxInFlight, plan.length);
    if (lanes > 1) {
      const waiting = plan.toReversed();
      const work = async (): Promise<void> => {
        for (let read = waiting.pop(); read; read = waiting.pop()) await this.perform(client, read, outcome);
      };
      await Promise.all(Array.from({ length: lanes }, work)).finally(() => (waiting.length = 0));
    } else {
      for (const read of plan) await this.perform(client, read, outcome);
    }
    return outcome.refusal;
  }

  private planFor(points: readonly ModbusPoint[]): Read[] {
    if (this.cuts.size > 0 && performance.now() > this.cutsExpireAt) this.forgetCuts();
    let plan = this.plans.get(points);
    if (!plan) this.plans.set(points, (plan = planReads(this.map, points, this.cuts)));
    return plan;
  }

  private withFewRefused(plan: Read[], readings: Readings): Read[] {
    const isRefused = ({ spans }: Read): boolean => spans.every((span) => this.refused.has(span));
    const refused = plan.filter(isRefused);
    for (const point of refused.flatMap((read) => read.points)) readings[point.index] = missing('refused');
    const start = refused.length > 0 ? (this.turn += REFUSED_PER_POLL) % refused.length : 0;
    const again = [...refused.slice(start), ...refused.slice(0, start)].slice(0, REFUSED_PER_POLL);
    return [...plan.filter((read) => !isRefused(read)), ...again];
  }

  private forgetCuts(): void {
    this.cuts.clear();
    this.refused.clear();
    this.plans = new WeakMap();
  }

  /** True if the device gave the read as it stands. */
  private async perform(client: ModbusClient, read: Read, outcome: Outcome): Promise<boolean> {
    let data: Buffer;
    try {
      data = await client.read(read.table, read.address, read.length, read.volatile ? {} : undefined);
    } catch (error) {
      if (!(error instanceof ModbusException) || error.kind === 'absent') throw error;
      outcome.refusal = error;
      if (error.kind === 'refused' && read.spans.length > 1) await this.split(client, read, outcome);
      else for (const point of read.points) outcome.readings[point.index] = missing(error.kind);
      if (error.kind === 'refused' && read.spans.length === 1) this.refused.add(read.spans[0] as Span);
      return false;
    }
    // The refusal has passed, as after a device's start, so the reads can be merged again.
    if (this.refused.size > 0 && read.spans.some((span) => this.refused.has(span))) this.forgetCuts();
    for (const point of read.points) {
      const { place } = point;
      if (!place) continue;
      const offset = place.address - read.address;
      const raw = place.coding ? place.coding.read(data, offset * 2 + place.skip, this.zone) : bitAt(data, offset);
      outcome.readings[point.index] = point.interpret(raw);
    }
    return true;
  }

  private async split(client: ModbusClient, read: Read, outcome: Outcome): Promise<void> {
    const { index, atHole } = splitPoint(read);
    const [left, right] = [read.spans.slice(0, index), read.spans.slice(index)];
    const leftGiven = await this.perform(client, readOf(left), outcome);
    const rightGiven = await this.perform(client, readOf(right), outcome);
    const refused = (span: Span | undefined): boolean => this.refused.has(span as Span);
    // A cut that only served the search is not kept, so that the plan stays short.
    if (!(atHole || (leftGiven && rightGiven) || refused(left.at(-1)) || refused(right[0]))) return;
    if (this.cuts.size === 0) this.cutsExpireAt = performance.now() + CUT_MEMORY_MS;
    this.cuts.add(right[0] as Span);
    this.plans = new WeakMap();
  }
}
