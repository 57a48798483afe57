import type { Node, NodeAPI } from 'node-red';
import { alcobarrierActions, checkOutput, isWritable } from '../../lib/breathalysers/alcobarrier/actions';
import type { Connection } from '../../lib/breathalysers/alcobarrier/connection';
import { openGate } from '../../lib/breathalysers/gate';
import { simulateAction } from '../../lib/breathalysers/simulation';
import { readTimeZone } from '../../lib/base/time-zone';
import { ALCOBARRIER } from '../../lib/breathalysers/alcobarrier/description';
import { describeAction } from '../../lib/operations/describe';
import { type Config, provided } from '../common/config';
import { CutTests } from '../common/cut-tests';
import { DeviceNode } from '../common/device-node';
import type { Behaviour } from '../common/input-handler';
import { withPulse } from '../common/with-pulse';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, cutTests: CutTests): Behaviour {
  const zone = readTimeZone(config.timeZone);
  const { module, simulator } = provided<() => Connection>(RED, config.connection, 'alcobarrier-connection')();
  const outputs = node.outputsFor({ topic: 'alcobarrier', simulated: simulator !== undefined });
  const gate = openGate(outputs, config, (msg) => outputs.clone({ ...msg }));
  const { watcher, testActions } = gate;
  const actions = {
    ...testActions(module.tests),
    ...alcobarrierActions(module.commands, zone),
    describe: describeAction(() => ({ ...ALCOBARRIER, node: { topic: outputs.topicFor(), output: 'object' } })),
    simulate: simulateAction(simulator && ((orders) => simulator.direct(orders))),
  };
  module.cardOwner.watch(watcher);
  const behaviour: Behaviour = {
    outputs,
    actions: () => actions,
    isWritable,
    isSwitch: () => true,
    cancellable: ['readArchive', 'readFile', 'readErrorLog', 'backup'],
    close: () => module.cardOwner.unwatch(watcher),
  };
  const pulse = { connection: module, connectionName: module.name, device: '', check: checkOutput };
  return cutTests.handOver(config.id, gate, withPulse(behaviour, pulse));
}

export = function register(RED: NodeAPI): void {
  const cutTests = new CutTests();
  RED.nodes.registerType('alcobarrier', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, config, (node) => setUp(RED, config, node, cutTests));
  });
};
