import type { Node, NodeAPI } from 'node-red';
import { badInput, FieldError, messageOf } from '../../lib/base/errors';
import { type Config, lineOf } from '../common/config';
import { watchConfigNodes } from '../common/config-watch';
import { MISCONFIGURED } from '../common/status-display';
import { Monitor } from './monitor';

/** The monitor, or why there can be none. */
function start(RED: NodeAPI, node: Node, config: Config): Monitor | FieldError {
  try {
    return new Monitor(node, lineOf(RED, config), config);
  } catch (error) {
    node.error(messageOf(error));
    node.status(MISCONFIGURED);
    return badInput(messageOf(error));
  }
}

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('bus-monitor', function (this: Node, config: Config) {
    RED.nodes.createNode(this, config);
    let monitor = start(RED, this, config);
    const stop = async (): Promise<void> => (monitor instanceof FieldError ? undefined : monitor.close());
    const stopWatching = watchConfigNodes(RED, config, () => {
      void stop();
      monitor = start(RED, this, config);
    });
    this.on('input', (msg, send, done) => {
      if (monitor instanceof FieldError) return done(monitor);
      send([null, monitor.withFigures(msg)]);
      done();
    });
    this.on('close', (_removed: boolean, done: () => void) => {
      stopWatching();
      void stop().then(done);
    });
  });
};
