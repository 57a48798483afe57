// Routes that reach a line with a form's values, deployed or not. They only ever read.
import { formDeviceOf } from './form-devices';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { builtinProbes, catalogueIndex } from '../../lib/devices/catalogue-index';
import { scanLine } from '../../lib/protocols/modbus/scan';
import { badInput } from '../../lib/base/errors';
import { isRecord, readInteger, readNames, readRecord, readText } from '../../lib/base/input';
import { Channel } from '../../lib/line/channel';
import { listSerialPorts } from '../../lib/line/streams/serial-ports';
import type { Profile } from '../../lib/loading/compile';
import { isRefusal } from '../../lib/operations/reader';
import { formDevice as modbusForm } from '../modbus-device/form-device';
import { readFraming } from '../modbus-device/protocol';
import type { FormDevice } from '../common/form-device';
import type { LiveAnswer, Model, Properties, ScanStep, Values } from '../common/editor-api';
import { runningNode, withEnv } from './deployed';
import { FormLines } from './form-lines';
import { profileOfForm } from './form-profile';
import { type Call, RouteRefusal } from './route';
import { isOrdered, modelOf } from './summary';

interface Setup {
  device: FormDevice;
  channel: Channel;
  config: Properties;
  profile: Profile | undefined;
}

const NO_VALUES: Values = { payload: {}, quality: {}, units: {} };

const lines = new FormLines();

/** A route whose job has the form's device, on its line, until it is done or the editor stops waiting. */
function deviceRoute<T>(job: (setup: Setup, call: Call) => Promise<T>): (call: Call) => Promise<T | undefined> {
  return (call) => {
    const { RED, body, signal } = call;
    const node = readRecord('node', body.node);
    const type = formDeviceOf(node.type);
    if (!type) throw badInput('This kind of node can not be read from its form.');
    if (!isRecord(body.connection)) throw new RouteRefusal('noConnection');
    const config = withEnv(RED, node, runningNode(RED, node) ?? runningNode(RED, body.connection));
    const profile = isRecord(body.profile) ? profileOfForm(RED, body.profile) : undefined;
    return lines.use(RED, body.connection, async (line) => {
      signal.throwIfAborted();
      const channel = new Channel(line);
      let device: FormDevice | undefined;
      const abandoned = new Promise<undefined>((resolve) => signal.addEventListener('abort', () => resolve(undefined)));
      try {
        device = type.open(config, channel, profile);
        return await Promise.race([job({ device, channel, config, profile }, call), abandoned]);
      } finally {
        device?.close();
        void channel.close();
      }
    });
  };
}

export const serialPorts = listSerialPorts;

export const read = deviceRoute(async ({ device }): Promise<Values> => {
  const { payload, quality, units } = await device.read();
  if (Object.keys(payload).length === 0) throw new RouteRefusal('nothingToRead');
  return { payload, quality, units };
});

export const byteOrders = deviceRoute(({ device }, { body }): Promise<object> => {
  if (!device.byteOrders) throw badInput('This kind of node has no byte orders.');
  return device.byteOrders(readText('point', body.point));
});

/** For the rows of a table, of which some may be no points, or not to be read unasked. */
export const liveValues = deviceRoute(async ({ device, profile }, { body }): Promise<LiveAnswer> => {
  const points = profile?.modbus?.points;
  const isHarmless = (name: string): boolean => {
    const point = points?.find(name);
    return point !== undefined && !points?.withNeeds([point]).some(({ offLimits }) => offLimits);
  };
  const names = (readNames('points', body.points) ?? []).filter(isHarmless);
  if (names.length === 0) return NO_VALUES;
  const { payload, quality, units } = await device.read(names);
  const point = readText('ordersOf', body.ordersOf, '');
  const hasOrders = names.includes(point) && !isRefusal(quality[point]) && isOrdered(points?.find(point));
  const orders = hasOrders ? await device.byteOrders?.(point) : undefined;
  return { payload, quality, units, orders: orders && { ...orders, point } };
});

/** What a unit of a built-in model says of its own settings, such as its number of channels. */
async function settingsOf({ channel, config }: Setup, unitId: number, model: string): Promise<Properties | undefined> {
  const profile = MODELS.includes(model) ? builtinProfile(model) : undefined;
  const sources = Object.entries(profile?.modbus?.section.settingsFrom ?? {});
  if (sources.length === 0) return undefined;
  const device = modbusForm.open({ ...config, unitId, points: [] }, channel, profile);
  try {
    const { payload } = await device.read(sources.map(([, { point }]) => point));
    return Object.fromEntries(sources.map(([name, { point, values }]) => [name, values[String(payload[point])]]));
  } catch {
    // The unit is there all the same, and the user sets them.
    return undefined;
  } finally {
    device.close();
  }
}

export const scan = deviceRoute(async (setup, { body, signal, sendLine }): Promise<undefined> => {
  const { channel, config, profile } = setup;
  const from = readInteger('from', body.from, { min: 0, max: 255 });
  const to = readInteger('to', body.to, { min: from, max: 255 });
  const timeoutMs = readInteger('timeout', body.timeout, { min: 1, max: 60_000 });
  const framing = readFraming(config, channel.line, profile);
  const profileOf = (id: string): Model | undefined =>
    id === profile?.id ? profile : catalogueIndex().find((entry) => entry.id === id);
  // One unit at a time, so that each is shown as soon as it is found.
  for (let unitId = from; unitId <= to; unitId++) {
    let garbage: string | undefined;
    const warn = (message: string): void => void (garbage = message);
    const [unit] = await scanLine(channel, {
      from: unitId,
      to: unitId,
      framing,
      timeoutMs,
      signal,
      profile,
      probes: builtinProbes,
      warn,
    });
    const known = unit?.model ? profileOf(unit.model) : undefined;
    const settings = known && (await settingsOf(setup, unitId, known.id));
    sendLine({
      unitId,
      found: unit !== undefined,
      model: known && modelOf(known),
      settings,
      garbage,
    } satisfies ScanStep);
  }
});
