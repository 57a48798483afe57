// Values for simulators: what a point would show on a healthy device.
import type { Point, Raw } from './point';
import type { PointSet } from './point-set';
import { shortestFloat32 } from './float32';
import { narrow } from './scaling';

const USUAL_RANGES = new Map<string | undefined, [number, number]>([
  ['°C', [18, 26]],
  ['V', [225, 235]],
  ['A', [3, 5]],
  ['mA', [8, 16]],
  ['Hz', [49.95, 50.05]],
  ['%', [35, 65]],
  ['bar', [2, 4]],
  ['pH', [6.5, 7.5]],
]);
const COUNTED_UNITS = /^([kMG]?(Wh|varh|VAh|J|cal)|m³|L|h)$/;

export interface Behaviour {
  /** Whether the value changes with time, rather than staying as it was last written. */
  moves: boolean;
  rawAt(timestamp: number): Raw;
}

export function behavioursOf<P extends Point>(points: PointSet<P>): Map<P, Behaviour> {
  // A healthy status is 0, and so is the exponent that leaves a simulated value as it is.
  const zeros = new Set(
    points.all.flatMap(({ spec }) => [
      ...[spec.status ?? []].flat().map((rule) => rule.point),
      'exponentFrom' in spec && spec.exponentFrom,
    ]),
  );
  const start = Date.now();
  return new Map(points.all.map((point, seed) => [point, behaviourOf(point, zeros.has(point.name), seed, start)]));
}

function behaviourOf(point: Point, isZero: boolean, seed: number, start: number): Behaviour {
  const { spec, rawKind } = point;
  const { simulate = spec.serve } = spec;
  const constant = (raw: Raw): Behaviour => ({ moves: false, rawAt: () => raw });
  const counter = (from: number, perSecond: number): Behaviour => ({
    moves: true,
    rawAt: (now) => nearestRaw(point, from + (perSecond * Math.max(0, now - start)) / 1000),
  });
  const wave = (low: number, high: number): Behaviour => ({
    moves: true,
    rawAt: (now) =>
      nearestRaw(point, low + ((high - low) * (1 + Math.sin(now / (6000 + (seed % 7) * 900) + seed))) / 2),
  });

  if (typeof simulate === 'object' && simulate !== null && !Array.isArray(simulate)) {
    const { min, max = min, perSecond } = simulate;
    return perSecond === undefined ? wave(min, max) : counter(min, perSecond);
  }
  if (simulate !== undefined) return constant(point.toRaw(simulate));
  if (rawKind.kind === 'time') return { moves: true, rawAt: (now) => now };
  if (spec.enum) return constant(point.toRaw(firstValueOf(spec.enum)));
  if (rawKind.kind === 'boolean') return constant(false);
  if (rawKind.kind === 'text') return constant(null);
  if (isZero || spec.flags || !point.readable) return constant(0);

  const [usualLow, usualHigh] = USUAL_RANGES.get(spec.unit) ?? [40, 60];
  const { min = -Infinity, max = Infinity } = spec;
  const fits = usualLow >= min && usualHigh <= max;
  const from = Number.isFinite(min) ? min : max - 20;
  const reach = Number.isFinite(max) ? max - from : 20;
  const [low, high] = fits ? [usualLow, usualHigh] : [from + reach * 0.3, from + reach * 0.7];
  if (spec.writable || spec.poll === false || spec.poll === 'once')
    return constant(nearestRaw(point, (low + high) / 2));
  return COUNTED_UNITS.test(spec.unit ?? '') ? counter(1000, 0.5) : wave(low, high);
}

const firstValues = new WeakMap<object, unknown>();

/** Remembered, as thousands of points may share one long table. */
function firstValueOf(table: object): unknown {
  if (!firstValues.has(table)) firstValues.set(table, Object.values(table)[0]);
  return firstValues.get(table);
}

function nearestRaw({ scaling, rawKind }: Point, value: number): Raw {
  const raw = scaling.invert(value);
  if (rawKind.kind === 'boolean') return raw >= 0.5;
  if (rawKind.kind !== 'integer') return shortestFloat32(Math.fround(Number(raw.toPrecision(5))));
  const whole = BigInt(Math.round(raw));
  // The ends of the range are often codes for "no reading".
  const [low, high] = [
    rawKind.min === 0n ? 0n : rawKind.min / 2n,
    rawKind.max > 255n ? rawKind.max - 16n : rawKind.max,
  ];
  return narrow(whole < low ? low : whole > high ? high : whole);
}
