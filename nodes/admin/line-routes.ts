// Routes that reach a line with a form's values, deployed or not. They only ever read.
import type { NodeAPI } from 'node-red';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { scanLine } from '../../lib/protocols/modbus/scan';
import { badInput } from '../../lib/base/errors';
import { isRecord, readInteger, readRecord, readText } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import { listSerialPorts } from '../../lib/line/streams/serial-ports';
import type { Profile } from '../../lib/loading/compile';
import { readDeviceOptions } from '../modbus-device/device-options';
import type { FormDevice } from '../common/form-device';
import { factoryFor } from './action-rows';
import type { Properties, ScanStep, Values } from '../common/editor-api';
import { runningNode, withEnv } from './deployed';
import { FormLines } from './form-lines';
import { profileOfForm } from './form-profile';
import { addRoute, type Call, Refusal } from './route';
import { modelOf } from './summary';

interface Setup {
  device: FormDevice;
  line: Line;
  config: Properties;
  profile: Profile | undefined;
}

async function read({ device }: Setup): Promise<Values> {
  const { payload, quality, units } = await device.read();
  if (Object.keys(payload).length === 0) throw new Refusal('nothingToRead');
  return { payload, quality, units };
}

function byteOrders({ device }: Setup, { body }: Call): Promise<object> {
  if (!device.byteOrders) throw badInput('This kind of node has no byte orders.');
  return device.byteOrders(readText('point', body.point));
}

async function scan({ line, config, profile }: Setup, { body, signal, sendLine }: Call): Promise<undefined> {
  const from = readInteger('from', body.from, { min: 0, max: 255 });
  const to = readInteger('to', body.to, { min: from, max: 255 });
  const timeoutMs = readInteger('timeout', body.timeout, { min: 1, max: 60_000 });
  const { framing } = readDeviceOptions(config, line, profile);
  const profileOf = (id: string): Profile | undefined =>
    id === profile?.id || !MODELS.includes(id) ? profile : builtinProfile(id);
  const channel = line.channel();
  signal.addEventListener('abort', () => channel.close());
  // One unit at a time, so that each is shown as soon as it is found.
  for (let unitId = from; unitId <= to; unitId++) {
    let garbage: string | undefined;
    const warn = (message: string): void => void (garbage = message);
    const [unit] = await scanLine(channel, { from: unitId, to: unitId, framing, timeoutMs, signal, profile, warn });
    const known = unit?.model ? profileOf(unit.model) : undefined;
    sendLine({ unitId, found: unit !== undefined, model: known && modelOf(known), garbage } satisfies ScanStep);
  }
}

export function addLineRoutes(RED: NodeAPI): void {
  const lines = new FormLines(RED);

  const addDeviceRoute = (name: string, job: (setup: Setup, call: Call) => Promise<object | undefined>): void =>
    addRoute(RED, 'post', name, 'flows.write', (call) => {
      const { body, signal } = call;
      const node = readRecord('node', body.node);
      const factory = factoryFor(node);
      if (!factory) throw badInput('This kind of node can not be read from its form.');
      if (!isRecord(body.connection)) throw new Refusal('noConnection');
      const config = withEnv(RED, node, runningNode(RED, node) ?? runningNode(RED, body.connection));
      const profile = isRecord(body.profile) ? profileOfForm(RED, body.profile) : undefined;
      return lines.use(body.connection, async (line) => {
        signal.throwIfAborted();
        const device = factory(config, line, profile);
        const abandoned = new Promise<undefined>((resolve) =>
          signal.addEventListener('abort', () => resolve(undefined)),
        );
        try {
          return await Promise.race([job({ device, line, config, profile }, call), abandoned]);
        } finally {
          device.close();
        }
      });
    });

  addRoute(RED, 'get', 'serial-ports', 'flows.read', listSerialPorts);
  addDeviceRoute('read', read);
  addDeviceRoute('byte-orders', byteOrders);
  addDeviceRoute('scan', scan);
}
