import type { Node, NodeAPI } from 'node-red';
import { badInput, FieldError } from '../../lib/base/errors';
import { isEmpty, MAX_DURATION_MS, readBoolean, readInteger } from '../../lib/base/input';
import { type Config, lineOf, listenerOf } from '../common/config';
import { keepRunning } from '../common/running-node';
import { ListenerMonitor } from './listener-monitor';
import { Monitor } from './monitor';

function start(RED: NodeAPI, node: Node, config: Config): Monitor | ListenerMonitor {
  const options = {
    intervalMs: readInteger('interval', config.interval, { min: 0, max: MAX_DURATION_MS, fallback: 10_000 }),
    frames: readBoolean('frames', config.frames, true),
  };
  if (isEmpty(config.listener)) return new Monitor(node, lineOf(RED, config), options);
  if (!isEmpty(config.connection)) throw badInput('A monitor watches a connection or a listener. Choose only one.');
  return new ListenerMonitor(node, listenerOf(RED, config), options);
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('bus-monitor', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    const running = keepRunning(RED, this, config, () => start(RED, this, config));
    this.on('input', (msg, send, done) => {
      const monitor = running();
      if (monitor instanceof FieldError) return done(monitor);
      send([null, monitor.withFigures(msg)]);
      done();
    });
  });
};
