import type { Node, NodeAPI } from 'node-red';
import { type Config, profileOf } from '../common/config';
import { DeviceNode } from '../common/device-node';
import type { Behaviour } from '../common/input-handler';
import { stationBehaviour } from '../common/iec-station';
import { readMasterOptions } from './master-options';

interface Credentials {
  password: string;
}

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, { password }: Partial<Credentials> = {}): Behaviour {
  const channel = node.openChannel();
  const options = readMasterOptions(config, channel.line, profileOf(RED, config), password);
  return stationBehaviour(node, channel, options, `${options.profile?.id ?? 'iec101'}/${options.linkAddress}`);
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
