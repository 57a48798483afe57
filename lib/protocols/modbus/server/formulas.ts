// Which formulas a server can undo, and what a profile's other formulas leave unserved.
import type { PointSet } from '../../../profile/point-set';
import { type ModbusPoint, overlaps } from '../map';
import { isPlaced, type PlacedPoint } from './point-bits';

export interface Factor {
  input: ModbusPoint;
  /** The factor is ten to its power. */
  isExponent: boolean;
}

const PRODUCT = /^raw(\*(10\*\*)?\w+)*$/;
const MAX_NAMED = 12;

/**
 * The points that `raw` is multiplied by, as in `raw * ratio * 10 ** scale`. Undefined for any other formula: one such
 * as `abs(raw)` does not tell what the device would have sent.
 */
export function factorsOf({ spec }: ModbusPoint, points: PointSet<ModbusPoint>): Factor[] | undefined {
  if (spec.formula === undefined) return [];
  const formula = spec.formula.replace(/\s/g, '');
  if (spec.enum || !PRODUCT.test(formula)) return undefined;
  const factors: Factor[] = [];
  for (const [, power, name = ''] of formula.matchAll(/\*(10\*\*)?(\w+)/g)) {
    const input = points.find(name);
    if (!input || input.exponent || input.spec.formula !== undefined) return undefined;
    factors.push({ input, isExponent: power !== undefined });
  }
  return factors;
}

/** Warnings of the registers that a device node's data can't fill. */
export function unservedIn(points: PointSet<ModbusPoint>): string[] {
  const visible = points.all.filter(({ spec, readable }) => readable && !spec.hidden);
  const placed = visible.filter(isPlaced);
  const undone = placed.filter((point) => !factorsOf(point, points));
  const unfed = points
    .withNeeds([...visible, ...visible.flatMap(({ exponent }) => exponent ?? [])])
    .filter(isPlaced)
    .filter(({ spec }) => spec.hidden && [spec.serve, spec.source, spec.qualityOf].every((way) => way === undefined))
    .filter(({ place, span }) => !span?.points.some((other) => isShown(other) && overlaps(other.place, place)));
  return [
    ...warning(undone, 'A server can’t undo the formulas of these points, so they are never valid'),
    ...warning(unfed, 'Clients need these hidden points, which no device node sends. Send them from the flow'),
  ];
}

function isShown(point: ModbusPoint): point is PlacedPoint {
  return isPlaced(point) && !point.spec.hidden;
}

function warning(points: ModbusPoint[], text: string): string[] {
  const names = points.slice(0, MAX_NAMED).map(({ name }) => name);
  const rest = points.length - names.length;
  return names.length === 0 ? [] : [`${text}: ${names.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}.`];
}
