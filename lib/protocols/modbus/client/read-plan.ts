import type { ModbusMap, ModbusPoint, Range, Span } from '../map';

/** One read request, and the spans that it is for. */
export interface Read extends Range {
  spans: Span[];
  points: ModbusPoint[];
  /** Reading it changes the device. */
  volatile: boolean;
}

export function readOf(spans: Span[]): Read {
  const { table, address } = spans[0] as Span;
  const last = spans.at(-1) as Span;
  const points = spans.flatMap((span) => span.points).filter((point) => point.readable);
  const volatile = points.some((point) => point.spec.volatile);
  return { table, address, length: last.address + last.length - address, spans, points, volatile };
}

/** The fewest requests that cover the points. `cuts` holds spans that the device refused to give with their forerunners. */
export function planReads(map: ModbusMap, points: readonly ModbusPoint[], cuts: ReadonlySet<Span> = new Set()): Read[] {
  const wanted = new Set(points.map((point) => point.span));
  const groups: Span[][] = [];
  let group: Span[] = [];
  for (const span of map.spans) {
    if (cuts.has(span)) group = [];
    if (!wanted.has(span)) continue;
    const first = group[0];
    const fits = first?.island === span.island && span.address + span.length - first.address <= map.maxRead(span.table);
    if (fits) group.push(span);
    else groups.push((group = [span]));
  }
  return groups.map(readOf);
}

/** Where to divide a refused read: at its widest hole, else in the middle. */
export function splitPoint({ spans }: Read): { index: number; atHole: boolean } {
  let index = spans.length >> 1;
  let widest = 0;
  spans.forEach((span, at) => {
    const previous = spans[at - 1];
    const hole = previous ? span.address - previous.address - previous.length : 0;
    const nearer = Math.abs(at - spans.length / 2) < Math.abs(index - spans.length / 2);
    if (hole > widest || (hole > 0 && hole === widest && nearer)) [index, widest] = [at, hole];
  });
  return { index, atHole: widest > 0 };
}
