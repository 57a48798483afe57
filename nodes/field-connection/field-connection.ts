import type { NodeAPI } from 'node-red';
import type { Line } from '../../lib/line/line';
import { addLineRoutes } from '../admin/line-routes';
import { type Config, provide, type Provider } from '../common/config';
import { openLine } from './open-line';

export = function register(RED: NodeAPI): void {
  addLineRoutes(RED);
  RED.nodes.registerType('field-connection', function (this: Provider<Line>, config: Config) {
    RED.nodes.createNode(this, config);
    const line = provide(this, () => openLine(config, this.name || this.id));
    if (line) this.on('close', (_removed: boolean, done: () => void) => void line.close().then(done));
  });
};
