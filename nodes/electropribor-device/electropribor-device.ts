import type { Node, NodeAPI } from 'node-red';
import { type Config, profileOf } from '../common/config';
import { DeviceNode } from '../common/device-node';
import { PolledBehaviour } from '../common/polled-node';
import { electropriborProtocol } from './protocol';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('electropribor-device', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, config, (node) => {
      const channel = node.openChannel();
      return new PolledBehaviour(node, channel, electropriborProtocol(config, channel, profileOf(RED, config)));
    });
  });
};
