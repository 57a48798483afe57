// A simulated station's application: what it reports, and how it answers requests.
import type { Iec101Map, Iec101Point, Iec101Profile } from '../map';
import { TimeZone } from '../../../base/time-zone';
import { type Asdu, decodeAsdu, decodeHeader, encodeAsdu, type InformationObject } from '../asdu/asdu';
import { broadcastAddress, mirror, type Sizes, sizesOf } from '../asdu/asdu';
import { packByType } from '../asdu/pack';
import type { StationDriver, StationScript } from './script';
import { SimulatedControls } from './simulator-controls';
import { SAMPLE_STATION, SimulatedPoints } from './simulator-points';
import { CP56, decodeTime, encodeTime } from '../asdu/time-tag';
import { ALL_COUNTERS, type AsduType, CAUSE, isMeasured, TYPE, typeFor, typeOf, TYPES } from '../asdu/types';

export interface StationOptions extends Partial<Sizes> {
  profile?: Iec101Profile;
  linkAddress?: number;
  commonAddress?: number;
  zone?: TimeZone;
  driver?: StationDriver;
}

export interface StationEvent {
  /** A single point with a full time tag unless given. */
  type?: number;
  address: number;
  raw: number;
  qualifier?: number;
  /** By the station's clock, now, unless given. */
  timestamp?: number;
}

/** An ASDU, or one that is made as it leaves. */
type Queued = Buffer | (() => Buffer);

function made(asdu: Queued): Buffer {
  return typeof asdu === 'function' ? asdu() : asdu;
}

export const MAX_QUEUED = 100_000;
export const PERIOD_MS = 1000;

export class SimulatedStation {
  readonly map: Iec101Map;
  readonly points: SimulatedPoints;
  readonly controls: SimulatedControls;
  readonly script: StationScript | undefined;
  readonly linkAddress: number;
  readonly linkAddressSize: number;
  /** How far its clock is ahead. */
  clockOffsetMs = 0;
  /** The transmission delay that the master has loaded. */
  delayMs = 0;
  /** Called when an event has been queued. */
  readonly onQueued = new Set<() => void>();
  private readonly commonAddress: number;
  private readonly sizes: Sizes;
  private readonly zone: TimeZone;
  private class1: Queued[] = [];
  private readonly class2: Buffer[] = [];
  private reportedAt = -Infinity;

  constructor(options: StationOptions) {
    const { profile, linkAddress = 1, commonAddress = 1, zone } = options;
    this.map = profile?.iec101 ?? SAMPLE_STATION;
    this.sizes = sizesOf(options, this.map.section);
    this.linkAddress = linkAddress;
    this.linkAddressSize = this.sizes.linkAddressSize;
    this.commonAddress = commonAddress;
    this.zone = zone ?? new TimeZone(profile?.timeZone ?? 'local');
    this.points = new SimulatedPoints(this.map);
    this.script = options.driver?.simulate(this);
    this.controls = new SimulatedControls(this.map, this.points, this.script);
  }

  get accessDemand(): boolean {
    const { classes = true, continuous } = this.map.section;
    return classes && !continuous && this.class1.length > 0;
  }

  /** How many ASDUs of class 1 wait to be fetched. */
  get waiting(): number {
    return this.class1.length;
  }

  get isFull(): boolean {
    return this.class1.length >= MAX_QUEUED;
  }

  /** Queues any bytes as an ASDU of class 1. False, with nothing queued, when the queue is full. */
  queue(asdu: Queued): boolean {
    if (this.isFull) return false;
    this.class1.push(asdu);
    for (const notify of this.onQueued) notify();
    return true;
  }

  nextEvent(): Buffer | undefined {
    const event = this.class1.shift();
    return event && made(event);
  }

  /** An event that was sent and never acknowledged goes first again. */
  putBack(event: Buffer): void {
    this.class1.unshift(event);
  }

  /** The values that it sends once in a period. */
  periodic(): Buffer[] {
    const { continuous } = this.map.section;
    const points = this.offered(0).filter((point) => continuous || this.points.hasMoved(point));
    return this.report(points, continuous ? CAUSE.spontaneous : CAUSE.periodic);
  }

  isAddressed(request: Buffer): boolean {
    const address = decodeHeader(request, this.sizes)?.commonAddress;
    return address === this.commonAddress || address === broadcastAddress(this.sizes.commonAddressSize);
  }

  /** All answers to a request, for a link that needs no polls. */
  answer(request: Buffer): Buffer[] {
    return this.answersTo(request).map(made);
  }

  /** Queues an ASDU of class 2. */
  queueClass2(asdu: Buffer): void {
    if (this.class2.length < MAX_QUEUED) this.class2.push(asdu);
  }

  queueEvent({ type = 30, qualifier = 0, timestamp = this.now(), ...object }: StationEvent): boolean {
    const objects = [{ ...object, qualifier, time: encodeTime(timestamp, this.zone) }];
    return this.queue(this.encode({ type, cause: CAUSE.spontaneous, objects }));
  }

  /** Queues these points' present values: measurements as they are, and states with a time tag. */
  announce(names: string[]): void {
    for (const point of this.points.all.filter(({ name }) => names.includes(name))) {
      const timeSize = isMeasured(point.kind ?? 'float') ? 0 : CP56;
      for (const asdu of this.report([point], CAUSE.spontaneous, timeSize)) this.queue(asdu);
    }
  }

  /** The answer to a poll. */
  next(dataClass: 1 | 2): Buffer | undefined {
    const { continuous, classes = true } = this.map.section;
    const hasOneQueue = continuous || !classes;
    const urgent = dataClass === 1 || hasOneQueue ? this.nextEvent() : undefined;
    if (urgent || (dataClass === 1 && !hasOneQueue)) return urgent;
    if (this.class2.length === 0 && (continuous || Date.now() - this.reportedAt >= PERIOD_MS * 0.9)) {
      this.reportedAt = Date.now();
      this.class2.push(...this.periodic());
    }
    return this.class2.shift();
  }

  /** Takes a request. Gives its confirmation if that comes in place of the acknowledgement. */
  take(bytes: Buffer): Buffer | undefined {
    const answers = this.answersTo(bytes);
    const atOnce = this.map.section.simulate?.confirmsAtOnce?.includes(bytes[0] ?? 0) ? answers.shift() : undefined;
    for (const answer of answers) this.queue(answer);
    return atOnce && made(atOnce);
  }

  /** Takes a broadcast, which is not confirmed. */
  hear(bytes: Buffer): void {
    for (const answer of this.answersTo(bytes).slice(1)) this.queue(answer);
  }

  private answersTo(bytes: Buffer): Queued[] {
    const header = decodeHeader(bytes, this.sizes);
    if (!header) return [];
    const refuse = (cause: number): Buffer[] => [mirror(bytes, cause, true)];
    const type = TYPES.get(header.type);
    const [object] = decodeAsdu(bytes, this.sizes)?.objects ?? [];
    if (!this.isAddressed(bytes)) return refuse(CAUSE.unknownCommonAddress);
    if (!type || !object || type.role === 'monitor' || !this.map.takes(type.id)) return refuse(CAUSE.unknownType);
    if (type.id === TYPE.delay && header.cause === CAUSE.spontaneous) {
      this.delayMs = object.raw;
      return [];
    }
    if (header.cause === CAUSE.deactivation) return [mirror(bytes, CAUSE.deactivated, !this.controls.deselect())];
    if (header.cause !== (type.id === TYPE.read ? CAUSE.request : CAUSE.activation)) return refuse(CAUSE.unknownCause);
    return type.role === 'command' ? this.command(bytes, type, object) : this.procedure(bytes, type, object);
  }

  private command(bytes: Buffer, type: AsduType, object: InformationObject): Buffer[] {
    const outcome = this.controls.take(type, object);
    const refusal = this.map.section.simulate?.refusesByTermination ? CAUSE.termination : CAUSE.confirmation;
    if (outcome === 'unknown') return [mirror(bytes, CAUSE.unknownAddress, true)];
    if (outcome === 'refused') return [mirror(bytes, refusal, true)];
    if (outcome === 'selected') return [mirror(bytes, CAUSE.confirmation)];
    const names = [outcome.name, ...(this.script?.execute(outcome.name, object.raw) ?? [])];
    const changed = this.points.all.filter(({ name, spec }) => names.includes(name) && !spec.onRequest);
    return this.confirmed(bytes, this.report(changed, CAUSE.remoteCommand, CP56), outcome.spec.terminates);
  }

  private procedure(bytes: Buffer, { id }: AsduType, object: InformationObject): Queued[] {
    const { raw, address, time } = object;
    const confirm = (changed: Partial<InformationObject>): Buffer =>
      this.encode({ type: id, cause: CAUSE.confirmation, objects: [{ ...object, ...changed }] });
    switch (id) {
      case TYPE.interrogation: {
        const cause = this.map.section.continuous ? CAUSE.spontaneous : raw;
        return this.confirmed(bytes, this.report(this.offered(raw - CAUSE.interrogated), cause));
      }
      case TYPE.counterInterrogation: {
        const counters = this.points.all.filter(({ kind }) => kind === 'counter');
        if (raw >= 0x80) for (const { name } of counters) this.points.set(name, 0);
        if (raw >= 0x40) return [confirm({})];
        return this.confirmed(bytes, this.report(counters, CAUSE.counters + (raw % ALL_COUNTERS)));
      }
      case TYPE.read: {
        const points = this.points.all.filter(({ spec }) => spec.address === address);
        return points.length > 0 ? this.report(points, CAUSE.request) : [mirror(bytes, CAUSE.unknownAddress, true)];
      }
      case TYPE.clockSync: {
        const before = encodeTime(this.now(), this.zone);
        const given = time ? decodeTime(time, this.zone, Date.now()) : null;
        if (given === null) return [mirror(bytes, CAUSE.confirmation, true)];
        this.clockOffsetMs = given + this.delayMs - Date.now();
        return [confirm({ time: before })];
      }
      case TYPE.delay: {
        const receivedAt = Date.now();
        return [() => confirm({ raw: (raw + Date.now() - receivedAt) % 60_000 })];
      }
      case TYPE.resetProcess: {
        this.class1 = [];
        const objects = [{ address: 0, raw: 2, qualifier: 0 }];
        const started = this.encode({ type: TYPE.endOfInitialisation, cause: CAUSE.initialised, objects });
        return raw === 1 ? [confirm({}), started] : [confirm({})];
      }
      default:
        return [confirm({})];
    }
  }

  private confirmed(request: Buffer, data: Buffer[], terminates = this.map.terminates(request[0] ?? 0)): Buffer[] {
    const ending = terminates === false ? [] : [mirror(request, CAUSE.termination)];
    return [mirror(request, CAUSE.confirmation), ...data, ...ending];
  }

  /** The points of an interrogation group, where 0 is the whole station. */
  private offered(group: number): Iec101Point[] {
    const measured = TYPES.get(this.map.section.simulate?.type ?? 0)?.kind;
    return this.points.all.filter(({ spec, kind }) => {
      const isOtherFormat = measured && isMeasured(kind) && kind !== measured;
      const isInGroup = group === 0 || (spec.group ?? group) === group;
      return isInGroup && !spec.onRequest && kind !== 'counter' && !(isOtherFormat && this.map.section.continuous);
    });
  }

  private typeOfPoint({ kind }: Iec101Point, timeSize: number): AsduType {
    const usual = TYPES.get(this.map.section.simulate?.type ?? 0);
    if (usual && (kind ?? usual.kind) === usual.kind) return usual;
    return typeFor('monitor', kind ?? 'float', timeSize) ?? typeFor('monitor', kind ?? 'float') ?? typeOf(13);
  }

  private report(points: Iec101Point[], cause: number, timeSize = 0): Buffer[] {
    const { sizes, commonAddress } = this;
    const time = encodeTime(this.now(), this.zone);
    const reachable = points.filter(({ spec }) => (spec.address ?? 0) <= broadcastAddress(sizes.objectAddressSize));
    const objects = reachable.map((point): [AsduType, InformationObject] => {
      const type = this.typeOfPoint(point, timeSize);
      return [type, { ...this.points.element(point, type.kind ?? 'float'), address: point.spec.address ?? 0, time }];
    });
    return packByType(objects, { cause, commonAddress }, sizes).map((asdu) => encodeAsdu(asdu, sizes));
  }

  private encode(asdu: Omit<Asdu, 'commonAddress'>): Buffer {
    return encodeAsdu({ ...asdu, commonAddress: this.commonAddress }, this.sizes);
  }

  private now(): number {
    return Date.now() + this.clockOffsetMs;
  }
}
