// One common address of a server: it turns updates into events, and answers requests.
import type { DeviceEvent } from '../../../operations/actions';
import type { ClientWrites } from '../../../operations/client-writes';
import type { Served, ServedValues } from '../../../operations/served-values';
import { encodeAsdu, type InformationObject } from '../asdu/asdu';
import { decodeTime, encodeTime } from '../asdu/time-tag';
import { CAUSE, TYPE } from '../asdu/types';
import { SIZES_104 } from '../link104/apdu';
import type { Parameters104 } from '../link104/session';
import type { Iec101Map, Iec101Point } from '../map';
import { Changes, type Deadband, type Reported } from './changes';
import { type CommandOptions, Commands } from './commands';
import { EventLog, type LoggedEvent } from './event-log';
import { Reports } from './reports';
import type { ClientRequest } from './request';
import { objectsOf } from './served-object';

export interface ServedStationOptions extends CommandOptions {
  commonAddress: number;
  link: Parameters104;
  eventLimit: number;
  isWithinDeadband: Deadband;
}

/** What a station hands on to its successor after a deploy. */
export interface StationMemory {
  log: EventLog;
  reported: Map<string, Reported>;
}

/**
 * A deploy stops the devices just before the server, and in a large station their going would push the real events out
 * of the log. So the going of a device is held back for this long, or until anything else happens.
 */
const HOLD_MS = { withClients: 20, without: 5000 };

export class ServedStation {
  readonly memory: StationMemory;
  readonly commands: Commands;
  readonly reports: Reports;
  /** Those whose data transfer has started. Each is told when there are new events. */
  readonly clients = new Set<{ wake(): void }>();
  private readonly changes: Changes;
  private readonly held = new Map<Iec101Point, Served>();
  private holdTimer: NodeJS.Timeout | undefined;
  private toldOverflow = false;

  constructor(
    map: Iec101Map,
    private readonly values: ServedValues<Iec101Point>,
    writes: ClientWrites<Iec101Point>,
    readonly options: ServedStationOptions,
    readonly emit: (event: DeviceEvent) => void,
    memory?: StationMemory,
  ) {
    const objects = objectsOf(map);
    const meanings = new Set(objects.map(({ meaning }) => meaning));
    const reported = new Map([...(memory?.reported ?? [])].filter(([meaning]) => meanings.has(meaning)));
    this.toldOverflow = memory?.log.isOverflowing ?? false;
    memory?.log.adapt(options.eventLimit, meanings);
    this.memory = { log: memory?.log ?? new EventLog(options.eventLimit), reported };
    this.changes = new Changes(map, objects, reported, options.isWithinDeadband);
    this.reports = new Reports(map, objects, values, this.changes, options);
    this.commands = new Commands(map, writes, options);
    values.onUpdate = (point, served) => this.update(point, served);
    // A point with qualityOf has a value from the start, and its first change is one.
    for (const { point, meaning } of objects) {
      if (values.get(point).trusted && !reported.has(meaning)) this.changes.eventFor(point, values.get(point), false);
    }
  }

  take(request: ClientRequest): void {
    const { header, type, object, from } = request;
    const refuse = (cause: number): void => request.answer(request.mirror(cause, true));
    const procedure = this.procedureFor(type.id);
    if (type.role !== 'command' && !procedure) return refuse(CAUSE.unknownType);
    const isRead = type.id === TYPE.read;
    const isDeactivation = header.cause === CAUSE.deactivation && !isRead;
    const isUsual = header.cause === (isRead ? CAUSE.request : CAUSE.activation);
    if (header.negative || !(isUsual || isDeactivation)) return refuse(CAUSE.unknownCause);
    if (!procedure) return this.commands.take(request);
    if (isDeactivation) return refuse(CAUSE.deactivated);
    if (!isRead && object.address !== 0) return refuse(CAUSE.unknownAddress);
    if (from.isBehind) return refuse(isRead ? CAUSE.request : CAUSE.confirmation);
    this.release();
    procedure(request);
  }

  /** Logs what was held back. */
  readonly release = (): void => {
    clearTimeout(this.holdTimer);
    this.holdTimer = undefined;
    for (const [point, served] of this.held) this.log(this.changes.eventFor(point, served, this.clients.size > 0));
    this.held.clear();
  };

  endOfInitialisation(): Buffer {
    const objects = [{ address: 0, raw: 1, qualifier: 0 }];
    return this.encode(TYPE.endOfInitialisation, CAUSE.initialised, objects);
  }

  close(): void {
    this.values.onUpdate = () => undefined;
    clearTimeout(this.holdTimer);
  }

  private procedureFor(type: number): ((request: ClientRequest) => void) | undefined {
    if (type === TYPE.interrogation) return (request) => this.reports.interrogate(request);
    if (type === TYPE.counterInterrogation) return (request) => this.reports.interrogateCounters(request);
    if (type === TYPE.read) return (request) => this.reports.read(request);
    if (type === TYPE.clockSync) return (request) => this.compareClocks(request);
    if (type !== TYPE.test && type !== TYPE.timedTest) return undefined;
    return (request) => request.answer(request.mirror(CAUSE.confirmation));
  }

  /** The computer's clock is the system's to set, so the flow is only told. */
  private compareClocks(request: ClientRequest): void {
    const { zone } = this.options;
    const { object, header, from } = request;
    const now = Date.now();
    const time = object.time ? decodeTime(object.time, zone, now) : null;
    if (time === null) return request.answer(request.mirror(CAUSE.confirmation, true));
    const own = [{ ...object, time: encodeTime(now, zone) }];
    request.answer(this.encode(TYPE.clockSync, CAUSE.confirmation, own, header.originatorAddress));
    // A flow may well set a clock by it.
    if (header.test || !from.writer.mayWrite) return;
    this.emit({ event: 'clockSync', payload: { client: from.writer.name, time, driftMs: now - time } });
  }

  private encode(type: number, cause: number, objects: InformationObject[], originatorAddress = 0): Buffer {
    const { commonAddress } = this.options;
    return encodeAsdu({ type, cause, commonAddress, originatorAddress, objects }, SIZES_104);
  }

  private update(point: Iec101Point, served: Served): void {
    const hasClients = this.clients.size > 0;
    const hasGone = point.spec.qualityOf === undefined ? served.quality === 'offline' : this.held.size > 0;
    if (hasGone) {
      this.held.set(point, { ...served });
      this.holdTimer ??= setTimeout(this.release, hasClients ? HOLD_MS.withClients : HOLD_MS.without);
      return;
    }
    if (this.held.size > 0) this.release();
    this.log(this.changes.eventFor(point, served, hasClients));
  }

  private log(event: LoggedEvent | undefined): void {
    if (!event) return;
    const { log } = this.memory;
    log.add(event);
    if (log.isOverflowing && !this.toldOverflow) this.emit({ event: 'eventOverflow', payload: { limit: log.limit } });
    this.toldOverflow = log.isOverflowing;
    for (const client of this.clients) client.wake();
  }
}
