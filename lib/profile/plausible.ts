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
const ENERGY_UNIT = /^([kMG]?)(W|var|VA)h$/;
const POWER_UNIT = /^([kMG]?)(W|var|VA)$/;
const PREFIXES: Record<string, number> = { '': 1, k: 1e3, M: 1e6, G: 1e9 };
const POWER_NAMES: Record<string, string> = { W: 'activePower', var: 'reactivePower', VA: 'apparentPower' };
const FIRST_COUNT = 1000;
const HOUR_MS = 3_600_000;
/** In radians: it keeps units of one model from showing the same values. */
const PHASE_PER_UNIT = 2.1;

export interface Behaviour {
  /** Whether the value changes with time, rather than staying as it was last written. */
  moves: boolean;
  rawAt(timestamp: number): Raw;
}

/** A slow sine between two values. */
class Wave {
  private readonly radianMs: number;
  private readonly phase: number;

  constructor(
    private readonly low: number,
    private readonly high: number,
    seed: number,
    unitId: number,
  ) {
    this.radianMs = 6000 + (seed % 7) * 900;
    this.phase = seed + (unitId - 1) * PHASE_PER_UNIT;
  }

  at(time: number): number {
    return this.low + ((this.high - this.low) * (1 + Math.sin(time / this.radianMs + this.phase))) / 2;
  }

  /** In the value's unit times hours. */
  integral(from: number, to: number): number {
    const cosine = (time: number): number => Math.cos(time / this.radianMs + this.phase);
    const swing = (this.high - this.low) * this.radianMs * (cosine(from) - cosine(to));
    return ((this.low + this.high) * (to - from) + swing) / 2 / HOUR_MS;
  }
}

interface Device {
  points: PointSet<Point>;
  unitId: number;
  start: number;
}

export function behavioursOf<P extends Point>(points: PointSet<P>, unitId = 1): Map<P, Behaviour> {
  // A healthy status is 0, and so is the exponent that leaves a simulated value as it is.
  const zeros = new Set(
    points.all.flatMap(({ spec }) => [
      ...[spec.status ?? []].flat().map((rule) => rule.point),
      'exponentFrom' in spec && spec.exponentFrom,
    ]),
  );
  const device = { points, unitId, start: Date.now() };
  return new Map(points.all.map((point, seed) => [point, behaviourOf(point, zeros.has(point.name), seed, device)]));
}

function behaviourOf(point: Point, isZero: boolean, seed: number, device: Device): Behaviour {
  const { start } = device;
  const { spec, rawKind } = point;
  const { simulate = spec.serve } = spec;
  const constant = (raw: Raw): Behaviour => ({ moves: false, rawAt: () => raw });
  const counter = (from: number, perSecond: number): Behaviour => ({
    moves: true,
    rawAt: (now) => nearestRaw(point, from + (perSecond * Math.max(0, now - start)) / 1000),
  });
  const wave = (low: number, high: number): Behaviour => {
    const values = new Wave(low, high, seed, device.unitId);
    return { moves: true, rawAt: (now) => nearestRaw(point, values.at(now)) };
  };

  if (isRange(simulate)) {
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
  if (!COUNTED_UNITS.test(spec.unit ?? '')) return wave(low, high);
  return energyOf(point, device) ?? counter(FIRST_COUNT, 0.5);
}

/** An energy counter gains what its power draws: `importEnergyA` follows `activePowerA`. Without one it is 1 kW. */
function energyOf(point: Point, { points, unitId, start }: Device): Behaviour | undefined {
  const [, prefix = '', kind] = ENERGY_UNIT.exec(point.spec.unit ?? '') ?? [];
  if (!kind) return undefined;
  const phase = /Energy([ABC])$/.exec(point.name)?.[1] ?? '';
  const power = points.find(`${POWER_NAMES[kind]}${phase}`);
  const range = power?.spec.simulate;
  const powerPrefix = POWER_UNIT.exec(power?.spec.unit ?? '')?.[1];
  let watts = new Wave(1000, 1000, 0, 1);
  if (power && powerPrefix !== undefined && isRange(range) && range.min >= 0) {
    const factor = PREFIXES[powerPrefix] ?? 1;
    const isExport = /export/i.test(point.name);
    const [low, high] = isExport ? [0, 0] : [range.min, range.max ?? range.min];
    watts = new Wave(low * factor, high * factor, points.all.indexOf(power), unitId);
  }
  const gain = (now: number): number => watts.integral(start, Math.max(start, now)) / (PREFIXES[prefix] ?? 1);
  return { moves: true, rawAt: (now) => nearestRaw(point, FIRST_COUNT + gain(now), 9) };
}

function isRange(simulate: Point['spec']['simulate']): simulate is { min: number; max?: number; perSecond?: number } {
  return typeof simulate === 'object' && simulate !== null && !Array.isArray(simulate);
}

const firstValues = new WeakMap<object, unknown>();

/** Remembered, as thousands of points may share one long table. */
function firstValueOf(table: object): unknown {
  if (!firstValues.has(table)) firstValues.set(table, Object.values(table)[0]);
  return firstValues.get(table);
}

function nearestRaw({ scaling, rawKind }: Point, value: number, digits = 5): Raw {
  const raw = scaling.invert(value);
  if (rawKind.kind === 'boolean') return raw >= 0.5;
  if (rawKind.kind !== 'integer') return shortestFloat32(Math.fround(Number(raw.toPrecision(digits))));
  const whole = BigInt(Math.round(raw));
  // The ends of the range are often codes for "no reading".
  const [low, high] = [
    rawKind.min === 0n ? 0n : rawKind.min / 2n,
    rawKind.max > 255n ? rawKind.max - 16n : rawKind.max,
  ];
  return narrow(whole < low ? low : whole > high ? high : whole);
}
