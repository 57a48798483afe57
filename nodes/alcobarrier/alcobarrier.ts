import type { Node, NodeAPI } from 'node-red';
import { alcobarrierActions } from '../../lib/alcobarrier/actions';
import type { Connection } from '../../lib/alcobarrier/connection';
import { openGate } from '../../lib/breath-test/gate';
import { simulateAction } from '../../lib/breath-test/simulation';
import { readText } from '../../lib/input';
import { TimeZone } from '../../lib/time-zone';
import { type Config, provided } from '../common/config';
import { type Behaviour, DeviceNode } from '../common/device-node';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode): Behaviour {
  const zone = new TimeZone(readText('timeZone', config.timeZone, 'local').trim());
  const { watcher, testActions } = openGate(node, config, (msg) => RED.util.cloneMessage({ ...msg }));
  const { module, simulator } = provided<() => Connection>(RED, config.connection, 'alcobarrier-connection')();
  const actions = {
    ...testActions(module.tests),
    ...alcobarrierActions(module.commands, zone),
    simulate: simulateAction(simulator && ((orders) => simulator.direct(orders))),
  };
  module.desk.watch(watcher);
  return {
    topic: 'alcobarrier',
    simulated: simulator !== undefined,
    actions: () => actions,
    close: () => module.desk.unwatch(watcher),
  };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('alcobarrier', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, (node) => setUp(RED, config, node));
  });
};
