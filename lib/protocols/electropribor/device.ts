import { timeLimitFor, type WriteOptions, writtenValues } from '../../operations/writes';
import { checkVerifiable, verifyWritten } from '../../operations/verify';
import { ValueCache } from '../../operations/value-cache';
import {
  isSetting,
  readOnlySettingsOf,
  type SettingsAccess,
  type SettingsHolder,
} from '../../operations/settings-access';
import { badInput, FieldError } from '../../base/errors';
import type { Channel } from '../../line/channel';
import type { Priority, Session } from '../../line/session';
import type { DeviceState } from '../../line/device-state';
import type { Value } from '../../profile/format';
import type { Snapshot } from '../../profile/point-set';
import { type ReadSelection, selectionOf } from '../../operations/read-selection';
import { isRefusal, Reader } from '../../operations/reader';
import { looksLikeItsAnswer, type ClientOptions, ElectropriborClient } from './client';
import { Fetcher } from './fetcher';
import { BROADCAST } from './frame';
import { type ElectropriborMap, electropriborMapOf, type ElectropriborPoint, type ElectropriborProfile } from './map';
import { checkWrites, sendWrites, type Write } from './writes';

export interface DeviceOptions {
  profile: ElectropriborProfile;
  address: number;
  timeoutMs: number;
  retries: number;
  /** A timestamp after which no write is sent. */
  deadline?: number;
}

/** One Electropribor device, by point names. */
export class ElectropriborDevice {
  readonly map: ElectropriborMap;
  readonly state: DeviceState;
  private readonly cache: ValueCache;
  private readonly reader: Reader<ElectropriborPoint, ElectropriborClient>;
  private readonly clientOptions: ClientOptions;

  constructor(
    private readonly channel: Channel,
    readonly options: DeviceOptions,
  ) {
    const { profile, address } = options;
    const variant = channel.line.isSimulated ? `/${profile.fingerprint}` : '';
    this.map = electropriborMapOf(profile);
    this.state = channel.line.device({
      key: `electropribor/${address}${variant}`,
      label: `Electropribor device ${address}`,
      isBroadcast: address === BROADCAST,
    });
    this.cache = new ValueCache(this.state);
    this.reader = new Reader(this.map, this.cache, this.state.label, new Fetcher());
    this.clientOptions = { ...options, crcOrder: this.map.section.crcOrder };
  }

  /** The named points, or without names those that are polled. Throws BAD_INPUT for a name that can't be read. */
  select(names?: readonly string[]): ReadSelection<ElectropriborPoint> {
    return selectionOf(this.map, names);
  }

  /** A refused point gets a quality; only when all are refused does the read fail. */
  read(selection: ReadSelection<ElectropriborPoint>, priority: Priority = 'request'): Promise<Snapshot> {
    const session = this.channel.session(this.state, priority);
    return this.reader.read(new ElectropriborClient(session, this.clientOptions), selection, priority === 'poll');
  }

  /** What the device says of itself: the points of its identity, and its info text. */
  async identify(): Promise<Record<string, Value>> {
    const points = this.map.points.all.filter(({ place }) => place?.item === 'identity' || place?.item === 'info');
    if (points.length === 0) throw badInput('The profile has no serialNumber, year, parameterCount or info. Add one.');
    return (await this.read(this.select(points.map(({ name }) => name)))).payload;
  }

  /** Checks all values, writes them, and gives them as the device now holds them. */
  async write(
    values: Record<string, unknown>,
    confirmed: boolean,
    { verify, onWaiting }: WriteOptions = {},
  ): Promise<Record<string, Value>> {
    const writes = this.prepare(values, confirmed);
    const written = writtenValues(writes);
    if (verify)
      checkVerifiable(
        writes.map(({ point }) => point),
        this.state.isBroadcast,
      );
    const steps = async (client: ElectropriborClient, session: Session): Promise<void> => {
      await this.send(client, writes);
      if (!verify) return;
      // The write is done, so neither its deadline nor a deploy should leave it unchecked.
      session.recover();
      await verifyWritten(
        written,
        async (names) => (await this.reader.read(client, this.select(names), false)).payload,
      );
    };
    await this.exclusively('request', steps, onWaiting);
    return written;
  }

  /** What `backup` and `restore` work on. */
  settings(): SettingsHolder {
    const accessBy = (client: ElectropriborClient): SettingsAccess => ({
      write: (values) => this.send(client, this.prepare(values, true)),
      read: async (names) => {
        const { payload, quality } = await this.reader.read(client, this.select(names), false);
        const refused = names.filter((name) => isRefusal(quality[name])).join(', ');
        if (refused)
          throw new FieldError('REJECTED', `${this.state.label} refused to give ${refused}. Check the profile.`);
        return payload;
      },
    });
    return {
      points: new Map(this.map.points.all.filter(isSetting).map((point) => [point.name, point])),
      readOnly: readOnlySettingsOf(this.map.points.all),
      rounded: (point, value) => writtenValues(this.prepare({ [point]: value }, true))[point] ?? null,
      exclusively: (steps) => this.exclusively('background', (client) => steps(accessBy(client))),
    };
  }

  private prepare(values: Record<string, unknown>, confirmed: boolean): Write[] {
    return checkWrites(this.map, values, { confirmed, broadcast: this.state.isBroadcast });
  }

  private async send(client: ElectropriborClient, writes: Write[]): Promise<void> {
    if (writes.some(({ place }) => looksLikeItsAnswer(place))) {
      await client.revealEcho(this.map.points.all.find(({ place }) => place?.item === 'reading')?.place);
    }
    await sendWrites(client, writes).finally(() => {
      this.cache.invalidate();
      if (writes.some(({ point }) => this.map.points.isNeeded(point))) this.cache.noteReconfigured();
    });
  }

  private exclusively<T>(
    priority: Priority,
    steps: (client: ElectropriborClient, session: Session) => Promise<T>,
    onWaiting?: WriteOptions['onWaiting'],
  ): Promise<T> {
    const timeLimit = timeLimitFor(priority === 'request' ? 'write' : priority, this.options.deadline);
    return this.channel.exclusive(
      this.state,
      priority,
      (session) => steps(new ElectropriborClient(session, this.clientOptions, timeLimit), session),
      onWaiting,
    );
  }
}
