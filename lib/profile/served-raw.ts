// The raw value that a server gives its clients for a value.
import { badInput } from '../base/errors';
import { parseNumber, show } from '../base/input';
import type { Value } from './format';
import { Point, type Raw } from './point';

const withoutLimits = new WeakMap<Point, Point>();

/**
 * Unlike a write, a measurement is rounded to what the point can hold, and is not bound by `min` and `max`.
 * Throws BAD_INPUT for one that does not fit.
 */
export function servedRaw(point: Point, given: Value): Raw {
  const { spec, name } = point;
  if (spec.formula !== undefined) throw badInput(`${name} has a formula, which a server can’t undo. Use scale.`);
  return rawBeforeFormula(point, given);
}

/** The same for the value that the point's formula knows as `raw`. */
export function rawBeforeFormula(point: Point, given: Value): Raw {
  const { rawKind, spec } = point;
  const hasBooleans = rawKind.kind === 'boolean' || (spec.enum && Object.values(spec.enum).includes(given as boolean));
  const value = typeof given === 'boolean' && !hasBooleans ? Number(given) : given;
  const number = spec.enum ? undefined : parseNumber(value);
  const exact = number === undefined ? NaN : point.scaling.invert(number);
  let raw: number;
  if (rawKind.kind === 'integer' && Math.abs(exact) < 2 ** 53) {
    raw = Math.sign(exact) * Math.round(Math.abs(exact)) + 0;
    if (raw < rawKind.min || raw > rawKind.max) throw tooLarge(point, value);
  } else if (rawKind.kind === 'float32' && number !== undefined && !spec.invalid) {
    raw = exact;
    if (!Number.isFinite(Math.fround(raw))) throw tooLarge(point, value);
  } else {
    const other = unlimited(point).toRaw(rawKind.kind === 'text' && typeof value === 'number' ? String(value) : value);
    // A profile may name a code or a flag that its type has no room for.
    if (rawKind.kind === 'integer' && !fits(other, rawKind, spec.flags !== undefined)) throw tooLarge(point, value);
    return other;
  }
  if (spec.invalid && point.interpret(raw).value === null) throw tooLarge(point, value);
  return raw;
}

/** Flags may use the sign bit. */
function fits(raw: Raw, { min, max }: { min: bigint; max: bigint }, isFlags: boolean): boolean {
  return (typeof raw === 'number' || typeof raw === 'bigint') && raw >= min && raw <= (isFlags ? max - min : max);
}

function tooLarge({ name }: Point, value: Value): Error {
  return badInput(`${show(value)} does not fit ${name}. Check its type and scale.`);
}

function unlimited(point: Point): Point {
  const { name, spec, rawKind } = point;
  const free = withoutLimits.get(point) ?? new Point(name, { ...spec, min: undefined, max: undefined }, rawKind);
  withoutLimits.set(point, free);
  return free;
}
