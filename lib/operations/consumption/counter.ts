// One counter's readings become what it gained in each period. There is no clock and no I/O here.
import { DAY_MS } from '../../base/time-zone';
import { exactPart, shareOf, toNumber } from './amount';
import type { Periods } from './periods';
import {
  type BreakQuality,
  type CounterLimits,
  type CounterReading,
  isLeap,
  type Step,
  stepBetween,
  withPace,
} from './step';

/** A gap of more periods than this is given as one long period. */
const MAX_GAP_PERIODS = 10_000;

/** From best to worst. A period has the worst of what happened in it. */
const QUALITIES = ['good', 'estimated', 'partial', 'counterReset', 'unitChanged'] as const;
type Quality = (typeof QUALITIES)[number];

/** All that is kept of a counter. Users store it, so a change of its shape needs a migration. */
export interface CounterState {
  /** The latest reading that counted. */
  last: CounterReading;
  /** The open period: its start, the amount gained up to `last`, and its quality so far. */
  from: number;
  gained: string;
  quality: Quality;
  /** The time between the last two readings that counted. */
  spacingMs?: number;
  /** How fast it gained of late. */
  paces?: number[];
  /** A reading that does not follow from `last`. The next one shows whether it was alone. */
  held?: CounterReading;
  /** The value before a fall, until the counter gains again. A leap back up to it is no consumption. */
  fellFrom?: string;
  /** The time of the last reading before the latest fall. Up to then, a higher value is no newer one. */
  fellAt?: number;
  /** How far the clock was put back since `last`. */
  lostMs?: number;
  /** Where the latest gap of over a day began. It may have been a wrong clock. */
  leaptFrom?: number;
}

export interface PeriodGain {
  from: number;
  to: number;
  value: number | null;
  quality: Quality;
  unit: string | undefined;
}

export interface Outcome {
  /** The periods that the reading ended, oldest first. */
  ended: PeriodGain[];
  /** Why the reading did not count, if it did not. */
  leftOut?: 'implausible' | 'old';
}

export function firstState(reading: CounterReading, periods: Periods): CounterState {
  const from = periods.startOf(reading.time);
  return { last: reading, from, gained: '0', quality: from === reading.time ? 'good' : 'partial' };
}

/** Works on a state in place. */
export class Counter {
  constructor(
    private readonly state: CounterState,
    private readonly periods: Periods,
    private readonly limits: CounterLimits,
  ) {}

  take(reading: CounterReading): Outcome {
    const { state } = this;
    const { last, held } = state;
    // A message that is delivered twice must not bear itself out.
    if (reading.time === last.time || reading.time === held?.time) return { ended: [] };
    if (reading.time < last.time) return this.takeOld(reading);
    const step = this.stepTo(reading);
    const isSure = step.kind === 'gain' && !step.doubtful;
    if (isSure && !(held && this.isOnTheWay(held, step.gain, reading)))
      return { ended: this.count(reading, step.gain) };
    if (step.kind !== 'tooFast' && held && this.bearsOut(held, reading)) {
      const first = this.stepTo(held);
      const ended = first.kind === 'gain' ? this.count(held, first.gain) : this.startAnew(held, first);
      return { ended: ended.concat(this.take(reading).ended) };
    }
    state.held = step.kind === 'tooFast' ? undefined : reading;
    return { ended: [], leftOut: 'implausible' };
  }

  private stepTo(reading: CounterReading): Step {
    const { last, fellFrom, lostMs, paces } = this.state;
    const step = stepBetween(last, reading, this.limits, lostMs);
    if (step.kind !== 'gain') return step;
    if (fellFrom !== undefined && BigInt(reading.value) >= BigInt(fellFrom))
      return { kind: 'break', quality: 'counterReset' };
    const spanMs = reading.time - last.time;
    const fell = BigInt(reading.value) < BigInt(last.value);
    const leaps =
      (fell || this.limits.maxPerHour === undefined) && isLeap(paces, step.gain, spanMs, fell ? 'fall' : 'rise');
    return leaps || this.isTooLong(spanMs) ? { ...step, doubtful: true } : step;
  }

  /** Whether the counter passed through the held reading while it gained this much. */
  private isOnTheWay(held: CounterReading, gain: bigint, reading: CounterReading): boolean {
    const first = this.stepTo(held);
    return first.kind === 'gain' && first.gain <= gain && this.bearsOut(held, reading);
  }

  private bearsOut(held: CounterReading, reading: CounterReading): boolean {
    return reading.time > held.time && stepBetween(held, reading, this.limits).kind !== 'break';
  }

  private isTooLong(spanMs: number): boolean {
    return spanMs > MAX_GAP_PERIODS * this.periods.lengthMs;
  }

  /** Periods that were sent stay sent: what is gained while the clock catches up goes to the open one. */
  private takeOld(reading: CounterReading): Outcome {
    const { state, periods } = this;
    const backMs = state.last.time - reading.time;
    // A late message has no more on its counter than the last one had.
    const isNewer = BigInt(reading.value) > BigInt(state.last.value) && reading.time > (state.fellAt ?? -Infinity);
    if (isNewer && backMs > periods.lengthMs / 10) this.mark('estimated');
    // The clock was put back at some moment between the two readings.
    if (isNewer) state.lostMs = Math.max(state.lostMs ?? 0, backMs + (state.spacingMs ?? 0));
    if (!isNewer || backMs <= DAY_MS || reading.time <= (state.leaptFrom ?? Infinity)) {
      return { ended: [], leftOut: 'old' };
    }
    // The clock is back from a leap into the future, and to wait for it could take years.
    state.last = { ...state.last, time: reading.time };
    state.from = Math.min(state.from, periods.startOf(reading.time));
    state.held = state.leaptFrom = undefined;
    return { ended: [] };
  }

  private count(reading: CounterReading, gain: bigint): PeriodGain[] {
    const { last, spacingMs = Infinity, fellFrom } = this.state;
    const { lengthMs } = this.periods;
    const spanMs = reading.time - last.time;
    const isGap = spanMs > 1.1 * lengthMs || (spanMs > 10 * spacingMs && spanMs > lengthMs / 10);
    const isSpread = isGap && reading.time > this.periods.endOf(last.time);
    const ended = this.advance(reading, gain, isSpread ? 'estimated' : 'good');
    this.state.paces = withPace(this.state.paces, gain, spanMs);
    if (BigInt(reading.value) < BigInt(last.value)) this.state.fellFrom = last.value;
    else if (gain === 0n) this.state.fellFrom = fellFrom;
    return ended;
  }

  private startAnew(reading: CounterReading, step: Step): PeriodGain[] {
    const { last } = this.state;
    const quality: BreakQuality = step.kind === 'break' ? step.quality : 'counterReset';
    const ended = this.advance(reading, 0n, quality);
    if (quality === 'unitChanged') this.state.paces = undefined;
    if (quality === 'counterReset' && BigInt(reading.value) < BigInt(last.value)) this.state.fellFrom = last.value;
    return ended;
  }

  /** Spreads a gain evenly over the time since the last reading. Each period that has a part of it gets `quality`. */
  private advance(reading: CounterReading, gain: bigint, quality: Quality): PeriodGain[] {
    const { state, periods } = this;
    const { time: began, unit } = state.last;
    const spanMs = reading.time - began;
    const ended: PeriodGain[] = [];
    let given = -BigInt(state.gained);
    let to = periods.endOf(began);
    while (to <= reading.time) {
      this.mark(quality);
      // The node's period or zone was changed.
      if (state.from > periods.startOf(to - 1)) this.mark('partial');
      const share = shareOf(gain, to - began, spanMs) - given;
      const isKnown = state.quality !== 'counterReset' && state.quality !== 'unitChanged';
      const amount = isKnown ? exactPart(share) : share;
      ended.push({ from: state.from, to, value: isKnown ? toNumber(amount) : null, quality: state.quality, unit });
      given += amount;
      state.from = to;
      state.quality = 'good';
      to = Math.max(periods.endOf(to), this.isTooLong(spanMs) ? periods.startOf(reading.time) : -Infinity);
    }
    if (state.from < reading.time) this.mark(quality);
    state.gained = String(gain - given);
    if (BigInt(reading.value) < BigInt(state.last.value)) state.fellAt = began;
    state.last = { ...reading, unit: reading.unit ?? unit };
    state.spacingMs = spanMs;
    if (spanMs > DAY_MS) state.leaptFrom = began;
    state.held = state.fellFrom = state.lostMs = undefined;
    return ended;
  }

  private mark(quality: Quality): void {
    if (QUALITIES.indexOf(quality) > QUALITIES.indexOf(this.state.quality)) this.state.quality = quality;
  }
}

/** Whether something from a store is a counter's state. */
export function isCounterState(stored: unknown): stored is CounterState {
  const {
    last,
    held,
    from,
    gained,
    quality,
    fellFrom = '0',
    lostMs = 0,
    paces = [],
  } = (stored ?? {}) as Partial<CounterState>;
  const isAmount = (text: unknown): boolean => typeof text === 'string' && /^-?\d{1,40}$/.test(text);
  const isReading = (each?: CounterReading): boolean => Number.isSafeInteger(each?.time) && isAmount(each?.value);
  return (
    isReading(last) &&
    isReading(held ?? last) &&
    [from, lostMs].every(Number.isSafeInteger) &&
    [gained, fellFrom].every(isAmount) &&
    Array.isArray(paces) &&
    QUALITIES.some((each) => each === quality)
  );
}
