import type { Node, NodeAPI } from 'node-red';
import { alcobarrierActions, checkOutput } from '../../lib/breathalysers/alcobarrier/actions';
import type { Connection } from '../../lib/breathalysers/alcobarrier/connection';
import { openGate } from '../../lib/breathalysers/gate';
import { simulateAction } from '../../lib/breathalysers/simulation';
import { readText } from '../../lib/base/input';
import { TimeZone } from '../../lib/base/time-zone';
import { type Config, provided } from '../common/config';
import { DeviceNode } from '../common/device-node';
import type { Behaviour } from '../common/input-handler';
import { withPulse } from '../common/with-pulse';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode): Behaviour {
  const zone = new TimeZone(readText('timeZone', config.timeZone, 'local').trim());
  const { module, simulator } = provided<() => Connection>(RED, config.connection, 'alcobarrier-connection')();
  const outputs = node.outputsFor({ topic: 'alcobarrier', simulated: simulator !== undefined });
  const { watcher, testActions } = openGate(outputs, config, (msg) => outputs.clone({ ...msg }));
  const actions = {
    ...testActions(module.tests),
    ...alcobarrierActions(module.commands, zone),
    simulate: simulateAction(simulator && ((orders) => simulator.direct(orders))),
  };
  module.cardOwner.watch(watcher);
  const behaviour: Behaviour = {
    outputs,
    actions: () => actions,
    cancellable: ['readArchive', 'readFile', 'readErrorLog', 'backup'],
    close: () => module.cardOwner.unwatch(watcher),
  };
  return withPulse(behaviour, { connection: module, connectionName: module.name, device: '', check: checkOutput });
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('alcobarrier', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, config, (node) => setUp(RED, config, node));
  });
};
