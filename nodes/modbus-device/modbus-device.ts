import type { Node, NodeAPI } from 'node-red';
import { checkPulsePoint } from '../../lib/operations/pulse';
import { type Config, profileOf } from '../common/config';
import { DeviceNode } from '../common/device-node';
import { PolledBehaviour } from '../common/polled-node';
import { withPulse } from '../common/with-pulse';
import { modbusProtocol } from './protocol';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType(
    'modbus-device',
    function (this: Node<{ password: string }>, config: Config) {
      RED.nodes.createNode(this, config);
      new DeviceNode(RED, this, config, (node) => {
        const channel = node.openChannel();
        const protocol = modbusProtocol(config, channel, profileOf(RED, config), this.credentials?.password);
        const behaviour = new PolledBehaviour(node, channel, protocol);
        return withPulse(behaviour, {
          connection: channel.line,
          connectionName: channel.line.transport.name,
          device: `${protocol.model}/${protocol.list?.map(({ id }) => id).join() ?? protocol.address}`,
          routeBy: [protocol.addressProperty, 'host', 'port'],
          check: (point, confirmed) => checkPulsePoint(behaviour.points.get(point), confirmed),
        });
      });
    },
    { credentials: { password: { type: 'password' } } },
  );
};
