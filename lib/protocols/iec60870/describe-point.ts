import { type PointDescription, rangeOf } from '../../operations/describe';
import { isDouble } from './asdu/types';
import type { Iec101Point } from './map';
import { BIT_NAMES, DOUBLE_STATES } from './values';

/** What the kind of an information object adds to its point's description. */
export function describeKind(point: Iec101Point): Partial<PointDescription> | undefined {
  const { kind, spec } = point;
  if (kind === undefined || kind === 'single' || spec.enum || spec.flags || spec.formula !== undefined)
    return undefined;
  const noRange = { min: undefined, max: undefined, step: undefined };
  if (isDouble(kind)) return { type: 'enum', labels: DOUBLE_STATES, ...noRange };
  if (BIT_NAMES[kind]) return { type: 'flags', labels: BIT_NAMES[kind], ...noRange };
  return point.lacksScaleAs(kind) ? { ...noRange, min: spec.min, max: spec.max } : rangeOf(point.as(kind));
}
