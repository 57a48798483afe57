import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { actionsOf } from '../../lib/protocols/electropribor/actions';
import { ElectropriborDevice } from '../../lib/protocols/electropribor/device';
import { simulateElectropribor } from '../../lib/protocols/electropribor/server';
import { badInput } from '../../lib/base/errors';
import { isEmpty, readInteger, readNames } from '../../lib/base/input';
import { Selection } from '../../lib/operations/reader';
import { type Config, lineOf, profileOf } from '../common/config';
import { type Behaviour, DeviceNode } from '../common/device-node';
import { Polling } from '../common/polling';
import { ADDRESSES, readDeviceOptions } from './device-options';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode): Behaviour {
  const line = lineOf(RED, config);
  const options = readDeviceOptions(config, profileOf(RED, config));
  const { profile, address } = options;
  const channel = line.channel();
  const own = new ElectropriborDevice(channel, options);
  const usual = new Selection(own.map, own.map.points.select(options.points), false);

  const isOwn = (msg: NodeMessage): boolean => isEmpty(msg.address) || Number(msg.address) === address;
  const addressIn = (msg: NodeMessage): number =>
    readInteger('msg.address', msg.address, { ...ADDRESSES, fallback: address });
  const deviceFor = (msg: NodeMessage): ElectropriborDevice => {
    const asked = addressIn(msg);
    return asked === address ? own : new ElectropriborDevice(channel, { ...options, address: asked });
  };

  const simulation = own.isBroadcast ? undefined : line.simulate(own.station, simulateElectropribor(options));
  const intervalMs = usual.points.length > 0 && !own.isBroadcast ? options.intervalMs : 0;
  const polling = new Polling(node, line, own.station, intervalMs, () => own.read(usual, 'poll'));

  return {
    topic: `${profile.id}/${address}`,
    topicFor: (msg) => `${profile.id}/${addressIn(msg)}`,
    simulated: line.transport.kind === 'simulated',
    format: options,
    read(msg) {
      const device = deviceFor(msg);
      const names = readNames('msg.points', msg.points);
      if (!names && usual.points.length === 0) throw badInput('The profile polls no points. Name some in msg.points.');
      return device.read(names ? device.select(names) : usual);
    },
    actions: (msg) => actionsOf(deviceFor(msg)),
    settled(msg, error) {
      if (isOwn(msg)) polling.settled(error);
    },
    close() {
      polling.stop();
      channel.close();
    },
    dispose: () => simulation?.detach(),
  };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('electropribor-device', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, (node) => setUp(RED, config, node));
  });
};
