import type { NodeAPI } from 'node-red';
import type { Line } from '../../lib/line/line';
import { afterPulses } from '../../lib/operations/pulse';
import { type Config, provide, type Provider } from '../common/config';
import { createLine } from './create-line';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-connection', function (this: Provider<Line>, config: Config) {
    RED.nodes.createNode(this, config);
    const line = provide(this, () => createLine(config, this.name || this.id));
    if (line)
      this.on('close', (_removed: boolean, done: () => void) => void afterPulses(line, () => line.close()).then(done));
  });
};
