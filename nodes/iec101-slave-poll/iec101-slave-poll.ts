import type { Node, NodeAPI } from 'node-red';
import { actionsOf, readValues } from '../../lib/protocols/iec60870/master/actions';
import { readNames } from '../../lib/base/input';
import { type Config, profileOf } from '../common/config';
import { DeviceNode } from '../common/device-node';
import type { Behaviour } from '../common/input-handler';
import { numbersAsNames, openMaster, readMasterOptions } from './master-options';

interface Credentials {
  password: string;
}

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, { password }: Partial<Credentials> = {}): Behaviour {
  const channel = node.openChannel();
  const { line } = channel;
  const options = readMasterOptions(config, line, profileOf(RED, config), password);
  const topic = `${options.profile?.id ?? 'iec101'}/${options.linkAddress}`;
  const outputs = node.outputsFor({ ...options, topic, simulated: line.isSimulated });
  const opened = openMaster(channel, options, {
    data: ({ asdu, ...values }) => outputs.sendData({ ...values, extra: { asdu } }),
    event: (event) => outputs.sendEvent(event),
    online: () => outputs.presence.online(),
    offline: (error) => outputs.presence.offline(error),
  });
  const { master } = opened;
  const actions = actionsOf(master);
  return {
    outputs,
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
      new DeviceNode(RED, this, config, (node) => setUp(RED, config, node, this.credentials));
    },
    { credentials: { password: { type: 'password' } } },
  );
};
