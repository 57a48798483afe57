import type { Node, NodeAPI, NodeMessage } from 'node-red';
import type { Actions } from '../../lib/operations/actions';
import { badInput } from '../../lib/base/errors';
import { isEmpty, readInteger, readNames } from '../../lib/base/input';
import { ModbusDevice } from '../../lib/protocols/modbus/client/device';
import { Selection } from '../../lib/operations/reader';
import { simulateModbus } from '../../lib/protocols/modbus/server/server';
import { type Config, lineOf, profileOf } from '../common/config';
import { type Behaviour, DeviceNode } from '../common/device-node';
import { Polling } from '../common/polling';
import { allActions, readDeviceOptions, UNIT_IDS } from './device-options';

interface Credentials {
  password: string;
}

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, { password }: Partial<Credentials> = {}): Behaviour {
  const line = lineOf(RED, config);
  const options = readDeviceOptions(config, line, profileOf(RED, config), password);
  const channel = line.channel();
  const own = new ModbusDevice(channel, options);
  const usual = new Selection(own.map, own.map.points.select(options.points), false);
  const devices = new Map([[options.unitId, own]]);
  const actions = new Map<ModbusDevice, Actions>();

  const deviceFor = (msg: NodeMessage): ModbusDevice => {
    if (isEmpty(msg.unitId)) return own;
    const unitId = readInteger('msg.unitId', msg.unitId, UNIT_IDS);
    const device = devices.get(unitId) ?? new ModbusDevice(channel, { ...options, unitId });
    devices.set(unitId, device);
    return device;
  };

  const topicOf = (device: ModbusDevice): string => `${options.profile?.id ?? 'modbus'}/${device.options.unitId}`;
  const usualTopic = topicOf(own);
  const simulation = line.simulate(own.station, simulateModbus(options));
  const watch = options.driver.watch?.(own);
  const polling = new Polling(
    node,
    line,
    own.station,
    usual.points.length > 0 && !own.client().isBroadcast ? options.intervalMs : 0,
    () => own.read(usual, 'poll'),
    watch && ((data) => watch(data).forEach((event) => node.sendEvent(event))),
  );

  return {
    topic: usualTopic,
    topicFor: (msg) => (isEmpty(msg.unitId) ? usualTopic : topicOf(deviceFor(msg))),
    simulated: simulation !== undefined,
    format: options,
    read(msg) {
      const device = deviceFor(msg);
      const names = readNames('msg.points', msg.points);
      if (!options.profile) throw badInput('A read needs a profile. Choose one, or use the request action.');
      if (!names && usual.points.length === 0) throw badInput('The profile polls no points. Name some in msg.points.');
      return device.read(names ? device.select(names) : usual);
    },
    actions(msg) {
      const device = deviceFor(msg);
      const known = actions.get(device) ?? allActions(device);
      actions.set(device, known);
      return known;
    },
    settled(msg, error) {
      if (isEmpty(msg.unitId) || Number(msg.unitId) === options.unitId) polling.settled(error);
    },
    close() {
      polling.stop();
      channel.close();
    },
    dispose: () => simulation?.detach(),
  };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType(
    'modbus-device',
    function (this: Node<Credentials>, config: Config) {
      RED.nodes.createNode(this, config);
      new DeviceNode(RED, this, (node) => setUp(RED, config, node, this.credentials));
    },
    { credentials: { password: { type: 'password' } } },
  );
};
