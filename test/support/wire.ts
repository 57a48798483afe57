// Lines for tests: one in memory on a fake clock, and a loopback server.
import { MemoryTransport } from '../../lib/line/streams/memory';
import { TCP } from '../../lib/line/streams/tcp';
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import sinon from 'sinon';
import { Line } from '../../lib/line/line';
import type { SimulatorFactory } from '../../lib/line/streams/simulator';
import { DEFAULT_OPTIONS } from '../../lib/line/options';
import { cleanUp } from './scope';

/** Time then passes only through `clock.tickAsync`, or `settle` below. */
export function fakeClock(now = Date.UTC(2026, 0, 15, 12)) {
  const toFake = ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance', 'Date'];
  const clock = sinon.useFakeTimers({ now, toFake });
  cleanUp(() => clock.restore());
  return clock;
}

/** Lets fake time run until the promise settles, and gives its value. */
export async function settle<T>(clock, promise: Promise<T>, limitMs = 3_600_000): Promise<T> {
  let settled = false;
  promise.then(
    () => (settled = true),
    () => (settled = true),
  );
  for (const start = clock.now; !settled;) {
    if (clock.now - start > limitMs) throw new Error('It never settled');
    await new Promise(setImmediate);
    if (!settled) await clock.nextAsync();
  }
  return promise;
}

/**
 * A line whose far end is a function: `device(request, send)`. `send(bytes, afterMs)` delivers on the clock.
 * `sent` lists the requests, each with its time.
 */
export function scriptedLine(
  device,
  { simulated = false, capabilities = TCP, name = 'the test line', ...options } = {},
) {
  let events;
  const wire = {
    sent: [],
    opens: 0,
    closes: 0,
    /** How long opening takes. */
    openMs: 0,
    /** While set, opening fails with it. */
    refusal: undefined,
    send: (data, afterMs = 1) => void setTimeout(() => events.data(data), afterMs),
    lose: () => events.lost('unplugged'),
    line: undefined as Line,
  };
  const memory = simulated ? new MemoryTransport() : undefined;
  const transport = {
    capabilities: memory?.capabilities ?? capabilities,
    simulators: memory,
    name,
    async open(given) {
      if (wire.refusal) throw new Error(wire.refusal);
      if (wire.openMs > 0) await new Promise((resolve) => setTimeout(resolve, wire.openMs));
      events = given;
      wire.opens++;
      return {
        write(request) {
          wire.sent.push({ at: performance.now(), request });
          device(request, wire.send);
        },
        close: async () => void wire.closes++,
      };
    },
  };
  wire.line = new Line(transport, { ...DEFAULT_OPTIONS, ...options });
  cleanUp(() => void wire.line.close());
  return wire;
}

/** Serves on loopback until the test ends. `onSocket` gets each connection. */
export async function listen(onSocket: (socket: Socket) => void, port = 0) {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => undefined).on('close', () => sockets.delete(socket));
    onSocket(socket);
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const close = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((resolve) => server.close(resolve));
  };
  cleanUp(close);
  return { port: (server.address() as AddressInfo).port, sockets, close };
}

/** Serves a simulated device on loopback. */
export function serve(factory: SimulatorFactory, port = 0) {
  return listen((socket) => {
    const simulator = factory((data) => socket.write(data));
    socket.on('data', (chunk) => simulator.receive(chunk)).on('close', () => simulator.close?.());
  }, port);
}

export async function freePort() {
  const { port, close } = await listen(() => undefined);
  await close();
  return port;
}
