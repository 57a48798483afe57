// A node whose inputs choose among several far ends, one of which `allowHosts` leaves out.
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import type { SimulatorFactory } from '../../lib/line/streams/simulator';
import { cleanUp } from '../../test/support/scope';
import type { Device, World } from '../world';
import { POLLED, signedUnit } from './modbus';

const FORBIDDEN = '127.0.0.3';

type Serve = (farEnd: SimulatorFactory) => Promise<{ port: number; interrupt(): void }>;

export async function chosenHosts(world: World, serve: Serve) {
  const { chance, ledger } = world;
  const [own, ...others] = [11, 12, 13, 14].map((signature) => signedUnit(world, 1, 'tcp', { signature }));
  const servers = await Promise.all(others.map(({ farEnd }) => serve(farEnd)));
  const unitAt = (port?: number) => others[servers.findIndex((server) => server.port === port)] ?? own;

  const forbidden = createServer((socket) => {
    ledger.expect(false, () => 'a host outside allowHosts was dialled');
    socket.destroy();
  });
  await once(forbidden.listen(0, FORBIDDEN), 'listening');
  cleanUp(() => forbidden.close());

  const device: Device = {
    farEnd: own.farEnd,
    node: { type: 'modbus-device', ...POLLED, interval: 50, framing: 'tcp' },
    eagerness: 0.5,
    input(ticket) {
      if (chance.next() < 0.1) return { host: FORBIDDEN, port: (forbidden.address() as AddressInfo).port };
      const port = chance.pick([undefined, ...servers])?.port;
      return { ...(port && { host: '127.0.0.1', port }), ...unitAt(port).input(ticket) };
    },
    judge(msg) {
      if (msg.port) ledger.count('values from a chosen host');
      unitAt(msg.port).judge(msg);
    },
    judgeEnd({ host }, error) {
      if (host !== FORBIDDEN) return;
      ledger.count('refusals of a host');
      ledger.expect(error?.code === 'BAD_INPUT', () => `an input for a host outside allowHosts ended with ${error}`);
    },
  };
  return { device, servers, connection: { allowHosts: '127.0.0.0/31', closeWhenIdle: 100 } };
}
