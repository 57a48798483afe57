import type { Node, NodeAPI } from 'node-red';
import { openGate } from '../../lib/breathalysers/gate';
import { readBlow, simulateAction } from '../../lib/breathalysers/simulation';
import { dingoActions } from '../../lib/breathalysers/dingo/actions';
import { watchDingo } from '../../lib/breathalysers/dingo/dingo';
import { simulateDingo } from '../../lib/breathalysers/dingo/simulator';
import { DINGO } from '../../lib/breathalysers/dingo/description';
import { describeAction } from '../../lib/operations/describe';
import { refuseOtherHost } from '../../lib/line/host-choosing-line';
import { type Config, lineOf } from '../common/config';
import { CutTests } from '../common/cut-tests';
import { DeviceNode } from '../common/device-node';
import type { Behaviour } from '../common/input-handler';

function setUp(RED: NodeAPI, config: Config, node: DeviceNode, cutTests: CutTests, answering: Set<string>): Behaviour {
  const line = lineOf(RED, config);
  const outputs = node.outputsFor({ topic: 'dingo', simulated: line.isSimulated });
  const gate = openGate(outputs, config, (msg) => outputs.clone({ ...msg }));
  const { watcher, testActions } = gate;
  const { tester, tests, leave } = watchDingo(line, watcher, answering);
  const simulation = line.simulators?.attach(tester.commands.device.key, simulateDingo());
  const actions = {
    ...testActions(tests),
    ...dingoActions(tester, tests),
    describe: describeAction(() => ({ ...DINGO, node: { topic: outputs.topicFor(), output: 'object' } })),
    simulate: simulateAction(simulation && (({ blow }) => simulation.simulator.blow(readBlow(blow)))),
  };
  return cutTests.handOver(config.id, gate, {
    outputs,
    actions: () => actions,
    check: (msg) => refuseOtherHost(line, msg),
    isWritable: (name) => name === 'limit' || name === 'limit2',
    cancellable: [],
    close: leave,
    dispose: () => simulation?.detach(),
  });
}

export = function register(RED: NodeAPI): void {
  const cutTests = new CutTests();
  const answering = new Set<string>();
  RED.nodes.registerType('dingo-alcotester', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    new DeviceNode(RED, this, config, (node) => setUp(RED, config, node, cutTests, answering));
  });
};
