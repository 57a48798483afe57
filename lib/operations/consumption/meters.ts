import type { ByPoint } from '../../base/by-point';
import { FieldError } from '../../base/errors';
import { isRecord } from '../../base/input';
import { Counter, type CounterState, firstState, isCounterState, type Outcome } from './counter';
import type { Periods } from './periods';
import type { CounterReading } from './step';

export const MAX_COUNTERS = 10_000;

export interface ConsumptionRules {
  periods: Periods;
  rollover: ByPoint<bigint | undefined>;
  maxPerHour: ByPoint<bigint | undefined>;
}

/** What a topic's counters gained in one period, in the shape of a message. */
export interface Consumption {
  from: number;
  to: number;
  payload: Record<string, number | null>;
  quality: Record<string, string>;
  units: Record<string, string>;
}

/** The counters of all topics. */
export class Meters {
  /** Plain JSON that is kept up to date in place, so that storing it costs nothing for each counter. */
  readonly stored = { format: 1, counters: {} as Record<string, CounterState> };
  /** How many stored counters could not be read, and begin again. */
  readonly damaged: number = 0;
  private count = 0;

  constructor(
    private readonly rules: ConsumptionRules,
    stored?: unknown,
  ) {
    if (stored === undefined) return;
    const counters =
      isRecord(stored) && stored.format === 1 && isRecord(stored.counters) ? stored.counters : { stored };
    for (const [key, state] of Object.entries(counters)) {
      if (key.startsWith('[') && isCounterState(state)) this.add(key, state);
      else this.damaged++;
    }
  }

  /** A simulator's counters are apart, or the step to the real meter that takes its place would be billed. */
  take(
    topic: string,
    readings: Map<string, CounterReading>,
    simulated = false,
  ): { ended: Consumption[]; leftOut: Outcome['leftOut'] } {
    const { periods, rollover, maxPerHour } = this.rules;
    const keyOf = (point: string): string => JSON.stringify(simulated ? [topic, point, 'simulated'] : [topic, point]);
    const unknown = [...readings.keys()].filter((point) => !this.stored.counters[keyOf(point)]);
    if (unknown.length > 0 && this.count + unknown.length > MAX_COUNTERS) {
      throw new FieldError(
        'QUEUE_FULL',
        `The node keeps ${MAX_COUNTERS} counters at most. Reset topics that are gone.`,
      );
    }
    const ended = new Map<string, Consumption>();
    let leftOut: Outcome['leftOut'];
    for (const [point, reading] of readings) {
      const key = keyOf(point);
      const state = this.stored.counters[key] ?? this.add(key, firstState(reading, periods));
      const limits = { rollover: rollover.of(point), maxPerHour: maxPerHour.of(point) };
      const outcome = new Counter(state, periods, limits).take(reading);
      leftOut ??= outcome.leftOut;
      for (const { from, to, value, quality, unit } of outcome.ended) {
        const period = ended.get(`${from} ${to}`) ?? { from, to, payload: {}, quality: {}, units: {} };
        ended.set(`${from} ${to}`, period);
        period.payload[point] = value;
        period.quality[point] = quality;
        if (unit) period.units[point] = unit;
      }
    }
    return { ended: [...ended.values()].sort((a, b) => a.to - b.to), leftOut };
  }

  /** Forgets one topic's counters, or all. */
  forget(topic?: string): void {
    const prefix = topic === undefined ? '' : `[${JSON.stringify(topic)},`;
    for (const key of Object.keys(this.stored.counters).filter((each) => each.startsWith(prefix))) {
      delete this.stored.counters[key];
      this.count--;
    }
  }

  private add(key: string, state: CounterState): CounterState {
    this.count++;
    return (this.stored.counters[key] = state);
  }
}
