// Puts a simulated device on a real socket or serial port.
import type { Client, ClientHandler } from '../line/listener/client';
import { Listener } from '../line/listener/listener';
import { SerialTransport } from '../line/streams/serial';
import type { SimulatorFactory } from '../line/streams/simulator';
import type { SerialSettings } from '../line/streams/serial-settings';

export interface Serving {
  /** Where it can be reached. */
  place: string;
  /** Settles with the reason if it ends by itself. */
  lost?: Promise<string>;
  close(): Promise<void>;
}

const MAX_CONNECTIONS = 256;

export function serveSocket(factory: SimulatorFactory, host: string, port: number): Promise<Serving> {
  const listener = new Listener({ host, port, maxClients: MAX_CONNECTIONS });
  const accept = (client: Client): ClientHandler => factory((bytes) => void client.write(bytes));
  return new Promise((resolve, reject) => {
    listener.observe((told) => {
      if (told.event === 'listening') resolve({ place: listener.name, close: () => listener.close() });
      if (told.event === 'listenerDown') void listener.close().then(() => reject(told.error));
    });
    listener.join({ name: 'a simulator', usualPort: port, create: () => ({ accept }) });
  });
}

export async function serveSerial(factory: SimulatorFactory, path: string, settings: SerialSettings): Promise<Serving> {
  let onLost: (reason: string) => void;
  const lost = new Promise<string>((resolve) => (onLost = resolve));
  const port = await new SerialTransport(path, settings, 'the simulator').open({
    data: (chunk) => simulator.receive(chunk),
    lost: (reason) => onLost(reason),
  });
  const simulator = factory((bytes) => port.write(bytes));
  return {
    place: `${path} at ${settings.baudRate} baud`,
    lost,
    async close() {
      simulator.close?.();
      await port.close();
    },
  };
}
