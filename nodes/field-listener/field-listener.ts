import type { NodeAPI } from 'node-red';
import type { Listener } from '../../lib/line/listener/listener';
import { type Config, provide, type Provider } from '../common/config';
import { createListener } from './create-listener';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType('field-listener', function (this: Provider<Listener>, config: Config) {
    RED.nodes.createNode(this, config);
    const listener = provide(this, () => createListener(config, this.name || this.id));
    if (!listener) return;
    listener.observe((told) => {
      if (told.event === 'listenerDown') this.error(told.error.message);
      if (told.event === 'clientRefused') this.warn(`The client ${told.client} was refused: ${told.reason}.`);
    });
    this.on('close', (_removed: boolean, done: () => void) => void listener.close().then(done));
  });
};
