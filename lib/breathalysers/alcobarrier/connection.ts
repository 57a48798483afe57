import { afterPulses } from '../../operations/pulse';
import type { Endpoint } from './http';
import { Module } from './module';
import { SimulatedAlcobarrier } from './simulator/device';
import { serveAlcobarrier } from './simulator/server';

/** One user's hold on a module. */
export interface Connection {
  module: Module;
  /** Only on a simulated connection. */
  simulator?: SimulatedAlcobarrier;
  close(): Promise<void>;
}

/** Importing a flow copies its connections. Equal ones share a module, or together they would use up its sockets. */
const shared = new Map<string, { module: Module; users: number }>();

export function connect(endpoint: Endpoint): Connection {
  const key = JSON.stringify(endpoint);
  const entry = shared.get(key) ?? { module: new Module(endpoint), users: 0 };
  shared.set(key, entry);
  entry.users++;
  return {
    module: entry.module,
    close() {
      if (--entry.users > 0) return Promise.resolve();
      shared.delete(key);
      return afterPulses(entry.module, () => entry.module.close());
    },
  };
}

export function connectToSimulator(): Connection {
  const simulator = new SimulatedAlcobarrier();
  const serving = serveAlcobarrier(simulator);
  const module = new Module({ url: new URL('http://127.0.0.1'), port: serving.then(({ port }) => port) });
  return {
    module,
    simulator,
    async close() {
      await afterPulses(module, () => module.close());
      await serving.then(
        (server) => server.close(),
        () => undefined,
      );
    },
  };
}
