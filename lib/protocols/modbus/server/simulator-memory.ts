import { fromWords } from '../../../base/bytes';
import type { Value } from '../../../profile/format';
import type { Table } from '../section';
import { type ModbusMap, type ModbusPoint, overlaps, type Range } from '../map';
import { type Behaviour, behavioursOf } from '../../../profile/plausible';
import type { Raw } from '../../../profile/point';
import type { TimeZone } from '../../../base/time-zone';
import { isPlaced, putRaw, rawIn } from './point-bits';

/** A simulated device's four tables. A coil or a discrete input is a register that holds 0 or 1. */
export class SimulatorMemory {
  private readonly tables: Record<Table, Map<number, number>> = {
    coil: new Map(),
    discrete: new Map(),
    input: new Map(),
    holding: new Map(),
  };
  private readonly behaviours: Map<ModbusPoint, Behaviour>;
  private readonly moving = new Map<ModbusPoint, Behaviour>();

  constructor(
    private readonly map: ModbusMap,
    private readonly zone: TimeZone,
    unitId = 1,
  ) {
    this.behaviours = behavioursOf(map.points, unitId);
    // Where points share registers, one with a value of its own in the profile is put in last.
    const rank = ([{ spec }]: [ModbusPoint, Behaviour]): number => Number(spec.simulate !== undefined);
    for (const [point, behaviour] of [...this.behaviours].sort((a, b) => rank(a) - rank(b))) {
      if (!point.place) continue;
      const raw = behaviour.rawAt(Date.now());
      const isShared = (point.span?.points.length ?? 0) > 1 && !point.block && point.spec.simulate === undefined;
      this.store(point, raw === null && point.spec.type === 'string' ? 'SIM'.slice(0, point.place.coding?.size) : raw);
      if (behaviour.moves && (!isShared || point.spec.bit === undefined)) this.moving.set(point, behaviour);
    }
  }

  read(range: Range): Buffer {
    const now = Date.now();
    for (const [point, behaviour] of this.moving) {
      if (point.place && overlaps(point.place, range)) this.store(point, behaviour.rawAt(now));
    }
    return this.peek(range);
  }

  write(table: Table, address: number, data: Buffer): void {
    this.poke(table, address, data);
    const range = { table, address, length: data.length / 2 };
    for (const point of this.moving.keys()) if (point.place && overlaps(point.place, range)) this.settle(point);
  }

  /** A point's own value, without regard to formulas and status words. */
  get(name: string): Value {
    const point = this.map.points.get(name);
    return point.interpret(point.place ? this.rawIn(point, this.read(point.place)) : null).value;
  }

  /** Sets a point, which then stays as set; a clock runs on from there. */
  set(name: string, value: unknown): void {
    this.setRaw(name, this.map.points.get(name).toRaw(value));
  }

  setRaw(name: string, raw: Raw): void {
    const point = this.map.points.get(name);
    this.store(point, raw);
    this.settle(point);
  }

  /** Lets a point that was set show its own values again. */
  release(name: string): void {
    const point = this.map.points.get(name);
    const behaviour = this.behaviours.get(point);
    if (behaviour?.moves) this.moving.set(point, behaviour);
    else if (behaviour) this.store(point, behaviour.rawAt(Date.now()));
  }

  /** The point's raw value in registers that begin at its address. */
  rawIn(point: ModbusPoint, registers: Buffer): Raw {
    return isPlaced(point) ? rawIn(point, registers, this.zone) : null;
  }

  private settle(point: ModbusPoint): void {
    const time = point.rawKind.kind === 'time' && point.place ? this.rawIn(point, this.peek(point.place)) : null;
    const lead = Number(time) - Date.now();
    if (time !== null && this.moving.has(point)) this.moving.set(point, { moves: true, rawAt: (now) => now + lead });
    else this.moving.delete(point);
  }

  private store(point: ModbusPoint, raw: Raw): void {
    if (!isPlaced(point) || raw === null || !point.hasRoomFor(raw)) return;
    const { place } = point;
    const registers = this.peek(place);
    putRaw(point, registers, raw, this.zone);
    this.poke(place.table, place.address, registers);
  }

  private peek({ table, address, length }: Range): Buffer {
    return fromWords(Array.from({ length }, (_, index) => this.tables[table].get(address + index) ?? 0));
  }

  private poke(table: Table, address: number, data: Buffer): void {
    for (let at = 0; at < data.length; at += 2) this.tables[table].set(address + at / 2, data.readUInt16BE(at));
  }
}
