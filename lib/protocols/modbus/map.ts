import type { CompiledHead } from '../../profile/format';
import { messageOf } from '../../base/errors';
import { type Path, type Report } from '../../profile/faults';
import type { BlockSpec, ModbusPointSpec, ModbusSection, Table } from './section';
import { isRemembered, Point, type RawKind } from '../../profile/point';
import { PointSet } from '../../profile/point-set';
import { type Coding, codingOf } from '../../profile/register-coding';
import type { Settings } from '../../profile/settings';
import { byPlace, joinSpans, type SpanOf, type TieOf } from './spans';

export type Range = BlockSpec;

export type Span = SpanOf<ModbusPoint>;

export type Tie = TieOf<ModbusPoint>;

export interface Place extends Range {
  /** Absent for a coil or a discrete input. */
  coding: Coding | undefined;
  /** Bytes of the first register that come before the value. */
  skip: number;
}

export class ModbusPoint extends Point<ModbusPointSpec> {
  span: Span | undefined;
  /** What a read of it asks for: its span, or a wider one that holds its exponent too. */
  readSpan: Span | undefined;
  exponent: ModbusPoint | undefined;
  /** The block that must be written whole with it. */
  block: Range | undefined;

  constructor(
    name: string,
    spec: ModbusPointSpec,
    rawKind: RawKind,
    readonly index: number,
    /** Absent for a point that is only a formula. */
    readonly place: Place | undefined,
  ) {
    super(name, spec.volatile ? { ...spec, poll: false } : spec, rawKind);
  }

  /** Whether a read that was not asked for it must keep off its registers. */
  get offLimits(): boolean {
    return !this.readable || this.spec.volatile === true;
  }
}

export function isBits(table: Table): table is 'coil' | 'discrete' {
  return table === 'coil' || table === 'discrete';
}

export function overlaps(a: Range, b: Range): boolean {
  return a.table === b.table && a.address < b.address + b.length && b.address < a.address + a.length;
}

/** Where a write to the point's registers goes, given where they are read. */
export function writeRange({ spec, place }: ModbusPoint, range: Range): Range {
  const shift = spec.writeAddress === undefined || !place ? 0 : spec.writeAddress - place.address;
  return { table: isBits(range.table) ? 'coil' : 'holding', address: range.address + shift, length: range.length };
}

/** A profile's Modbus section, compiled. */
export class ModbusMap {
  readonly points: PointSet<ModbusPoint>;
  /** In order of table and address. */
  readonly spans: Span[] = [];
  /** Those, and the wider ones of values with an exponent, in the same order. */
  readonly readSpans: Span[];
  readonly ties: Tie[];
  /** The names of the points that say when remembered values have changed. */
  readonly changeFlags: ReadonlySet<string>;
  /** The spans that hold a value which is not read in every poll. */
  private readonly rememberedSpans: Set<Span | undefined>;

  constructor(
    readonly section: ModbusSection,
    settings: Settings,
    report: Report,
  ) {
    const reportPoint: Report = (path, message) => report(['points', ...path], message);
    const points = Object.entries(section.points).map(([name, spec], index) => {
      const place = placeOf(spec, section, (path, message) => reportPoint([name, ...path], message));
      const rawKind = place ? (place.coding?.rawKind ?? { kind: 'boolean' }) : { kind: 'float64' as const };
      return new ModbusPoint(name, spec, rawKind, index, place);
    });
    this.points = new PointSet(points, settings, reportPoint);
    this.formSpans(points, reportPoint);
    const { merge = true, maxGap = 0 } = section;
    const limits = { merge, maxGap, maxRead: (table: Table) => this.maxRead(table) };
    const { readSpans, ties } = joinSpans(this.spans, this.points, limits, reportPoint);
    this.readSpans = readSpans;
    this.ties = ties;
    this.changeFlags = new Set(points.flatMap(({ spec }) => spec.refreshOn ?? []));
    this.rememberedSpans = new Set(points.filter(isRemembered).flatMap(({ span, exponent }) => [span, exponent?.span]));
    this.rememberedSpans.delete(undefined);
    this.checkReferences(report);
  }

  maxRead(table: Table): number {
    return isBits(table) ? (this.section.maxReadBits ?? 2000) : (this.section.maxRead ?? 125);
  }

  maxWrite(table: Table): number {
    return isBits(table) ? 1968 : (this.section.maxWrite ?? 123);
  }

  has(functionCode: number): boolean {
    return this.section.functions?.includes(functionCode) ?? true;
  }

  /** Whether writing this point may change a remembered value: its own, or one that shares its registers. */
  changesRemembered(point: ModbusPoint): boolean {
    if (this.rememberedSpans.has(point.span)) return true;
    if (!point.place || point.spec.writeAddress === undefined) return false;
    const written = writeRange(point, point.place);
    for (let index = this.firstSpanFrom(written); ; index++) {
      const span = this.spans[index];
      if (!span || !overlaps(span, written)) return false;
      if (this.rememberedSpans.has(span)) return true;
    }
  }

  /** The index of the first span that does not lie wholly before the range. */
  private firstSpanFrom(range: Range): number {
    let [low, high] = [0, this.spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      const span = this.spans[middle] as Span;
      if (byPlace(span, range) < 0 && !overlaps(span, range)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private formSpans(points: ModbusPoint[], report: Report): void {
    const parts: { range: Range; point?: ModbusPoint }[] = [
      ...(this.section.blocks ?? []).map((range) => ({ range })),
      ...points.flatMap((point) => (point.place ? [{ range: point.place, point }] : [])),
    ];
    parts.sort((a, b) => byPlace(a.range, b.range));
    let block: Range | undefined;
    for (const { range, point } of parts) {
      let span = this.spans.at(-1);
      if (span && overlaps(span, range)) {
        span.length = Math.max(span.length, range.address + range.length - span.address);
      } else {
        span = {
          table: range.table,
          address: range.address,
          length: range.length,
          points: [],
          island: 0,
          tiedUntil: 0,
        };
        this.spans.push(span);
      }
      if (!point) {
        block = range;
        continue;
      }
      span.points.push(point);
      point.span = point.readSpan = span;
      if (block && overlaps(block, range)) point.block = block;
    }
    for (const span of this.spans) {
      const limit = this.maxRead(span.table);
      const first = span.points.find((point) => point.readable);
      if (first && span.length > limit) {
        report(
          [first.name],
          `It must be read in one run of ${span.length} registers, and maxRead is ${limit}. Raise it.`,
        );
      }
    }
  }

  private checkReferences(report: Report): void {
    const { clock, exceptionDetail, writeLock, identify = [], match = {}, actions = {} } = this.section;
    const check = (path: Path, test: () => unknown): void => {
      try {
        test();
      } catch (error) {
        report(path, messageOf(error));
      }
    };
    const checkWrite = (name: string, value: unknown): void => {
      const point = this.points.get(name);
      if (!point.spec.writable) throw new Error(`${name} is not writable. Add writable: true to it.`);
      point.toRaw(value);
    };
    if (clock !== undefined && this.points.find(clock)?.rawKind.kind !== 'time') {
      report(['clock'], `clock must name a point of type datetime, and "${clock}" is none.`);
    }
    if (exceptionDetail !== undefined) check(['exceptionDetail'], () => this.points.get(exceptionDetail));
    if (writeLock) {
      check(['writeLock'], () => {
        checkWrite(writeLock.point, writeLock.open);
        checkWrite(writeLock.point, writeLock.closed);
      });
    }
    check(['identify'], () => this.points.select(identify));
    check(['match'], () => this.points.select([match].flat().flatMap(Object.keys)));
    for (const [setting, { point }] of Object.entries(this.section.settingsFrom ?? {})) {
      this.points.findReadable(point, ['settingsFrom', setting], report);
    }
    for (const [action, { write }] of Object.entries(actions)) {
      for (const [name, value] of Object.entries(write)) check(['actions', action], () => checkWrite(name, value));
    }
    for (const { name, spec } of this.points.all) {
      for (const field of ['refreshOn', 'refreshOnChange'] as const) {
        const other = spec[field];
        if (other !== undefined) this.points.findReadable(other, ['points', name, field], report);
      }
    }
  }
}

function placeOf(spec: ModbusPointSpec, section: ModbusSection, report: Report): Place | undefined {
  const { table, address } = spec;
  if (address === undefined && spec.formula !== undefined && !/\braw\b/.test(spec.formula)) return undefined;
  if (table === undefined) return void report([], 'It needs a table: coil, discrete, input or holding.');
  if (address === undefined) return void report([], 'It needs an address: the number on the wire, from 0.');
  if (spec.writable && (table === 'input' || table === 'discrete') && spec.writeAddress === undefined) {
    report(['writable'], `The ${table} table can't be written. Use holding or coil, or remove writable.`);
  }
  if (isBits(table)) {
    if (spec.writeCodes) report(['writeCodes'], 'writeCodes are for a register. For coils, use coilOn and coilOff.');
    if (spec.type && spec.type !== 'boolean') report(['type'], `A ${table} is one bit. Remove type, or change table.`);
    return { table, address, length: 1, coding: undefined, skip: 0 };
  }
  try {
    const { coding, skip } = codingOf(spec, section.order);
    const length = Math.ceil((skip + coding.size) / 2);
    if (spec.broadcastCoil !== undefined && (spec.bit === undefined || (spec.width ?? 1) > 1)) {
      report(['broadcastCoil'], 'A coil holds one bit. Add bit, or remove broadcastCoil.');
    }
    if (address + length > 0x10000) report(['address'], 'It runs past the last register, 65535. Lower the address.');
    return { table, address, length, coding, skip };
  } catch (error) {
    return void report([], messageOf(error));
  }
}

/** What this protocol sees of a profile. */
export interface ModbusProfile extends CompiledHead {
  modbus?: ModbusMap;
}

export const NO_POINTS = new ModbusMap({ points: {} }, new Map(), () => undefined);
