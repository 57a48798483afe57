// Puts a simulated device on a real socket or serial port.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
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

export async function serveSocket(factory: SimulatorFactory, host: string, port: number): Promise<Serving> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    // A client that does not read its answers is not listened to until it does.
    const simulator = factory((bytes) => void (socket.write(bytes) || socket.pause()));
    sockets.add(socket);
    socket.on('data', (chunk) => simulator.receive(chunk));
    socket.on('drain', () => socket.resume());
    socket.on('error', () => socket.destroy());
    socket.on('close', () => {
      sockets.delete(socket);
      simulator.close?.();
    });
  });
  server.maxConnections = MAX_CONNECTIONS;
  await once(server.listen(port, host), 'listening');
  return {
    place: `${host}:${(server.address() as AddressInfo).port}`,
    async close() {
      for (const socket of sockets) socket.destroy();
      await once(server.close(), 'close');
    },
  };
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
