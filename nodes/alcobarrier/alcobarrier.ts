import type { Node, NodeAPI } from 'node-red';
import { alcobarrierActions } from '../../lib/breathalysers/alcobarrier/actions';
import type { Connection } from '../../lib/breathalysers/alcobarrier/connection';
import { openGate } from '../../lib/breathalysers/gate';
import { simulateAction } from '../../lib/breathalysers/simulation';
import { readText } from '../../lib/base/input';
import { TimeZone } from '../../lib/base/time-zone';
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
