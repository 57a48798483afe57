// Served values as the registers that a client reads.
import { parseNumber } from '../../../base/input';
import type { TimeZone } from '../../../base/time-zone';
import type { ServedValues } from '../../../operations/served-values';
import type { Value } from '../../../profile/format';
import type { Raw } from '../../../profile/point';
import { timesPowerOfTen } from '../../../profile/scaling';
import { rawBeforeFormula, servedRaw } from '../../../profile/served-raw';
import type { ModbusMap, ModbusPoint, Range, Span } from '../map';
import { type Table, TABLES } from '../section';
import { factorsOf } from './formulas';
import { bitsOf, isPlaced, type PlacedPoint, putRaw } from './point-bits';

export const WHEN_INVALID = ['refuse', 'last', 'zero'] as const;
export type WhenInvalid = (typeof WHEN_INVALID)[number];

/** `absent`: it is not in the profile. `withheld`: a value in it is not trusted, and has no way to say so. */
export type Availability = 'served' | 'withheld' | 'absent';

const [ABSENT, SERVED, WITHHELD] = [0, 1, 2];

/**
 * The raw value for a point's registers. Throws for one that they can't hold. Null where it depends on other points, and
 * so is known only when the registers are drawn.
 */
export function registerRaw(point: ModbusPoint, value: Value, zone: TimeZone): Raw {
  if (dependsOnOthers(point)) return null;
  const raw = servedRaw(point, value);
  const { kind } = point.rawKind;
  if ((kind === 'text' || kind === 'time') && isPlaced(point)) {
    putRaw(point, Buffer.alloc(point.place.length * 2), raw, zone);
  }
  return raw;
}

/** The four tables. Values go in only between two reads, so a read never has half of one. */
export class RegisterImage {
  private readonly tables: Record<Table, { registers: Buffer; states: Uint8Array }>;
  /** The spans whose values have changed since they were last drawn. */
  private readonly outdated: Set<Span>;
  /** For each point, the spans of those whose registers follow from it, as from an exponent. */
  private readonly followers = new Map<ModbusPoint, Set<Span>>();
  private readonly masks = new Map<PlacedPoint, Buffer>();

  constructor(
    private readonly map: ModbusMap,
    private readonly values: ServedValues<ModbusPoint>,
    private readonly whenInvalid: WhenInvalid,
    private readonly zone: TimeZone,
  ) {
    const [coil, discrete, input, holding] = TABLES.map((table) => blankTable(map, table));
    this.tables = { coil, discrete, input, holding } as RegisterImage['tables'];
    this.outdated = new Set(map.spans);
    for (const point of map.points.all) {
      const judged = this.judgedBy(point);
      const own = judged ?? point;
      for (const leader of [judged, own.exponent, ...map.points.formulaInputs(own)]) {
        if (leader && point.span) this.followers.set(leader, (this.followers.get(leader) ?? new Set()).add(point.span));
      }
    }
  }

  outdate(point: ModbusPoint): void {
    if (point.span) this.outdated.add(point.span);
    for (const span of this.followers.get(point) ?? []) this.outdated.add(span);
  }

  availability({ table, address, length }: Range): Availability {
    this.draw();
    const { states } = this.tables[table];
    if (address + length > states.length) return 'absent';
    let found: Availability = 'served';
    for (let at = address; at < address + length; at++) {
      if (states[at] === ABSENT) return 'absent';
      if (states[at] === WITHHELD) found = 'withheld';
    }
    return found;
  }

  /** The image's own bytes, to be used at once. */
  registers({ table, address, length }: Range): Buffer {
    this.draw();
    return this.tables[table].registers.subarray(address * 2, (address + length) * 2);
  }

  /** The exponent in force for a point's registers; undefined while that is not trusted. */
  exponentOf({ exponent }: ModbusPoint): number | undefined {
    if (!exponent) return 0;
    const { trusted, value } = this.values.get(exponent);
    return trusted && Number.isInteger(value) ? Number(value) : undefined;
  }

  maskOf(point: PlacedPoint): Buffer {
    const mask = this.masks.get(point) ?? bitsOf(point);
    this.masks.set(point, mask);
    return mask;
  }

  private draw(): void {
    if (this.outdated.size === 0) return;
    for (const span of this.outdated) this.drawSpan(span);
    this.outdated.clear();
  }

  /** Where points share bits, a trusted value goes over an untrusted one, and a newer over an older. */
  private drawSpan(span: Span): void {
    const { registers, states } = this.tables[span.table];
    const own = registers.subarray(span.address * 2, (span.address + span.length) * 2).fill(0);
    const unknownBits = Buffer.alloc(own.length);
    const rank = (point: ModbusPoint): number => {
      const { trusted, timestamp } = this.values.get(point);
      return trusted ? timestamp : -Number.MAX_VALUE;
    };
    const points = span.points.filter(isPlaced).filter(({ readable }) => readable);
    for (const point of points.sort((a, b) => rank(a) - rank(b))) {
      const at = (point.place.address - span.address) * 2;
      const raw = this.trustedRaw(point) ?? this.standIn(point);
      if (raw !== null) putRaw(point, own.subarray(at), raw, this.zone);
      const isWithheld = raw === null && this.whenInvalid !== 'zero';
      this.maskOf(point).forEach((bits, index) => {
        const others = unknownBits.readUInt8(at + index) & ~bits;
        unknownBits[at + index] = isWithheld ? others | bits : others;
      });
    }
    for (let index = 0; index < span.length; index++) {
      states[span.address + index] = unknownBits.readUInt16BE(index * 2) === 0 ? SERVED : WITHHELD;
    }
  }

  private trustedRaw(point: ModbusPoint): Raw {
    const judged = this.judgedBy(point);
    if (judged && dependsOnOthers(judged)) return servedRaw(point, this.trustedRaw(judged) === null);
    return this.values.get(point).trusted ? this.lastRaw(point) : null;
  }

  private lastRaw(point: ModbusPoint): Raw {
    const { raw, value } = this.values.get(point);
    if (!dependsOnOthers(point)) return raw;
    const [exponent, factor] = [this.exponentOf(point), this.factorOf(point)];
    if (exponent === undefined || !factor || (typeof value !== 'number' && typeof value !== 'string')) return null;
    const own = factor === 1 ? value : (parseNumber(value) ?? NaN) / factor;
    if (Number.isNaN(own)) return null;
    try {
      return rawBeforeFormula(point, timesPowerOfTen(own, -exponent));
    } catch {
      // It does not fit with this exponent or factor.
      return null;
    }
  }

  /** What the point's formula multiplies by. NaN if it does anything else, or a factor is not trusted. */
  private factorOf(point: ModbusPoint): number {
    const factors = factorsOf(point, this.map.points)?.map(({ input, isExponent }) => {
      const { trusted, value } = this.values.get(input);
      // A client multiplies by what the registers hold, which may be rounded.
      const shown = trusted && value !== null ? input.interpret(this.lastRaw(input)).value : null;
      return typeof shown !== 'number' ? NaN : isExponent ? 10 ** shown : shown;
    });
    return factors?.reduce((product, factor) => product * factor, 1) ?? NaN;
  }

  /** What is served for a value that is not trusted; null if nothing. */
  private standIn(point: ModbusPoint): Raw {
    if (this.whenInvalid === 'zero') return null;
    const last = this.whenInvalid === 'last' ? this.lastRaw(point) : null;
    if (last !== null) return last;
    const { invalid = {} } = point.spec;
    const codes = [...point.byRaw(invalid)];
    const { quality } = this.values.get(point);
    const [code] = codes.find(([, meaning]) => meaning === quality) ?? codes[0] ?? [];
    return code ?? (point.rawKind.kind.startsWith('float') ? NaN : null);
  }

  private judgedBy({ spec: { qualityOf } }: ModbusPoint): ModbusPoint | undefined {
    return qualityOf === undefined ? undefined : this.map.points.get(qualityOf);
  }
}

function dependsOnOthers({ exponent, spec }: ModbusPoint): boolean {
  return exponent !== undefined || spec.formula !== undefined;
}

/** A gap that the profile lets a client read across is there too, and reads as 0. */
function blankTable({ spans, section }: ModbusMap, table: Table): { registers: Buffer; states: Uint8Array } {
  const own = spans.filter((span) => span.table === table);
  const last = own.at(-1);
  const states = new Uint8Array(last ? last.address + last.length : 0);
  let end = -Infinity;
  for (const { address, length } of own) {
    states.fill(SERVED, address - end <= (section.maxGap ?? 0) ? end : address, address + length);
    end = address + length;
  }
  return { registers: Buffer.alloc(states.length * 2), states };
}
