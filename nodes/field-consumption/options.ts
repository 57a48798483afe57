import { ByPoint } from '../../lib/base/by-point';
import { badInput } from '../../lib/base/errors';
import { readInteger, readNames, readText, show } from '../../lib/base/input';
import { DAY_MS, readTimeZone } from '../../lib/base/time-zone';
import { toAmount } from '../../lib/operations/consumption/amount';
import type { ConsumptionRules } from '../../lib/operations/consumption/meters';
import { Periods } from '../../lib/operations/consumption/periods';

export interface ConsumptionOptions extends ConsumptionRules {
  points: string[] | undefined;
  store: string | undefined;
}

export function readOptions(config: Record<string, unknown>): ConsumptionOptions {
  const zone = readTimeZone(config.timeZone);
  const points = readNames('points', config.points);
  const limit = (name: string): ByPoint<bigint | undefined> => {
    const limits = new ByPoint(name, config[name], readLimit);
    const stray = limits.names.find((point) => points && !points.includes(point));
    if (stray !== undefined) throw badInput(`${name} names ${show(stray)}, which is not among the points.`);
    return limits;
  };
  return {
    points,
    periods: new Periods(readPeriod(config.period), zone),
    rollover: limit('rollover'),
    maxPerHour: limit('maxPerHour'),
    store: readText('store', config.store, '').trim() || undefined,
  };
}

function readPeriod(value: unknown): number | 'day' | 'month' {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value;
  if (word === 'day' || word === 'month') return word;
  return readInteger('period, unless it is day or month,', value, { min: 100, max: 366 * DAY_MS, fallback: 900_000 });
}

/** 0 stands for no limit. */
function readLimit(name: string, value: unknown): bigint | undefined {
  const amount = toAmount(value);
  if (amount === undefined || amount < 0n) throw badInput(`${name} must be a number above 0, not ${show(value)}.`);
  return amount || undefined;
}
