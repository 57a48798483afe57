import { ReadSelection } from '../../operations/read-selection';
import { Reader } from '../../operations/reader';
import { ValueCache } from '../../operations/value-cache';
import type { Snapshot } from '../../profile/point-set';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { Fetcher } from '../../protocols/modbus/client/fetcher';
import type { ModbusPoint } from '../../protocols/modbus/map';
import { type Header, type Layout, NOT_IMPLEMENTED } from './layout';

interface Plan {
  selection: ReadSelection<ModbusPoint>;
  headers: Header[];
  /** Given as null. */
  lacking: ModbusPoint[];
}

/** Models that were there, and now lie past a break in the chain. */
type IsLost = (name: string) => boolean;

/** Reads the profile's points from where one layout has them. */
export class LayoutReader {
  private readonly reader: Reader<ModbusPoint, ModbusClient>;
  private readonly usual: readonly ModbusPoint[];
  private readonly plans = new WeakMap<ReadSelection<ModbusPoint>, Plan>();

  constructor(
    { state, options, map: nominal }: ModbusDevice,
    private readonly layout: Layout,
    private readonly isLost: IsLost,
  ) {
    const { map } = layout;
    this.usual = nominal.points.select();
    this.reader = new Reader(map, new ValueCache(state), state.label, new Fetcher(map, options.zone));
  }

  /** Each model's header comes with its values. Undefined if one of them is no longer there. */
  async read(client: ModbusClient, asked: ReadSelection<ModbusPoint>, isPoll: boolean): Promise<Snapshot | undefined> {
    const plan = this.plans.get(asked) ?? this.plan(asked);
    const snapshot = await this.reader.read(client, plan.selection, isPoll);
    const { payload, quality, units } = snapshot;
    for (const { name, value } of plan.headers) {
      if (payload[name] !== value && quality[name] !== 'busy') return undefined;
      delete payload[name];
      delete quality[name];
    }
    for (const { name, spec } of plan.lacking) {
      payload[name] = null;
      quality[name] = this.isLost(name) ? 'refused' : NOT_IMPLEMENTED;
      if (spec.unit) units[name] = spec.unit;
    }
    for (const name in payload) {
      if (payload[name] === '') [payload[name], quality[name]] = [null, NOT_IMPLEMENTED];
    }
    return snapshot;
  }

  private plan(asked: ReadSelection<ModbusPoint>): Plan {
    const { map, headers } = this.layout;
    // Points that a node lists are all given. Without a list, a poll has what the device has.
    const { usual } = this;
    const isListed =
      asked.named || asked.points.length !== usual.length || asked.points.some((point, at) => point !== usual[at]);
    const present = asked.points
      .flatMap(({ name }) => map.points.find(name) ?? [])
      .filter(({ spec }) => isListed || spec.poll !== false);
    const own = map.points.withNeeds(present).filter(({ spec }) => asked.named || spec.poll !== 'once');
    const needed = own.flatMap(({ name }) => headers.get(name) ?? []);
    // A read that asked nothing could not tell that the device has gone.
    const checked = needed.length > 0 ? needed : [...headers.values()].slice(0, 1);
    const unique = [...new Map(checked.map((header) => [header.name, header])).values()];
    const plan = {
      selection: new ReadSelection(map, [...present, ...unique.map(({ name }) => map.points.get(name))], asked.named),
      headers: unique,
      lacking: asked.points.filter(({ name }) => !map.points.find(name) && (isListed || this.isLost(name))),
    };
    this.plans.set(asked, plan);
    return plan;
  }
}
