// Which registers belong together in a read.
import { isRemembered, type Point } from '../../profile/point';
import type { PointSet } from '../../profile/point-set';
import type { Report } from '../../profile/faults';
import type { BlockSpec, ModbusPointSpec, Table } from './section';

/** The smallest run that can be read: a block, registers that points share, or a value with its exponent. */
export interface SpanOf<P> extends BlockSpec {
  points: P[];
  /** Spans with one number have nothing between them that a read may not touch. */
  island: number;
  /** The end of the later registers that one formula takes with this span's, or 0. They should come in one request. */
  tiedUntil: number;
}

/** The first and the last input of a formula, of those that one request can hold. */
export interface TieOf<P> {
  formula: P;
  first: P;
  last: P;
}

interface SpannedPoint<P> extends Point<ModbusPointSpec> {
  span: SpanOf<P> | undefined;
  readSpan: SpanOf<P> | undefined;
  exponent: P | undefined;
  readonly offLimits: boolean;
}

interface Limits {
  merge: boolean | 'sameSize';
  maxGap: number;
  maxRead(table: Table): number;
}

/** Keeps the cost of formulas over formulas linear. */
const MAX_RUNS = 4;

const endOf = ({ address, length }: BlockSpec): number => address + length;

export const byPlace = (a: BlockSpec, b: BlockSpec): number =>
  a.table === b.table ? a.address - b.address : a.table < b.table ? -1 : 1;

/** Numbers the islands and notes the ties. `readSpans` also has the wider spans that hold a value and its exponent. */
export function joinSpans<P extends SpannedPoint<P>>(
  spans: readonly SpanOf<P>[],
  points: PointSet<P>,
  limits: Limits,
  report: Report,
): { readSpans: SpanOf<P>[]; ties: TieOf<P>[] } {
  const indexes = new Map(spans.map((span, index) => [span, index]));
  const offLimits = new Set(spans.filter((span) => span.points.some((point) => point.offLimits)));
  const bridged = new Set<SpanOf<P>>();
  const pairs = points.all.flatMap((point) => {
    if (point.spec.exponentFrom === undefined) return [];
    const exponent = points.findReadable(point.spec.exponentFrom, [point.name, 'exponentFrom'], report);
    if (!exponent) return [];
    const fault = exponentFault(point, exponent, limits);
    if (fault || !point.span || !exponent.span) {
      report([point.name, 'exponentFrom'], fault ?? 'Both it and its exponent need an address.');
      return [];
    }
    const [first, last] = [point.span, exponent.span].sort(byPlace) as [SpanOf<P>, SpanOf<P>];
    const following = spans.slice((indexes.get(first) ?? 0) + 1, (indexes.get(last) ?? 0) + 1);
    if (following.some((span) => span !== last && offLimits.has(span))) {
      report([point.name, 'exponentFrom'], `A point that may not be read lies between it and ${exponent.name}.`);
    }
    for (const span of following) bridged.add(span);
    point.exponent = exponent;
    return first === last ? [] : [{ point, first, last }];
  });

  spans.forEach((span, index) => {
    const previous = spans[index - 1];
    const isNear = previous?.table === span.table && span.address - endOf(previous) <= limits.maxGap;
    const suits = limits.merge === 'sameSize' ? previous?.length === span.length : limits.merge;
    const joins = previous && suits && (isNear || bridged.has(span));
    span.island = joins && !offLimits.has(previous) && !offLimits.has(span) ? previous.island : index;
  });
  const ties = points.hasCircle ? [] : tieFormulaInputs(points, limits);

  const widened = pairs.map(({ point, first, last }, index) => {
    const island = first.island === last.island ? first.island : spans.length + index;
    const { table, address } = first;
    const tiedUntil = point.span?.tiedUntil ?? 0;
    return (point.readSpan = { table, address, length: endOf(last) - address, points: [point], island, tiedUntil });
  });
  return { readSpans: [...spans, ...widened].sort(byPlace), ties };
}

function exponentFault<P extends SpannedPoint<P>>(point: P, exponent: P, limits: Limits): string | undefined {
  const { spec, span, rawKind } = point;
  if (spec.writable) return 'A value with an exponent can’t be written. Add a writable point with the same address.';
  if (spec.enum || spec.flags || ['boolean', 'text', 'time'].includes(rawKind.kind)) {
    return 'Only a plain number can have an exponent. Remove exponentFrom.';
  }
  if (!span || !exponent.span) return undefined;
  const { formula, exponentFrom, status, flags } = exponent.spec;
  if ((formula ?? exponentFrom ?? status ?? flags) || ['boolean', 'text', 'time'].includes(exponent.rawKind.kind)) {
    return `${exponent.name} must be a plain number, with no formula, status or exponent of its own.`;
  }
  if (spec.volatile || exponent.spec.volatile) return 'A volatile point is read alone, so it has no exponent.';
  if (span.table !== exponent.span.table) return `It is read in one request with ${exponent.name}, so use one table.`;
  const length = Math.max(endOf(span), endOf(exponent.span)) - Math.min(span.address, exponent.span.address);
  const limit = limits.maxRead(span.table);
  if (length <= limit) return undefined;
  return `With ${exponent.name} it takes one request of ${length} registers, and maxRead is ${limit}. Use a formula.`;
}

/** A formula's inputs from two requests may be of two moments, as a value from before its scale changed. */
function tieFormulaInputs<P extends SpannedPoint<P>>(points: PointSet<P>, limits: Limits): TieOf<P>[] {
  type End = { point: P; span: SpanOf<P> };
  type Run = [first: End, last: End];
  const ties: TieOf<P>[] = [];
  const runs = new Map<P, Run[]>();
  /** The runs of registers that a point's value is made of, as few as requests allow. */
  const runsOf = (point: P): Run[] => {
    const end = point.span && !isRemembered(point) ? { point, span: point.span } : undefined;
    const own: Run[] = end ? [[end, end]] : [];
    if (point.spec.formula === undefined) return own;
    const known = runs.get(point);
    if (known) return known;
    const joined: Run[] = [];
    const parts = [...own, ...points.formulaInputs(point).flatMap(runsOf)].sort(([a], [b]) => byPlace(a.span, b.span));
    for (const [first, last] of parts) {
      const run = joined.at(-1);
      const { island, table } = first.span;
      const fits = run?.[0].span.island === island && endOf(last.span) - run[0].span.address <= limits.maxRead(table);
      if (!fits) joined.push([first, last]);
      else if (last.span.address > run[1].span.address) run[1] = last;
    }
    for (const [first, last] of joined) {
      if (first.span === last.span) continue;
      first.span.tiedUntil = Math.max(first.span.tiedUntil, endOf(last.span));
      ties.push({ formula: point, first: first.point, last: last.point });
    }
    runs.set(point, joined.slice(0, MAX_RUNS));
    return runsOf(point);
  };
  for (const point of points.all) runsOf(point);
  return ties;
}
