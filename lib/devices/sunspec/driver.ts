// SunSpec fixes the order of values within a model, but not where a device keeps the model.
import { FieldError } from '../../base/errors';
import type { ReadSelection } from '../../operations/read-selection';
import type { Mark } from '../../operations/value-cache';
import type { Snapshot } from '../../profile/point-set';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { ModbusDevice, PointReader } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { isRefused } from '../../protocols/modbus/frames/exceptions';
import type { ModbusPoint } from '../../protocols/modbus/map';
import { type Chain, ChainWalker } from './chain';
import { findParts, layOut } from './layout';
import { LayoutReader } from './layout-reader';

/** A meter can be added with no outage. */
const WALK_AGAIN_MS = 3_600_000;
/** For a chain without an end, as a device that is starting may show. It doubles while the chain stays the same. */
const FIRST_DOUBT_MS = 10_000;

interface Walk {
  chain: Chain;
  reader: LayoutReader;
  hasMeasurements: boolean;
  /** From before the walk. */
  mark: Mark;
  holdsMs: number;
  expiresAt: number;
}

class SunSpecReader implements PointReader {
  private readonly walker = new ChainWalker();
  private last: Walk | undefined;
  /** The points that have been polled since the last chain that had an end. */
  private seen = new Set<string>();
  private hasInverter = false;

  constructor(private readonly device: ModbusDevice) {}

  async read(client: ModbusClient, selection: ReadSelection<ModbusPoint>, isPoll: boolean): Promise<Snapshot> {
    const { last, device } = this;
    const readBy = (walk: Walk): Promise<Snapshot | undefined> => walk.reader.read(client, selection, isPoll);
    if (last?.hasMeasurements && !device.cache.isStale(last.mark) && performance.now() < last.expiresAt) {
      const snapshot = await readBy(last).catch((error: unknown) => {
        if (!isRefused(error)) throw error;
      });
      if (snapshot) return snapshot;
      // The models have moved, so the name and serial number may be another device's too.
      device.cache.invalidate();
    }
    const walk = (this.last = await this.walk(client));
    if (!walk.hasMeasurements && (!selection.named || walk.chain.models.length === 0)) throw this.nothingIn(walk.chain);
    const snapshot = await readBy(walk);
    if (snapshot) return snapshot;
    throw new FieldError('REJECTED', `${device.state.label} moved its SunSpec models during the read. Try again.`);
  }

  private async walk(client: ModbusClient): Promise<Walk> {
    const { device } = this;
    const mark = device.cache.mark();
    const chain = await this.walker.walk(client);
    const { last } = this;
    const isSame = last && JSON.stringify(last.chain) === JSON.stringify(chain);
    const doubtMs = isSame && !device.cache.isStale(last.mark) ? last.holdsMs * 2 : FIRST_DOUBT_MS;
    const holdsMs = chain.cutShort === undefined ? WALK_AGAIN_MS : Math.min(doubtMs, WALK_AGAIN_MS);
    return { ...(isSame ? last : this.readerFor(chain)), chain, mark, holdsMs, expiresAt: performance.now() + holdsMs };
  }

  private readerFor({ models, cutShort }: Chain): Pick<Walk, 'reader' | 'hasMeasurements'> {
    const { device } = this;
    const settings = device.options.profile?.settings ?? new Map();
    const found = findParts(models, settings);
    // An inverter that lies past a break must not pass its names to a meter.
    this.hasInverter = found.has('inverter') || (this.hasInverter && cutShort !== undefined);
    const layout = layOut(device.map, found, settings, found.has('meter') && !this.hasInverter);
    const polled = layout.map.points.select().map(({ name }) => name);
    const seen = (this.seen = new Set(cutShort === undefined ? polled : [...this.seen, ...polled]));
    return {
      reader: new LayoutReader(device, layout, (name) => seen.has(name)),
      hasMeasurements: [...found.keys()].some((part) => part !== 'common'),
    };
  }

  private nothingIn({ models, cutShort }: Chain): FieldError {
    const ids = [...new Set(models.map(({ id }) => id))].slice(0, 20).join(', ') || 'none';
    const why = cutShort === undefined ? '' : ` Its chain breaks off: ${cutShort}.`;
    const what = `${this.device.state.label} has no SunSpec inverter or meter that the profile reads`;
    return new FieldError('REJECTED', `${what}. Its models: ${ids}.${why} Check the unit id and the meter setting.`);
  }
}

export const modbus: ModbusDriver = { reader: (device) => new SunSpecReader(device) };
