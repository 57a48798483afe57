// What a server has to know of a device's point, whichever protocol brings it.
import { describePoints } from '../../operations/describe';
import type { Value } from '../../profile/format';
import type { Point } from '../../profile/point';
import type { PointSet } from '../../profile/point-set';
import { describeKind } from '../../protocols/iec60870/describe-point';
import { Iec101Point } from '../../protocols/iec60870/map';
import type { Kind } from '../../protocols/iec60870/section';
import type { Remark } from './report';

/** The whole numbers that a device sends, and what they are multiplied by. */
export interface Steps {
  min: bigint;
  max: bigint;
  scale: number;
  offset: number;
}

export interface NumberShape {
  type: 'number';
  /** Absent for a float, and for what is computed. */
  steps?: Steps;
  /** Whether float32 holds all its digits. Of a computed value that is not known. */
  fitsFloat32: boolean | 'unknown';
  /** It adds up, as energy does, so its last digits matter however large it grows. */
  isTotal: boolean;
}

export type Shape =
  | NumberShape
  | { type: 'boolean' | 'text' | 'time' }
  | { type: 'enum'; codes: Map<number, Value> }
  | { type: 'flags'; names: Record<string, string> };

export interface Signal {
  point: Point;
  shape: Shape;
  /** Its kind of object, if it comes from an IEC station. */
  kind: Kind | undefined;
  /** Its value comes on the device node's output 1. */
  polled: boolean;
  writable: boolean;
  /** It can lack a value while its device answers. */
  mayLack: boolean;
}

/** A point's fields in a layout, but for its address, its title and its source. */
export type Fields = Record<string, unknown>;

export type Remarker = (remark: Remark, detail?: string) => void;

/** With no more steps than this, the shortest decimal of a float32 is the value itself. */
const FLOAT32_STEPS = 1_000_000;
const TOTAL_UNIT =
  /^([kMG]?(W|var|VA|A)[·*]?h|[kMG](J|cal)|[кМГ]?(Вт|вар|ВА|А)[·*]?ч|[МГ](Дж|кал)|[nN]?[mм][³3]|[lLл]|kg|кг|[tт])$/i;
const TIME_UNIT = /^(s|min|h|с|мин|ч)$/;
const TOTAL_NAME = /energy|total|count|pulses|volume/i;

/** The signal for each point, by name. Hidden points that are not polled have none. */
export function signalsOf(points: PointSet, polled: readonly Point[]): Map<string, Signal> {
  const described = describePoints(points, polled, (point) =>
    point instanceof Iec101Point ? describeKind(point) : undefined,
  );
  const signals = new Map<string, Signal>();
  for (const [name, { type, labels = [], polled: isPolled, writable }] of Object.entries(described)) {
    const point = points.get(name);
    const { spec } = point;
    const kind = point instanceof Iec101Point ? point.kind : undefined;
    const byPlace = labels.map((label, index) => [index, label] as const);
    let shape: Shape;
    if (type === 'number') shape = numberShape(point, points);
    else if (type === 'enum') shape = { type, codes: codesOf(point) ?? new Map(byPlace) };
    else if (type === 'flags') shape = { type, names: spec.flags ?? Object.fromEntries(labels.map(String).entries()) };
    else shape = { type };
    const doubts = [spec.invalid, spec.status, spec.unitFrom, spec.formula];
    const mayLack = doubts.some((each) => each !== undefined) || hasExponent(point) || point instanceof Iec101Point;
    signals.set(name, {
      point,
      shape,
      kind,
      polled: isPolled,
      writable: writable && !point.needsConfirmation,
      mayLack,
    });
  }
  return signals;
}

/** The device's own codes, unless they are not such as any server can send. */
function codesOf(point: Point): Map<number, Value> | undefined {
  const codes = [...point.byRaw(point.spec.enum ?? {})].map(([raw, label]) => [Number(raw), label] as const);
  const isUsable = codes.every(([code]) => Number.isInteger(code) && Math.abs(code) < 2 ** 24);
  return isUsable && codes.length > 0 ? new Map(codes) : undefined;
}

function hasExponent({ spec }: Point): boolean {
  return 'exponentFrom' in spec;
}

function numberShape(point: Point, points: PointSet): NumberShape {
  const { name, spec } = point;
  const { unit = '', writable = false } = spec;
  const kind = point instanceof Iec101Point ? point.kind : undefined;
  const carried = kind && point instanceof Iec101Point ? point.as(kind) : point;
  const steps = stepsOf(carried);
  const isWide = (each: Point): boolean => !hasFewSteps(each) || each.rawKind.kind === 'float64';
  const isNamedTotal = unit === '' ? TOTAL_NAME.test(name) : TOTAL_UNIT.test(unit);
  const isTotal = kind === 'counter' || isNamedTotal || (TIME_UNIT.test(unit) && !writable && isWide(carried));
  const shape = { type: 'number', isTotal } as const;
  if (spec.formula !== undefined) {
    const hasWideInput = [point, ...points.formulaInputs(point)].some((each) => !hasFewSteps(each));
    return { ...shape, fitsFloat32: hasWideInput ? false : 'unknown' };
  }
  // An object without a type may come as any, and all but a counter have no more digits than a float32.
  if (point instanceof Iec101Point && !kind) return { ...shape, fitsFloat32: isTotal ? 'unknown' : true };
  return { ...shape, steps: hasExponent(point) ? undefined : steps, fitsFloat32: !isWide(carried) };
}

function stepsOf({ rawKind, scaling: { scale, offset } }: Point): Steps | undefined {
  return rawKind.kind === 'integer' ? { min: rawKind.min, max: rawKind.max, scale, offset } : undefined;
}

function hasFewSteps(point: Point): boolean {
  const steps = stepsOf(point);
  if (!steps) return true;
  const { decimals, formula } = point.spec;
  const isRounded = decimals !== undefined && formula === undefined && !hasExponent(point);
  const step = Math.max(Math.abs(steps.scale), isRounded ? 10 ** -decimals : 0);
  const size = Math.max(Number(steps.max), -Number(steps.min)) * Math.abs(steps.scale) + Math.abs(steps.offset);
  return size / step <= FLOAT32_STEPS;
}

export function scalingFields({ scale, offset }: Pick<Steps, 'scale' | 'offset'>): Fields {
  return { scale: scale === 1 ? undefined : scale, offset: offset === 0 ? undefined : offset };
}

/** Whether it is a plain whole number within these ends. */
export function isWholeWithin(steps: Steps | undefined, min: number, max: number): boolean {
  return steps?.scale === 1 && steps.offset === 0 && steps.min >= min && steps.max <= max;
}

export function enumFields({ point: { spec }, writable }: Signal, codes: Map<number, Value>): Fields {
  // A code that the device's profile does not list comes as a number, and is passed on unless it could be a label.
  const passesCodes = !writable && [...codes.values()].every((label) => typeof label !== 'number');
  const areOwn = Object.keys(spec.enum ?? {}).every((key) => codes.has(Number(key)));
  return {
    enum: Object.fromEntries(codes),
    otherCodes: (spec.enum && areOwn && (spec.otherCodes || passesCodes)) || undefined,
  };
}
