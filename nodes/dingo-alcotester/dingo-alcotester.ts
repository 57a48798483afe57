import type { Node, NodeAPI } from 'node-red';
import { openGate } from '../../lib/breathalysers/gate';
import { readBlow, simulateAction } from '../../lib/breathalysers/simulation';
import { dingoActions } from '../../lib/breathalysers/dingo/actions';
import { watchDingo } from '../../lib/breathalysers/dingo/dingo';
import { simulateDingo } from '../../lib/breathalysers/dingo/simulator';
import { type Config, lineOf } from '../common/config';
import { type Behaviour, DeviceNode } from '../common/device-node';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode): Behaviour {
  const line = lineOf(RED, config);
  const { watcher, testActions } = openGate(node, config, (msg) => RED.util.cloneMessage({ ...msg }));
  const { tester, tests, leave } = watchDingo(line, watcher);
  const simulation = line.simulate(tester.commands.station, simulateDingo());
  const actions = {
    ...testActions(tests),
    ...dingoActions(tester, tests),
    simulate: simulateAction(simulation && (({ blow }) => simulation.simulator.blow(readBlow(blow)))),
  };
  return {
    topic: 'dingo',
    simulated: simulation !== undefined,
    actions: () => actions,
    close: leave,
    dispose: () => simulation?.detach(),
  };
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('dingo-alcotester', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, (node) => setUp(RED, config, node));
  });
};
