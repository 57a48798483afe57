import type { Table } from '../section';
import {
  isBits,
  type ModbusMap,
  type ModbusPoint,
  type ModbusProfile,
  NO_POINTS,
  overlaps,
  type Range,
  type Span,
  writeRange,
} from '../map';
import type { TimeZone } from '../../../base/time-zone';
import { exceptionTo, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../frames/exceptions';
import { sentRange } from '../sent-range';
import { byPlace } from '../spans';
import { type FunctionHandler, ExceptionAnswer, standardFunctions } from './simulator-functions';
import { SimulatorMemory } from './simulator-memory';

/**
 * A Modbus device made from a profile. It refuses what the profile says that the real one refuses.
 * A driver changes it by setting `functions` and the hooks, which throw an `ExceptionAnswer` for an exception.
 */
export class ModbusSimulator {
  readonly map: ModbusMap;
  readonly memory: SimulatorMemory;
  readonly functions: Map<number, FunctionHandler>;
  /** Called for a read that has passed the checks, before the registers are taken. */
  beforeRead: ((range: Range) => void) | undefined;
  /** Called for a write that has passed the checks, before and after it is stored. */
  beforeWrite: ((range: Range, data: Buffer) => void) | undefined;
  afterWrite: ((range: Range) => void) | undefined;
  /** The device's own exception code for a standard one; undefined makes it keep silent. */
  exceptionFor: (standardCode: number, request: Buffer) => number | undefined = (code) => code;
  /** Whether it answers at unit 0 too, with its real address. */
  answersAnyUnit = false;
  /** Whether it takes a request to any unit for its own. */
  takesEveryRequest = false;
  /** The unit that it names in its answers, if that is not its own. */
  answersAsUnit: number | undefined;
  /** The writable points by each register that a write to them may touch. */
  private readonly writable = new Map<string, ModbusPoint[]>();

  constructor(
    readonly profile: ModbusProfile | undefined,
    readonly unitId: number,
    readonly zone: TimeZone,
  ) {
    this.map = profile?.modbus ?? NO_POINTS;
    this.answersAsUnit = this.map.section.answersAsUnit;
    this.memory = new SimulatorMemory(this.map, zone, unitId);
    this.functions = new Map([...standardFunctions(this)].filter(([code]) => this.map.has(code)));
    for (const point of this.map.points.all) {
      if (!point.spec.writable || !point.place) continue;
      for (const key of keysOf(this.writtenRange(point))) {
        const points = this.writable.get(key);
        if (points) points.push(point);
        else this.writable.set(key, [point]);
      }
    }
    const { writeLock } = this.map.section;
    if (writeLock) this.memory.set(writeLock.point, writeLock.closed);
  }

  /** The answer's PDU, or undefined for silence. */
  answer(request: Buffer): Buffer | undefined {
    const functionCode = request.readUInt8(0);
    try {
      const handler = this.functions.get(functionCode);
      if (!handler) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
      return handler(request);
    } catch (error) {
      // Anything else that a handler throws comes from a request too short or too odd to read.
      const code = this.exceptionFor(error instanceof ExceptionAnswer ? error.code : ILLEGAL_VALUE, request);
      return code === undefined ? undefined : exceptionTo(request, code);
    }
  }

  read(range: Range): Buffer {
    if (range.length < 1 || range.length > this.map.maxRead(range.table)) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (!this.isReadable(range)) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    this.beforeRead?.(range);
    return this.memory.read(range);
  }

  write(table: Table, address: number, data: Buffer): void {
    const range = { table, address, length: data.length / 2 };
    if (range.length < 1 || range.length > this.map.maxWrite(table)) throw new ExceptionAnswer(ILLEGAL_VALUE);
    const points = [...new Set(keysOf(range).flatMap((key) => this.writable.get(key) ?? []))];
    if (this.profile) this.checkWrite(range, points);
    const target = this.storedAt(range, points[0]);
    this.checkValues(target, data, points);
    this.beforeWrite?.(range, data);
    this.memory.write(target.table, target.address, data);
    for (const { name, spec, place } of points) {
      // A command reads as 0 once it is carried out.
      if (spec.role === 'command' && place && isBits(place.table)) this.memory.setRaw(name, false);
      if (spec.writeCodes) this.memory.set(name, this.memory.get(name));
    }
    this.afterWrite?.(range);
  }

  private writtenRange(point: ModbusPoint): Range {
    return writeRange(point, sentRange(this.map, point, point.place as Range));
  }

  private isReadable(range: Range): boolean {
    const end = range.address + range.length;
    if (!this.profile) return end <= 0x10000;
    const { merge = true, maxGap = 0, blocks = [] } = this.map.section;
    const spans = this.spansIn(range);
    if (merge === 'sameSize' && spans.some(({ length }) => range.length % length !== 0)) return false;
    if (!merge) return spans.some((span) => span.address === range.address && span.length === range.length);
    if (blocks.some((block) => overlaps(block, range) && !contains(range, block))) return false;
    let covered = range.address;
    for (const span of spans) {
      if (span.address - covered > maxGap) return false;
      covered = Math.max(covered, span.address + span.length);
    }
    return spans.length > 0 && end - covered <= maxGap;
  }

  private spansIn(range: Range): Span[] {
    const spans = this.map.readSpans;
    const firstFrom = (address: number): number => {
      let [low, high] = [0, spans.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if (byPlace(spans[middle] as Span, { ...range, address }) < 0) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    const near = spans.slice(
      firstFrom(range.address - this.map.maxRead(range.table)),
      firstFrom(range.address + range.length),
    );
    return near.filter((span) => overlaps(span, range));
  }

  private checkWrite(range: Range, points: ModbusPoint[]): void {
    const { writeLock, merge = true } = this.map.section;
    const ranges = points.map((point) => this.writtenRange(point));
    for (let address = range.address; address < range.address + range.length; address++) {
      if (!ranges.some((each) => contains(each, { ...range, address, length: 1 })))
        throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    }
    const whole = ranges.every((each, index) => !points[index]?.block || contains(range, each));
    if (!whole || (!merge && !ranges.some((each) => each.address === range.address && each.length === range.length))) {
      throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    }
    const locked = writeLock && this.memory.get(writeLock.point) !== writeLock.open;
    if (locked && points.some(({ name }) => name !== writeLock.point)) throw new ExceptionAnswer(ILLEGAL_ADDRESS);
  }

  /** Where written registers are read back. */
  private storedAt(range: Range, point: ModbusPoint | undefined): Range {
    if (!point?.place) return range;
    const shift = writeRange(point, point.place).address - point.place.address;
    return { ...range, table: point.place.table, address: range.address - shift };
  }

  private checkValues(target: Range, data: Buffer, points: ModbusPoint[]): void {
    for (const point of points) {
      const { place, spec } = point;
      if (!place || !contains(target, place)) continue;
      const raw = this.memory.rawIn(point, data.subarray((place.address - target.address) * 2));
      // What shares a register with the changed value passes through as it was.
      if (raw === this.memory.rawIn(point, this.memory.read(place))) continue;
      const { value, quality } = point.interpret(raw);
      const inRange =
        typeof value !== 'number' || (value >= (spec.min ?? -Infinity) && value <= (spec.max ?? Infinity));
      const isTaken = quality === 'good' || (quality === 'unknownCode' && spec.otherCodes === true);
      if (!isTaken || !inRange) throw new ExceptionAnswer(ILLEGAL_VALUE);
    }
  }
}

function keysOf({ table, address, length }: Range): string[] {
  return Array.from({ length }, (_, index) => `${table} ${address + index}`);
}

function contains(outer: Range, inner: Range): boolean {
  return inner.address >= outer.address && inner.address + inner.length <= outer.address + outer.length;
}
