// What one client has yet to get from one station, in order.
import { Fifo } from '../../../base/fifo';
import type { Writer } from '../../../operations/client-writes';
import { encodeAsdu, type InformationObject } from '../asdu/asdu';
import { capacityOf } from '../asdu/pack';
import { encodeTime, markedInvalid } from '../asdu/time-tag';
import { type AsduType, CAUSE } from '../asdu/types';
import { SIZES_104 } from '../link104/apdu';
import type { Bookmark, EventLog } from './event-log';
import type { Requester } from './request';
import type { ServedStation } from './station';

export interface Outgoing {
  asdu: Buffer;
  acknowledged?: () => void;
}

/** About 1 MB. With more ASDUs of reports waiting, a further request is refused. */
const MAX_WAITING = 4000;

export class Subscription implements Requester {
  readonly frozen = new Map<object, InformationObject>();
  private readonly log: EventLog;
  private readonly bookmark: Bookmark;
  /** Each goes before the event of its number. */
  private readonly reports = new Fifo<{ asdu: Buffer; before: number }>();
  private nextEvent: number;
  /** Events that were dropped before it could be sent them, since it last caught up. */
  private lost = 0;

  constructor(
    readonly station: ServedStation,
    readonly writer: Writer & { host: string },
    readonly wake: () => void,
  ) {
    station.release();
    this.log = station.memory.log;
    this.bookmark = this.log.join(writer.host);
    this.nextEvent = this.bookmark.next;
    station.clients.add(this);
  }

  get isBehind(): boolean {
    return this.reports.size >= MAX_WAITING;
  }

  report(asdus: Buffer[]): void {
    for (const asdu of asdus) this.reports.push({ asdu, before: this.log.end });
    this.wake();
  }

  next(): Outgoing | undefined {
    const { log, reports } = this;
    if (this.nextEvent < log.first) this.skipTo(log.first);
    const events = this.events(reports.first?.before ?? log.end);
    if (events) return events;
    if (reports.size === 0 && this.lost > 0) {
      this.tellLost();
      this.station.release();
      // The lost events may have been some objects' last changes.
      this.report(this.station.reports.background());
      return this.next();
    }
    return reports.shift();
  }

  close(isReplaced = false): void {
    this.tellLost();
    this.log.leave(this.bookmark, isReplaced);
    this.station.clients.delete(this);
    this.station.commands.forget(this);
  }

  private skipTo(first: number): void {
    const { log } = this;
    if (this.lost === 0 && !log.isOverflowing) {
      this.station.emit({ event: 'eventOverflow', payload: { limit: log.limit, client: this.writer.name } });
    }
    this.lost += first - this.nextEvent;
    this.nextEvent = first;
  }

  private tellLost(): void {
    if (this.lost === 0) return;
    this.station.emit({ event: 'eventsLost', payload: { client: this.writer.name, count: this.lost } });
    this.lost = 0;
  }

  /** As many of the next events as one ASDU can carry. */
  private events(end: number): Outgoing | undefined {
    const { commonAddress, zone } = this.station.options;
    const objects: InformationObject[] = [];
    let type: AsduType | undefined;
    let tag: { timestamp: number; bytes: Buffer } | undefined;
    for (; this.nextEvent < end; this.nextEvent++) {
      const event = this.log.at(this.nextEvent);
      if (!event) continue;
      const { object, raw, qualifier, timestamp, isTimeValid } = event;
      type ??= object.eventType;
      if (type !== object.eventType || objects.length === capacityOf(type, SIZES_104)) break;
      if (tag?.timestamp !== timestamp) tag = { timestamp, bytes: encodeTime(timestamp, zone) };
      objects.push({
        address: object.address,
        raw,
        qualifier,
        time: isTimeValid ? tag.bytes : markedInvalid(tag.bytes),
      });
    }
    if (!type) return undefined;
    const { nextEvent } = this;
    return {
      asdu: encodeAsdu({ type: type.id, cause: CAUSE.spontaneous, commonAddress, objects }, SIZES_104),
      acknowledged: () => this.log.acknowledge(this.bookmark, nextEvent),
    };
  }
}
