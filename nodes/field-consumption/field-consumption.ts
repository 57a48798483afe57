import type { Node, NodeAPI, NodeMessage, NodeStatus } from 'node-red';
import { closedError, messageOf, toFieldError } from '../../lib/base/errors';
import { isEmpty } from '../../lib/base/input';
import type { Config } from '../common/config';
import { MISCONFIGURED, WAITING } from '../common/status-display';
import { DeployPause } from './deploy-pause';
import { type ConsumptionOptions, readOptions } from './options';
import { readingsIn, topicOf } from './readings';
import { type HandedOver, StoredMeters } from './stored-meters';

const STATUSES = {
  counting: { fill: 'green', shape: 'dot', text: 'field-consumption.counting' },
  implausible: { fill: 'yellow', shape: 'ring', text: 'field-consumption.implausible' },
  old: { fill: 'yellow', shape: 'ring', text: 'field-consumption.old' },
} satisfies Record<string, NodeStatus>;

class ConsumptionNode {
  private status: NodeStatus = WAITING;

  constructor(
    private readonly node: Node,
    private readonly options: ConsumptionOptions,
    readonly stored: StoredMeters,
  ) {}

  /** Gives the periods that this input ended. */
  take(msg: NodeMessage): NodeMessage[] {
    const { stored } = this;
    if (msg.action === 'reset') {
      stored.meters.forget(isEmpty(msg.topic) ? undefined : topicOf(msg));
      void stored.save();
      return [];
    }
    // A device's events may come down the same wire.
    if (msg.event !== undefined) return [];
    const topic = topicOf(msg);
    const readings = readingsIn(msg, this.options.points);
    if (readings.size === 0) return [];
    const { ended, leftOut } = stored.meters.take(topic, readings, msg.simulated === true);
    if (ended.length > 0) void stored.save();
    else stored.saveSoon();
    this.show(STATUSES[leftOut ?? 'counting']);
    const carried = {
      ...(typeof msg.unitId === 'number' && { unitId: msg.unitId }),
      ...(msg.simulated === true && { simulated: true }),
    };
    return ended.map((period) => ({ topic, timestamp: period.to, ...period, ...carried }));
  }

  private show(status: NodeStatus): void {
    if (status !== this.status) this.node.status((this.status = status));
  }
}

async function start(node: Node, config: Config, handedOver: HandedOver): Promise<ConsumptionNode> {
  node.status(WAITING);
  const options = readOptions(config);
  return new ConsumptionNode(node, options, await StoredMeters.load(node, options, handedOver));
}

export = function register(RED: NodeAPI): void {
  const deploy = new DeployPause(RED.events);
  const handedOver: HandedOver = new Map();
  RED.nodes.registerType('field-consumption', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    const leave = deploy.join();
    let isClosed = false;
    const started = start(this, config, handedOver);
    started.catch((error: unknown) => {
      this.error(messageOf(error));
      this.status(MISCONFIGURED);
    });
    this.on('input', (msg, send, done) => {
      Promise.all([started, deploy.over])
        .then(([consumption]) => {
          // A period that it ended would reach nobody. The next reading ends that period just as well.
          if (isClosed) throw closedError();
          send([consumption.take(msg)]);
        })
        .then(
          () => done(),
          (error: unknown) => done(toFieldError(error)),
        )
        // Node-RED copies the message for Catch and Complete nodes, and throws at one that it can't.
        .catch((error: unknown) => this.error(`The message could not be passed on: ${messageOf(error)}`));
    });
    this.on('close', (removed: boolean, done: () => void) => {
      isClosed = true;
      leave();
      started.then(({ stored }) => stored.close(removed)).then(done, () => done());
    });
  });
};
