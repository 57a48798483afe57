import { timeLimitFor, type WriteOptions, writtenValues } from '../../../operations/writes';
import { checkVerifiable, verifyWritten } from '../../../operations/verify';
import { ValueCache } from '../../../operations/value-cache';
import type { Actions, DeviceEvent } from '../../../operations/actions';
import type { ModbusProfile } from '../map';
import { FieldError, messageOf } from '../../../base/errors';
import type { Channel } from '../../../line/channel';
import type { Priority, Session } from '../../../line/session';
import type { DeviceState } from '../../../line/device-state';
import type { Value } from '../../../profile/format';
import type { FramingName } from '../section';
import { type ModbusMap, type ModbusPoint, NO_POINTS, overlaps, type Range } from '../map';
import type { Snapshot } from '../../../profile/point-set';
import type { TimeZone } from '../../../base/time-zone';
import { ModbusClient, type Target } from './client';
import { Fetcher } from './fetcher';
import { framingFor } from '../frames/framings';
import { pduOf, rangesOf, READ_FUNCTIONS } from '../frames/pdu';
import { type ReadSelection, selectionOf } from '../../../operations/read-selection';
import { isRefusal, Reader } from '../../../operations/reader';
import { noteProfile, type SensitiveRequests, sensitiveRequests } from './sensitive-requests';
import { closeLock, whileUnlocked } from './write-lock';
import { type Write, Writer } from './writer';

export interface DeviceOptions {
  /** Without a profile only raw requests work. */
  profile: ModbusProfile | undefined;
  driver: DeviceDriver;
  unitId: number;
  framing: FramingName;
  timeoutMs: number;
  retries: number;
  zone: TimeZone;
  /** The node's password credential, for devices that ask for one. */
  password?: string;
  /** For scans: the unit's silence does not make it offline. */
  tentative?: boolean;
  /** For scans, which read without the profile. */
  connectDelayMs?: number;
  /** A timestamp after which nothing that changes the device is sent. */
  deadline?: number;
}

/** The settings that `backup` and `restore` carry. */
export interface SettingsStore {
  /** Each setting by its name in a backup, with the point that checks and converts its value. */
  points: ReadonlyMap<string, ModbusPoint>;
  /** A setting that holds no valid value is null, and one that the device refuses is left out. */
  read(procedure: Procedure, names: readonly string[]): Promise<Record<string, Value>>;
  /** Throws if the values, each right in itself, do not go together. */
  check?(procedure: Procedure, values: Record<string, unknown>): Promise<void>;
  /** Finishes what an interrupted write of these settings left undone. */
  mend?(procedure: Procedure, names: readonly string[]): Promise<void>;
  write(procedure: Procedure, values: Record<string, unknown>): Promise<void>;
}

export type PointReader = Pick<Reader<ModbusPoint, ModbusClient>, 'read'>;

/** The procedures that a device needs beyond its profile. */
export interface DeviceDriver {
  /** The device's own actions. They may replace the standard ones. */
  actions?(device: ModbusDevice, standard: Actions): Actions;
  /** Carries out checked writes, for a device that needs more around them than `procedure.send(writes)`. */
  write?(procedure: Procedure, writes: Write[]): Promise<void>;
  /** For a device whose points show only a part of its settings at a time. `plain` is the store of those points. */
  settings?(device: ModbusDevice, plain: SettingsStore): SettingsStore;
  /** For a device that must first be asked where its points are. */
  reader?(device: ModbusDevice): PointReader;
  /** Corrects the values of a read by what the device's registers no longer show. */
  amend?(device: ModbusDevice, snapshot: Snapshot): Snapshot;
  /** Gives the function that turns each poll's values into events, such as alarms. It may keep state. */
  watch?(device: ModbusDevice): (snapshot: Snapshot) => DeviceEvent[];
  /** The names of the points that `watch` finds alarms in, and of those whose values it adds to them. */
  alarms?: { states: RegExp; details?: RegExp };
}

/** Steps that have the device to themselves. */
export interface Procedure {
  readonly device: ModbusDevice;
  readonly client: ModbusClient;
  /** Fresh values by name. It fails if the device refuses any of them, unless told otherwise. */
  read(names: readonly string[], options?: { omitRefused: boolean }): Promise<Record<string, Value>>;
  /** Checks and sends values by name, as they are: no confirmation, no write lock, no driver. */
  write(values: Record<string, unknown>): Promise<void>;
  send(writes: Write[]): Promise<void>;
  /** The steps that follow put the device back in a safe state, so they are sent even while the node closes. */
  recover(): void;
  /** The device is safe again, so a closing node sends nothing more. */
  recovered(): void;
}

/** One Modbus device, by point names. */
export class ModbusDevice {
  readonly map: ModbusMap;
  readonly state: DeviceState;
  readonly cache: ValueCache;
  readonly writer: Writer;
  private readonly reader: PointReader;
  private readonly target: Target;
  private readonly driver: DeviceDriver;
  private readonly sensitive: SensitiveRequests;

  constructor(
    readonly channel: Channel,
    readonly options: DeviceOptions,
  ) {
    const { profile, unitId, framing, timeoutMs, retries, zone } = options;
    const { line } = channel;
    const map = profile?.modbus ?? NO_POINTS;
    const variant = line.isSimulated ? `/${framing}/${profile?.fingerprint}` : '';
    // On a serial line unit 0 is everybody. In Modbus TCP it is an address like any other.
    const isBroadcast = unitId === 0 && framing !== 'tcp' && map.section.broadcast !== false;
    this.map = map;
    this.driver = options.driver;
    const key = `modbus/${isBroadcast ? 'all' : unitId}${variant}`;
    this.state = line.device({ key, label: `Modbus unit ${unitId}`, isBroadcast });
    this.cache = new ValueCache(this.state);
    const reader = new Reader(map, this.cache, this.state.label, new Fetcher(map, zone));
    this.reader = options.driver.reader?.(this) ?? reader;
    this.writer = new Writer(map, zone);
    this.sensitive = sensitiveRequests(map);
    noteProfile(this.state, profile?.id, map);
    this.target = {
      unitId,
      framing: framingFor(framing, map.section, 'client'),
      timeoutMs,
      retries,
      map,
      tentative: options.tentative,
      connectDelayMs: options.connectDelayMs ?? map.section.connectDelayMs,
      isSecret: this.sensitive.holdsPassword,
      onAnswerLost: (request) => void (this.sensitive.readsChangeFlag(request) && this.cache.invalidate()),
      explainException: map.section.exceptionDetail === undefined ? undefined : (client) => this.explain(client),
    };
  }

  /** A client for requests that others may come between. */
  client(priority: Priority = 'request'): ModbusClient {
    return new ModbusClient(
      this.channel.session(this.state, priority),
      this.target,
      timeLimitFor(priority, this.options.deadline),
    );
  }

  /** The named points, or without names those that are polled. Throws BAD_INPUT for a name that can't be read. */
  select(names?: readonly string[]): ReadSelection<ModbusPoint> {
    return selectionOf(this.map, names);
  }

  read(selection: ReadSelection<ModbusPoint>, priority: Priority = 'request'): Promise<Snapshot> {
    const { driver } = this;
    const client = new ModbusClient(this.channel.session(this.state, priority), this.target);
    const reading = this.reader.read(client, selection, priority === 'poll');
    return driver.amend ? reading.then((snapshot) => driver.amend?.(this, snapshot) ?? snapshot) : reading;
  }

  /** Sends a user's own PDU, which may change anything, and gives the answer's. */
  async request(pdu: Buffer, answered: boolean): Promise<Buffer> {
    const isRead = pdu.readUInt8(0) <= 4 && rangesOf(pdu).length > 0;
    const repeatable = isRead && !this.sensitive.readsVolatile(pdu);
    try {
      return await this.client().request(pdu, { repeatable, anyAnswer: true, answer: answered ? undefined : 'none' });
    } finally {
      if (!isRead) this.noteChanged(rangesOf(pdu));
      else if (this.sensitive.readsChangeFlag(pdu)) this.cache.invalidate();
    }
  }

  /** Reads a user's own range, which may hold values that change by being read. */
  async readRange({ table, address, length }: Range, client = this.client()): Promise<Buffer> {
    const pdu = pduOf(READ_FUNCTIONS[table], [address, length]);
    try {
      return await client.read(table, address, length, { repeatable: !this.sensitive.readsVolatile(pdu) });
    } finally {
      if (this.sensitive.readsChangeFlag(pdu)) this.cache.invalidate();
    }
  }

  /** These ranges may have been written past the profile. */
  noteChanged(ranges: Range[]): void {
    const { points } = this.map;
    const isTouched = ({ place }: ModbusPoint): boolean => !!place && ranges.some((range) => overlaps(range, place));
    this.cache.invalidate();
    if (points.all.some((point) => points.isNeeded(point) && isTouched(point))) this.cache.noteReconfigured();
  }

  /** Checks all values, writes them, and gives them as the device now holds them. */
  async write(
    values: Record<string, unknown>,
    confirmed: boolean,
    { verify, onWaiting }: WriteOptions = {},
  ): Promise<Record<string, Value>> {
    const writes = this.writer.prepare(values, confirmed);
    const points = writes.map(({ point }) => point);
    if (verify) checkVerifiable(points, this.state.isBroadcast);
    const { writeLock } = this.map.section;
    const written = writtenValues(writes);
    if (writeLock && writeLock.point in written) written[writeLock.point] = writeLock.closed;
    const steps = async (procedure: Procedure): Promise<void> => {
      await this.writeWithin(procedure, writes);
      if (!verify) return;
      // The write is done, so neither its deadline nor a deploy should leave it unchecked.
      procedure.recover();
      await verifyWritten(written, (names) => procedure.read(names), points);
    };
    await this.procedure(steps, 'write', onWaiting);
    return written;
  }

  /** Carries out checked writes with all that this device needs around them. */
  async writeWithin(procedure: Procedure, writes: Write[]): Promise<void> {
    const { writeLock } = this.map.section;
    const send = (some: Write[]): Promise<void> => this.driver.write?.(procedure, some) ?? procedure.send(some);
    if (!writeLock) return send(writes);
    // The lock always ends closed, so a value for it is left out.
    const values = writes.filter(({ point }) => point.name !== writeLock.point);
    if (values.length === 0) return closeLock(procedure, writeLock);
    // What can't be sent is refused before the device is unlocked.
    this.writer.plan(procedure.client, values);
    return whileUnlocked(procedure, writeLock, () => send(values));
  }

  /** Runs steps with no other request to this device between them, from any node. */
  procedure<T>(
    steps: (procedure: Procedure) => Promise<T>,
    kind: 'write' | Priority = 'request',
    onWaiting?: WriteOptions['onWaiting'],
  ): Promise<T> {
    const run = (session: Session): Promise<T> => {
      const client = new ModbusClient(session, this.target, timeLimitFor(kind, this.options.deadline));
      const send = async (writes: Write[]): Promise<void> => {
        try {
          await this.writer.send(client, writes);
        } finally {
          const outdates = writes.some(({ point }) => this.map.changesRemembered(point) || !point.readable);
          if (outdates || this.cache.hasKeeperOtherThan(this.map)) this.cache.invalidate();
          if (writes.some(({ point }) => this.map.points.isNeeded(point))) this.cache.noteReconfigured();
        }
      };
      return steps({
        device: this,
        client,
        send,
        write: async (values) => send(this.writer.prepare(values, true)),
        recover: () => session.recover(),
        recovered: () => session.recovered(),
        read: async (names, options) => {
          const { payload, quality } = await this.reader.read(client, this.select(names), false);
          const refused = names.filter((name) =>
            options?.omitRefused ? quality[name] === 'busy' : isRefusal(quality[name]),
          );
          if (refused.length === 0) {
            return Object.fromEntries(Object.entries(payload).filter(([name]) => quality[name] !== 'refused'));
          }
          const what = refused.every((name) => quality[name] === 'busy')
            ? `could not give ${refused.join(', ')}: it was busy, or the requests came garbled. Try again.`
            : `refused to give ${refused.join(', ')}. Check the model.`;
          throw new FieldError('REJECTED', `${this.state.label} ${what}`);
        },
      });
    };
    return this.channel.exclusive(this.state, kind === 'write' ? 'request' : kind, run, onWaiting);
  }

  private async explain(client: ModbusClient): Promise<string> {
    const point = this.map.points.get(this.map.section.exceptionDetail ?? '');
    const { place } = point;
    if (!place?.coding) return '';
    try {
      const data = await client.read(place.table, place.address, place.length, { repeatable: true, unexplained: true });
      return ` Its reason: ${String(point.interpret(place.coding.read(data, place.skip, this.options.zone)).value)}.`;
    } catch (error) {
      return ` Its reason could not be read: ${messageOf(error)}`;
    }
  }
}
