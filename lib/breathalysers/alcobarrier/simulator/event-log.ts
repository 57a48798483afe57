import { TimeZone } from '../../../base/time-zone';
import { clockFields } from '../clock';
import type { Json } from '../json';
import { distance, RING_SIZE } from '../log';

const ERASED_AT_ONCE = 32;
export const LOCAL = new TimeZone('local');

/** A simulated analyser's log. */
export class EventLog {
  /** Oldest first. */
  private readonly records: Json[] = [];
  private firstAddress = 0;

  add(time: number, fields: Json): void {
    const { Date, Time, Seconds } = clockFields(time, LOCAL);
    const MemAddr = (this.firstAddress + this.records.length) % RING_SIZE;
    if (this.records.push({ MemAddr, Date, Time: `${Time}:${Seconds}`, ...fields }) < RING_SIZE) return;
    this.records.splice(0, ERASED_AT_ONCE);
    this.firstAddress = (this.firstAddress + ERASED_AT_ONCE) % RING_SIZE;
  }

  info(): Json {
    const end = (record: Json | undefined): Json | undefined =>
      record && { MemAddr: record.MemAddr, Date: record.Date };
    return { QTY: this.records.length, FirstRecord: end(this.records[0]), LastRecord: end(this.records.at(-1)) };
  }

  /** Undefined for a place that holds no record. */
  read({ Position, MemAddr, QTY = 1 }: Json): Json[] | undefined {
    const count = Number(QTY);
    if (Position === 'toLast') return this.records.slice(-count);
    const start = Position === 'fromFirst' ? 0 : distance(this.firstAddress, Number(MemAddr));
    return start < this.records.length ? this.records.slice(start, start + count) : undefined;
  }
}
