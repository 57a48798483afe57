import { pduOf, READ_FUNCTIONS } from '../frames/pdu';
import type { ModbusMap, ModbusPoint, Range, Span } from '../map';

/** One read request, and the spans that it is for. */
export interface Read extends Range {
  pdu: Buffer;
  spans: Span[];
  points: ModbusPoint[];
  /** Reading it changes the device. */
  volatile: boolean;
}

/** Whether a request must end between two spans that follow each other in the map. */
export type Barrier = (before: Span, after: Span) => boolean;

const endOf = ({ address, length }: Range): number => address + length;

export function readOf(spans: Span[]): Read {
  const { table, address } = spans[0] as Span;
  const points = spans.flatMap((span) => span.points.filter((point) => point.readable && point.readSpan === span));
  const volatile = points.some((point) => point.spec.volatile);
  const length = Math.max(...spans.map(endOf)) - address;
  return { table, address, length, pdu: pduOf(READ_FUNCTIONS[table], [address, length]), spans, points, volatile };
}

/** The fewest requests that cover the points, and that keep tied spans together where one request has room. */
export function planReads(map: ModbusMap, points: readonly ModbusPoint[], isBarrier?: Barrier): Read[] {
  const wanted = new Set(points.map((point) => point.readSpan));
  const groups: Span[][] = [];
  let group: Span[] = [];
  let tiedUntil = 0;
  let previous: Span | undefined;
  for (const span of map.readSpans) {
    if (previous && isBarrier?.(previous, span)) group = [];
    previous = span;
    if (!wanted.has(span)) continue;
    const first = group[0];
    const end = span.address < tiedUntil ? endOf(span) : Math.max(endOf(span), span.tiedUntil);
    const fits = first?.island === span.island && end - first.address <= map.maxRead(span.table);
    if (fits) group.push(span);
    else groups.push((group = [span]));
    tiedUntil = Math.max(fits ? tiedUntil : 0, span.tiedUntil);
  }
  return groups.map(readOf);
}

const healthyPlans = new WeakMap<readonly ModbusPoint[], Read[]>();

/** The plan for a device that refuses nothing. All devices that read this list of points share it. */
export function healthyPlan(map: ModbusMap, points: readonly ModbusPoint[]): Read[] {
  let plan = healthyPlans.get(points);
  if (!plan) healthyPlans.set(points, (plan = planReads(map, points)));
  return plan;
}

export interface Split {
  /** Of the first span of the second part. */
  index: number;
  /** The unlisted registers between the parts. */
  gap: number;
  /** It parts the inputs of one formula. */
  partsTie: boolean;
}

/** Where to divide a refused read: between spans that are not tied if it can, at the widest gap, else in the middle. */
export function splitOf({ spans, address }: Read): Split {
  let [end, tiedUntil] = [address, 0];
  const splits = spans.map((span, index) => {
    const split = { index, gap: Math.max(0, span.address - end), partsTie: span.address < tiedUntil };
    [end, tiedUntil] = [Math.max(end, endOf(span)), Math.max(tiedUntil, span.tiedUntil)];
    return split;
  });
  const offCentre = ({ index }: Split): number => Math.abs(index - spans.length / 2);
  return splits
    .slice(1)
    .sort(
      (a, b) => Number(a.partsTie) - Number(b.partsTie) || b.gap - a.gap || offCentre(a) - offCentre(b),
    )[0] as Split;
}
