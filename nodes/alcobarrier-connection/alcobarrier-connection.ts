import type { NodeAPI } from 'node-red';
import { connect, type Connection, connectToSimulator } from '../../lib/breathalysers/alcobarrier/connection';
import { readBoolean } from '../../lib/base/input';
import { type Config, provide, type Provider } from '../common/config';
import { readEndpoint } from './read-endpoint';

export = function register(RED: NodeAPI): void {
  RED.nodes.registerType(
    'alcobarrier-connection',
    function (this: Provider<() => Connection>, config: Config) {
      RED.nodes.createNode(this, config);
      let connection: Connection | undefined;
      // A connection that no node uses takes none of the module's sockets.
      provide(this, () => {
        const simulated = readBoolean('simulated', config.simulated, false);
        const endpoint = simulated ? undefined : readEndpoint(RED, config, this.credentials);
        return () => (connection ??= endpoint ? connect(endpoint) : connectToSimulator());
      });
      this.on('close', (_removed: boolean, done: () => void) => void Promise.resolve(connection?.close()).then(done));
    },
    { credentials: { username: { type: 'text' }, password: { type: 'password' } } },
  );
};
