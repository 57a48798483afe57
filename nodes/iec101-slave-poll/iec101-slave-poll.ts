import type { Node, NodeAPI } from 'node-red';
import { actionsOf, readValues } from '../../lib/protocols/iec60870/master/actions';
import { readNames } from '../../lib/base/input';
import { type Config, lineOf, profileOf } from '../common/config';
import { type Behaviour, DeviceNode } from '../common/device-node';
import { numbersAsNames, openMaster, readMasterOptions } from './master-options';

interface Credentials {
  password: string;
}

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, { password }: Partial<Credentials> = {}): Behaviour {
  const line = lineOf(RED, config);
  const options = readMasterOptions(config, line, profileOf(RED, config), password);
  const opened = openMaster(line, options, {
    data: ({ asdu, ...values }) => node.sendData({ ...values, extra: { asdu } }),
    event: (event) => node.sendEvent(event),
    online: () => node.presence.online(),
    offline: (error) => node.presence.offline(error),
  });
  const { master } = opened;
  const actions = actionsOf(master);
  return {
    topic: `${options.profile?.id ?? 'iec101'}/${options.linkAddress}`,
    simulated: line.transport.kind === 'simulated',
    format: options,
    read: (msg) => readValues(master, readNames('msg.points', numbersAsNames({ points: msg.points }).points)),
    actions: () => actions,
    close: () => master.close(),
    dispose: () => opened.dispose(),
  };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType(
    'iec101-slave-poll',
    function (this: Node<Credentials>, config: Config) {
      RED.nodes.createNode(this, config);
      new DeviceNode(RED, this, (node) => setUp(RED, config, node, this.credentials));
    },
    { credentials: { password: { type: 'password' } } },
  );
};
