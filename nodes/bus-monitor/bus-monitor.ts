import type { Node, NodeAPI, NodeMessage } from 'node-red';
import { badInput, messageOf } from '../../lib/base/errors';
import { MAX_DURATION_MS, readBoolean, readInteger } from '../../lib/base/input';
import { BusFigures } from '../../lib/line/monitoring/bus-figures';
import { BusLog } from '../../lib/line/monitoring/bus-log';
import { type Config, lineOf } from '../common/config';

/** Starts watching, and gives the function that puts the figures so far on a message. */
function watch(RED: NodeAPI, node: Node, config: Config): (msg: NodeMessage) => NodeMessage {
  const line = lineOf(RED, config);
  const intervalMs = readInteger('interval', config.interval, { min: 0, max: MAX_DURATION_MS, fallback: 10_000 });
  const stamp = (msg: NodeMessage): NodeMessage => {
    msg.topic ||= node.name || line.transport.name;
    msg.timestamp = Date.now();
    if (line.transport.kind === 'simulated') msg.simulated = true;
    return msg;
  };
  const log = readBoolean('frames', config.frames, true)
    ? new BusLog((payload) => node.send([stamp({ payload }), null]))
    : undefined;
  let counter = new BusFigures(line.options);
  const withFigures = (msg: NodeMessage): NodeMessage => stamp(Object.assign(msg, { payload: counter.figures() }));

  const stopWatching = line.watch((traffic) => {
    counter.count(traffic);
    log?.add(traffic);
  });
  const report = (): void => {
    node.status({ fill: 'green', shape: 'dot', text: `${Math.round(counter.figures().load * 100)} %` });
    node.send([null, withFigures({})]);
    counter = new BusFigures(line.options);
  };
  const timer = intervalMs > 0 ? setInterval(report, intervalMs) : undefined;
  node.status({});
  node.on('close', () => {
    clearInterval(timer);
    stopWatching();
    log?.flush();
  });
  return withFigures;
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('bus-monitor', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    try {
      const withFigures = watch(RED, this, config);
      this.on('input', (msg, send, done) => {
        send([null, withFigures(msg)]);
        done();
      });
    } catch (error) {
      this.error(messageOf(error));
      this.status({ fill: 'red', shape: 'dot', text: 'status.misconfigured' });
      this.on('input', (_msg, _send, done) => done(badInput(messageOf(error))));
    }
  });
};
