// The `describe` action: what a flow needs to know to show or publish a device, with nothing asked of the device.
import { optionalArguments, readChoice } from '../base/input';
import { type CompiledHead, type Title, titleIn } from '../profile/format';
import type { Point } from '../profile/point';
import type { PointSet } from '../profile/point-set';
import { narrow } from '../profile/scaling';
import { type ValueType, valueTypeOf } from '../profile/value-type';
import type { Action } from './actions';

export interface PointDescription {
  title?: Title;
  type: ValueType;
  unit?: string;
  /** Readings bring their unit, which may be another than `unit`. */
  unitFromDevice?: boolean;
  /** The values of an enum, or the names of flags. */
  labels?: (string | number | boolean)[];
  readable: boolean;
  /** It comes on output 1 unasked. */
  polled: boolean;
  writable: boolean;
  /** A write needs `msg.confirm`. */
  confirm?: boolean;
  role?: string;
  min?: number;
  max?: number;
  step?: number;
}

export interface Description {
  head: Partial<Pick<CompiledHead, 'id' | 'title' | 'maker' | 'kind'>> | undefined;
  points: Record<string, PointDescription>;
  /** The node's own part: its topics and the form of its data. */
  node: Record<string, unknown>;
}

export function describeAction(describe: () => Description): Action {
  return {
    async run(payload) {
      const language = readChoice('language', optionalArguments(payload).language, ['en', 'ru'], 'en');
      const text = (title?: Title): string | undefined => titleIn(title, language);
      const { head: { id = null, title, maker, kind } = {}, points, node } = describe();
      const entries = Object.entries(points).map(([name, { labels, ...point }]) => [
        name,
        defined({ ...point, title: text(point.title) ?? name, labels: labels && [...labels] }),
      ]);
      const device = defined({ model: id, title: text(title) ?? id, maker: text(maker), kind, ...node });
      return Promise.resolve({ ...device, points: Object.fromEntries(entries) as unknown });
    },
  };
}

/** `refine` corrects a point's description by what only its protocol knows. */
export function describePoints<P extends Point>(
  points: PointSet<P>,
  polled: readonly P[],
  refine?: (point: P) => Partial<PointDescription> | undefined,
): Record<string, PointDescription> {
  const polledSet = new Set(polled);
  const types = new Map<string, ValueType>();
  const typeOf = (name: string): ValueType | undefined => {
    const point = points.find(name);
    if (point && !types.has(name)) types.set(name, refine?.(point)?.type ?? valueTypeOf(point, typeOf));
    return types.get(name);
  };
  const describe = (point: P): PointDescription => {
    const { name, spec, readable } = point;
    const writable = spec.writable === true;
    const found = typeOf(name) ?? 'number';
    const labels = found === 'enum' ? spec.enum : found === 'flags' ? spec.flags : undefined;
    return {
      title: spec.title,
      // A formula that passes on another point's label has no list of its own.
      type: found === 'enum' && !labels ? 'text' : found,
      unit: spec.unit,
      unitFromDevice: spec.unitFrom !== undefined || undefined,
      labels: labels && [...new Set(Object.values(labels))],
      readable,
      polled: polledSet.has(point),
      writable,
      confirm: (writable && point.needsConfirmation) || undefined,
      role: spec.role,
      ...(found === 'number' && rangeOf(point)),
      ...refine?.(point),
    };
  };
  const shown = points.all.filter((point) => !point.spec.hidden || polledSet.has(point));
  return Object.fromEntries(shown.map((point) => [point.name, describe(point)]));
}

/** A writable integer without limits of its own has those of its register. */
export function rangeOf({ spec, rawKind, scaling }: Point): Pick<PointDescription, 'min' | 'max' | 'step'> {
  const isScaled = rawKind.kind === 'integer' && spec.formula === undefined && !('exponentFrom' in spec);
  const ends = isScaled && spec.writable ? [rawKind.min, rawKind.max] : [];
  const [low, high] = ends.map((end) => Number(scaling.apply(narrow(end)))).sort((a, b) => a - b);
  const rounding = spec.decimals === undefined ? 0 : Number(`1e${-spec.decimals}`);
  const step = Math.max(isScaled ? Math.abs(scaling.scale) : 0, rounding) || undefined;
  return { min: spec.min ?? low, max: spec.max ?? high, step };
}

function defined(object: object): object {
  return Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined));
}
