import type { Node, NodeAPI } from 'node-red';
import { type Config, profileOf } from '../common/config';
import { DeviceNode } from '../common/device-node';
import { polledBehaviour } from '../common/polled-node';
import { modbusProtocol } from './protocol';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType(
    'modbus-device',
    function (this: Node<{ password: string }>, config: Config) {
      RED.nodes.createNode(this, config);
      new DeviceNode(RED, this, config, (node) => {
        const channel = node.openChannel();
        const protocol = modbusProtocol(config, channel, profileOf(RED, config), this.credentials?.password);
        return polledBehaviour(node, channel, protocol);
      });
    },
    { credentials: { password: { type: 'password' } } },
  );
};
