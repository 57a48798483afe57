// What the IEC 60870-5 master nodes do alike, whichever link they have.
import type { Node, NodeAPI } from 'node-red';
import { badInput } from '../../lib/base/errors';
import { isEmpty, MAX_DURATION_MS, readInteger, readNames, readText } from '../../lib/base/input';
import { driverOf } from '../../lib/devices/catalogue';
import type { Channel } from '../../lib/line/channel';
import { refuseOtherHost } from '../../lib/line/host-choosing-line';
import type { Line } from '../../lib/line/line';
import type { Profile } from '../../lib/loading/compile';
import { describeAction, describePoints } from '../../lib/operations/describe';
import { checkPulsePoint } from '../../lib/operations/pulse';
import { describeKind } from '../../lib/protocols/iec60870/describe-point';
import { NO_POINTS } from '../../lib/protocols/iec60870/map';
import { actionsOf, readValues } from '../../lib/protocols/iec60870/master/actions';
import type { MasterOptions } from '../../lib/protocols/iec60870/master/context';
import { Master, UNOBSERVED } from '../../lib/protocols/iec60870/master/master';
import { Selection } from '../../lib/protocols/iec60870/master/selection';
import { blameSizes } from '../../lib/protocols/iec60870/master/size-probe';
import { simulatedPassword } from '../../lib/protocols/iec60870/station/simulator-controls';
import { type Config, type PollingConfig, profileOf, readPollingConfig } from './config';
import { deadbandsOf } from './deadband';
import { DeviceNode } from './device-node';
import type { FormDevice, FormDeviceType } from './form-device';
import type { Behaviour } from './input-handler';
import { ownTopic } from './outputs';
import { pausing } from './pausing';
import { withPulse } from './with-pulse';

export type StationConfig = MasterOptions & PollingConfig;
type Properties = Record<string, unknown>;
type LinkFree = Pick<
  MasterOptions,
  | 'profile'
  | 'driver'
  | 'password'
  | 'continuous'
  | 'commandTimeoutMs'
  | 'interrogationIntervalMs'
  | 'clockSyncIntervalMs'
>;

const SHORTEST_COMMAND_TIMEOUT_MS = 3000;
const TIMEOUTS_PER_COMMAND = 5;

/** The properties that have nothing to do with the link, with the profile's defaults filled in. */
export function readStationConfig(
  config: Properties,
  line: Line,
  profile: Profile | undefined,
  password: string | undefined,
): LinkFree & PollingConfig {
  if (profile && !profile.iec101) throw badInput(`The profile ${profile.id} has no IEC 101 points. Choose another.`);
  const map = profile?.iec101;
  const { timeout, retries, commandTimeout, continuous = false } = map?.section ?? {};
  const polling = readPollingConfig(numbersAsNames(config), { timeout, retries, timeZone: profile?.timeZone });
  const period = (name: string): number =>
    readInteger(name, config[name], { min: 0, max: MAX_DURATION_MS, fallback: 0 });
  const fallback = commandTimeout ?? Math.max(SHORTEST_COMMAND_TIMEOUT_MS, TIMEOUTS_PER_COMMAND * polling.timeoutMs);
  return {
    ...polling,
    profile,
    driver: driverOf(profile).iec101,
    continuous,
    password: isEmpty(password) && line.isSimulated && map ? simulatedPassword(map) : password,
    commandTimeoutMs: readInteger('commandTimeout', config.commandTimeout, { min: 1, max: 600_000, fallback }),
    // A station does not repeat a value by itself, so a heartbeat has to ask for it.
    interrogationIntervalMs: shortest(period('interrogationInterval'), polling.onChange ? polling.heartbeatMs : 0),
    clockSyncIntervalMs: period('clockSyncInterval'),
  };
}

/** Of two periods, where 0 is never. */
function shortest(a: number, b: number): number {
  return Math.min(a || b, b || a);
}

/** A point that no profile names goes by its address, which may well be given as a number. */
function numbersAsNames(holder: { points?: unknown }): Properties {
  const points = [holder.points].flat().map((point) => (typeof point === 'number' ? String(point) : point));
  return typeof holder.points === 'string' ? holder : { ...holder, points };
}

type ReadOptions<Options> = (
  config: Properties,
  line: Line,
  profile: Profile | undefined,
  password?: string,
) => Options;

/** Gives what a node's module exports. `topicOf` is for a node without a name. */
export function stationNode<Options extends StationConfig>(
  type: string,
  readOptions: ReadOptions<Options>,
  topicOf: (options: Options) => string,
): (RED: NodeAPI) => void {
  return (RED) =>
    RED.nodes.registerType(
      type,
      function (this: Node<{ password: string }>, config: Config) {
        RED.nodes.createNode(this, config);
        new DeviceNode(RED, this, config, (node) => {
          const channel = node.openChannel();
          const options = readOptions(config, channel.line, profileOf(RED, config), this.credentials?.password);
          return stationBehaviour(node, channel, options, topicOf(options));
        });
      },
      { credentials: { password: { type: 'password' } } },
    );
}

function stationBehaviour(node: DeviceNode, channel: Channel, options: StationConfig, topic: string): Behaviour {
  const deadbandOf = deadbandsOf(options.deadbands, (options.profile?.iec101 ?? NO_POINTS).points);
  const outputs = node.outputsFor({ ...options, deadbandOf, topic, simulated: channel.line.isSimulated });
  const master = new Master(channel, options, {
    data: ({ asdu, ...values }) => outputs.sendData({ ...values, source: asdu.commonAddress, extra: { asdu } }),
    event: (event) => outputs.sendEvent(event),
    online: () => outputs.presence.online(),
    offline: (error) => outputs.presence.offline(error),
    trouble: (trouble) => outputs.presence.trouble(trouble),
  });
  outputs.origin.refresh = () => outputs.presence.isOnline && master.refresh();
  const describe = describeAction(() => ({
    head: options.profile,
    points: describePoints(master.map.points, master.usual.points, describeKind),
    node: { topic: outputs.topicFor(), output: options.output },
  }));
  const actions = { ...actionsOf(master), ...pausing(node, [master]), describe };
  const { points } = master.map;
  const behaviour: Behaviour = {
    outputs,
    read: (msg) => readValues(master, readNames('msg.points', numbersAsNames({ points: msg.points }).points)),
    actions: () => actions,
    check: (msg) => refuseOtherHost(channel.line, msg),
    isWritable: (name) => points.find(name)?.spec.writable === true,
    isSwitch: () => true,
    close: () => master.close(),
    dispose: () => master.dispose(),
  };
  return withPulse(behaviour, {
    connection: channel.line,
    connectionName: channel.line.transport.name,
    device: `${topic}/${options.commonAddress}`,
    check: (point, confirmed) => checkPulsePoint(points.get(point), confirmed),
    timesItself: (point) => ['short', 'long'].includes(points.get(point).spec.pulse ?? ''),
  });
}

/** Read now shares the link with a deployed node, which still gets every event. */
export function stationFormDevice<Options extends StationConfig>(
  readOptions: ReadOptions<Options>,
  topicOf: (options: Options) => string,
): FormDeviceType {
  const open: FormDeviceType['open'] = (config, channel, profile): FormDevice => {
    const onRequestOnly = { ...config, interval: 0, interrogationInterval: 0, clockSyncInterval: 0 };
    const options = { ...readOptions(onRequestOnly, channel.line, profile), passive: true };
    const master = new Master(channel, options, UNOBSERVED);
    return {
      actions: actionsOf(master),
      read: async (names) =>
        readValues(master, names).catch(async (error: unknown) => {
          throw await blameSizes(channel.line, master, error);
        }),
      close() {
        void master.close();
        master.dispose();
      },
    };
  };
  const feed: FormDeviceType['feed'] = (config, { line }, profile) => {
    const options = readOptions(config, line, profile);
    const map = profile?.iec101 ?? NO_POINTS;
    const topic = ownTopic(readText('name', config.name, ''), { topic: topicOf(options) });
    const { points: polled } = new Selection(map, options.points, Infinity);
    return { units: [{ address: options.commonAddress, topic }], points: map.points, polled };
  };
  return { protocol: 'iec101', open, feed };
}
