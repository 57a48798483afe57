import type { ModbusMap, ModbusPoint, Span } from '../map';
import { missing, PARTED, type Reading } from '../../../profile/point';
import type { TimeZone } from '../../../base/time-zone';
import { type ModbusClient, ONCE, REPEATABLE } from './client';
import { ModbusException } from '../frames/exceptions';
import type { Frame } from '../frames/framing';
import { bitAt, readHeadBytes } from '../frames/pdu';
import { Given } from './given';
import { healthyPlan, type Read, readOf, splitOf } from './read-plan';
import { PartedFormulas } from './parted-formulas';
import { blamesRequest, Refusals } from './refusals';
import { isRefusal, type Readings } from '../../../operations/reader';

export type RegisterReader = Pick<ModbusClient, 'session' | 'transact'>;

/** One fetch in progress. */
class Fetch {
  refusal: ModbusException | undefined;
  /** Spans to ask for once more by a new plan: their refusal is over, or the search parted them from their ties. */
  again: Set<Span> | undefined;

  constructor(
    readonly client: RegisterReader,
    readonly points: readonly ModbusPoint[],
    readonly readings: Readings,
    /** By point index, the last request that gave it. It is kept only for a profile that ties points together. */
    readonly givenBy: (Read | undefined)[] | undefined,
  ) {}

  askAgain(spans: readonly Span[]): void {
    for (const span of spans) (this.again ??= new Set()).add(span);
  }
}

/**
 * How a read went. `given`: in one request. `holed`: in parts, as the device has a hole in it.
 * `partial`: the device refuses some of its spans. `none`: it gave nothing.
 */
type Outcome = 'given' | 'holed' | 'partial' | 'none';

/** A device that refuses now and then could keep one fetch going for ever. */
const MAX_FURTHER_PASSES = 2;

/** SunSpec's scale factors go from -10 to 10, and its "not implemented" is -32768. */
const MAX_EXPONENT = 30;

/** Gets points' registers from one device in few requests, and finds out which of those it refuses. */
export class Fetcher {
  private readonly given = new Given();
  /** Unset while the device has refused nothing. */
  private knownRefusals: Refusals | undefined;
  /** Only for a profile that ties points together. */
  private readonly parted: PartedFormulas | undefined;
  private readonly headBytes: number;

  constructor(
    private readonly map: ModbusMap,
    private readonly zone: TimeZone,
  ) {
    this.headBytes = readHeadBytes(map.section);
    this.parted = map.ties.length > 0 ? new PartedFormulas(map) : undefined;
  }

  private get refusals(): Refusals {
    return (this.knownRefusals ??= new Refusals(this.map, this.given));
  }

  fetch(
    client: RegisterReader,
    points: readonly ModbusPoint[],
    readings: Readings,
  ): Promise<ModbusException | undefined> {
    const fetch = new Fetch(client, points, readings, this.parted && []);
    const plan = this.knownRefusals?.planFor(points) ?? healthyPlan(this.map, points);
    if (this.knownRefusals?.areMany) return this.performAmongRefused(fetch, plan).then(() => this.finish(fetch));
    if (plan.length !== 1) return this.performAll(fetch, plan).then(() => this.finish(fetch));
    // Most polls are one request, and each further promise on its way costs them time.
    const read = plan[0] as Read;
    return this.request(fetch, read).then(
      ({ pdu }) => {
        this.take(fetch, read, pdu);
        return this.finish(fetch);
      },
      (error: unknown) => this.afterRefusal(fetch, read, this.refusalIn(fetch, error)).then(() => this.finish(fetch)),
    );
  }

  private finish(fetch: Fetch): ModbusException | undefined | Promise<ModbusException | undefined> {
    if (fetch.again) return this.performAgain(fetch).then(() => this.finish(fetch));
    const { points, readings, givenBy } = fetch;
    if (!this.parted || !givenBy) return fetch.refusal;
    for (const { index } of this.parted.afterFetch(points, givenBy, this.knownRefusals)) {
      // A formula's own register may have said more.
      if (readings[index]?.value !== null) readings[index] = PARTED;
    }
    return fetch.refusal;
  }

  private async performAgain(fetch: Fetch): Promise<void> {
    for (let pass = 1; fetch.again; pass++) {
      // Read at once and merged again, so that nothing waits for its turn and no value is parted from its scale.
      const again = this.planAgain(fetch);
      if (pass <= MAX_FURTHER_PASSES) await this.performAll(fetch, again);
      else for (const read of again) this.giveUp(fetch, read, 'refused');
    }
  }

  private planAgain(fetch: Fetch): Read[] {
    const { again: wanted, points, readings } = fetch;
    fetch.again = undefined;
    const isUnread = (read: Read): boolean => read.points.some(({ index }) => isRefusal(readings[index]?.quality));
    return this.refusals
      .planFor(points)
      .filter((read) => read.spans.some((span) => wanted?.has(span)) && (read.spans.length > 1 || isUnread(read)));
  }

  private async performAll(fetch: Fetch, plan: Read[]): Promise<void> {
    const lanes = Math.min(fetch.client.session.line.options.maxInFlight, plan.length);
    if (lanes > 1) {
      const waiting = plan.toReversed();
      const work = async (): Promise<void> => {
        for (let read = waiting.pop(); read; read = waiting.pop()) await this.perform(fetch, read);
      };
      await Promise.all(Array.from({ length: lanes }, work)).finally(() => (waiting.length = 0));
    } else {
      for (const read of plan) await this.perform(fetch, read);
    }
  }

  /** What the device gives comes first. Of the rest a poll asks for a few, and a request for all. */
  private async performAmongRefused(fetch: Fetch, plan: Read[]): Promise<void> {
    const { refusals } = this;
    const refused = plan.filter((read) => refusals.isRefused(read));
    const others = plan.filter((read) => !refusals.isRefused(read));
    for (const read of refused) this.giveUp(fetch, read, 'refused');
    await this.performAll(fetch, others);
    for (const read of fetch.client.session.priority === 'poll' ? refusals.probesFor(refused) : refused) {
      // Another node's read may have found the refusal over meanwhile, and then this one was not told.
      if (!refusals.isRefused(read)) fetch.askAgain(read.spans);
      else if ((await this.ask(fetch, read))?.kind === 'busy') this.giveUp(fetch, read, 'busy');
    }
  }

  private async perform(fetch: Fetch, read: Read): Promise<Outcome> {
    const refusal = await this.ask(fetch, read);
    return refusal ? this.afterRefusal(fetch, read, refusal) : 'given';
  }

  private async afterRefusal(fetch: Fetch, read: Read, refusal: ModbusException): Promise<Outcome> {
    if (refusal.kind === 'refused' && read.spans.length > 1) return this.performInParts(fetch, read, refusal);
    if (refusal.kind === 'refused') this.refusals.noteRefused(read.spans[0] as Span, refusal);
    this.giveUp(fetch, read, refusal.kind);
    return 'none';
  }

  private async performInParts(fetch: Fetch, read: Read, refusal: ModbusException): Promise<Outcome> {
    const { index, gap, partsTie } = splitOf(read);
    const second = read.spans[index] as Span;
    const parts = [
      await this.perform(fetch, readOf(read.spans.slice(0, index))),
      await this.perform(fetch, readOf(read.spans.slice(index))),
    ];
    if (parts.every((part) => part === 'none')) return 'none';
    if (parts.includes('holed')) {
      // A device that has one hole is taken to have others, which saves a search in each of the next polls.
      if (gap > 0) this.refusals.noteHole(second, refusal);
      return 'holed';
    }
    const bothGiven = parts.every((part) => part === 'given');
    if (!bothGiven && !partsTie) return 'partial';
    // The refusal may have passed. Only a second one makes a hole, or lets a formula's inputs come from two requests.
    const repeated = await this.ask(fetch, read);
    if (!repeated) return 'given';
    if (bothGiven && (partsTie ? this.refusals.mayBeHole(second, repeated) : repeated.kind === 'refused')) {
      this.refusals.noteHole(second, repeated);
      return 'holed';
    }
    if (partsTie) {
      this.giveUp(fetch, read, repeated.kind);
      fetch.askAgain(read.spans.filter((span) => !this.refusals.isRefused({ spans: [span] })));
    }
    return 'partial';
  }

  /** Sends one request, and gives the exception if the device answers with one. */
  private ask(fetch: Fetch, read: Read): Promise<ModbusException | undefined> {
    return this.request(fetch, read).then(
      ({ pdu }) => void this.take(fetch, read, pdu),
      (error: unknown) => this.refusalIn(fetch, error),
    );
  }

  private request({ client }: Fetch, read: Read): Promise<Frame> {
    return client.transact(read.pdu, read.volatile ? ONCE : REPEATABLE);
  }

  /** Throws whatever is not the device's refusal. */
  private refusalIn(fetch: Fetch, error: unknown): ModbusException {
    if (!(error instanceof ModbusException) || error.kind === 'absent') throw error;
    if (!blamesRequest(error)) this.parted?.noteUnwell();
    return (fetch.refusal = error);
  }

  private take(fetch: Fetch, read: Read, answer: Buffer): void {
    const { readings, givenBy } = fetch;
    this.given.note(read);
    if (this.knownRefusals) fetch.askAgain(this.knownRefusals.releaseBy(read));
    for (const point of read.points) {
      if (givenBy) givenBy[point.index] = read;
      if (!this.isRaisedFlag(point, readings)) readings[point.index] = this.decode(point, read, answer);
    }
  }

  private giveUp({ readings }: Fetch, read: Read, quality: string): void {
    for (const point of read.points) if (!this.isRaisedFlag(point, readings)) readings[point.index] = missing(quality);
  }

  /** A change flag may clear when read, so a second request for it must not undo the first. */
  private isRaisedFlag(point: ModbusPoint, readings: Readings): boolean {
    return Boolean(readings[point.index]?.raw) && this.map.changeFlags.has(point.name);
  }

  private decode(point: ModbusPoint, read: Read, answer: Buffer): Reading {
    const { place, exponent } = point;
    if (!place) return missing('unread');
    const offset = place.address - read.address;
    const { headBytes } = this;
    const raw = place.coding
      ? place.coding.read(answer, headBytes + offset * 2 + place.skip, this.zone)
      : bitAt(answer, headBytes * 8 + offset);
    if (!exponent) return point.interpret(raw);
    const { value, quality } = this.decode(exponent, read, answer);
    if (quality !== 'good') return missing(quality, raw);
    const isUsable = typeof value === 'number' && Number.isInteger(value) && Math.abs(value) <= MAX_EXPONENT;
    return isUsable ? point.interpret(raw, value) : missing('invalid', raw);
  }
}
