import { type PointDescription, rangeOf } from '../../operations/describe';
import type { Iec101Point } from './map';
import { DOUBLE_STATES, STARTS, TRIPS } from './values';

/** What the kind of an information object adds to its point's description. */
export function describeKind(point: Iec101Point): Partial<PointDescription> | undefined {
  const { kind, spec } = point;
  if (kind === undefined || kind === 'single' || spec.enum || spec.flags || spec.formula !== undefined)
    return undefined;
  const noRange = { min: undefined, max: undefined, step: undefined };
  if (kind === 'double' || kind === 'protection') return { type: 'enum', labels: DOUBLE_STATES, ...noRange };
  if (kind === 'starts' || kind === 'trips')
    return { type: 'flags', labels: kind === 'starts' ? STARTS : TRIPS, ...noRange };
  return point.lacksScaleAs(kind) ? { ...noRange, min: spec.min, max: spec.max } : rangeOf(point.as(kind));
}
