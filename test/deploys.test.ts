// What only a whole Node-RED shows: deploys of modified nodes, and subflows.
import assert from 'node:assert/strict';
import { modbusClient } from './serving/modbus-rig';
import { startNodeRed } from './support/node-red';
import { until } from './support/scope';
import { freePort, listen } from './support/wire';

const at = { z: 'tab', x: 0, y: 0 };
const TAB = { id: 'tab', type: 'tab' };
const tcp = (port, id = 'line') => ({ id, type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port });
const profile = (address, more = {}) => ({
  id: 'profile',
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({
    format: 1,
    id: 'tank',
    modbus: { ...more, points: { level: { table: 'holding', address } } },
  }),
});
const DEVICE = {
  id: 'device',
  type: 'modbus-device',
  connection: 'line',
  profile: 'profile',
  interval: 20,
  timeout: 10_000,
};

/** A Modbus TCP device that notes the address of each read. */
async function meter() {
  const reads = [];
  const server = await listen((socket) =>
    socket.on('data', (request) => {
      reads.push(request.readUInt16BE(8));
      socket.write(Buffer.concat([request.subarray(0, 4), Buffer.of(0, 5, 1, 3, 2, 0, 7)]));
    }),
  );
  return { ...server, reads };
}

async function start(flow) {
  const { url, output } = await startNodeRed(flow);
  const deployModified = async (flows) => {
    const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': 'nodes' };
    assert.equal((await fetch(`${url}/flows`, { method: 'POST', headers, body: JSON.stringify(flows) })).status, 204);
  };
  return { deployModified, output };
}

describe('a deploy of modified nodes', () => {
  it('leaves a server’s clients alone unless it replaces the listener, and then hangs up and listens again', async () => {
    const [device, port] = [await meter(), await freePort()];
    const flow = ({ name = '', maxClients = 16 }) => [
      ...[TAB, tcp(device.port), profile(5), { id: 'port', type: 'field-listener', port, maxClients }],
      { ...DEVICE, ...at, name, wires: [['server'], [], []] },
      { id: 'server', type: 'field-modbus-server', listener: 'port', profile: 'profile', ...at, wires: [] },
      { id: 'bridge', type: 'field-modbus-bridge', listener: 'port', connection: 'line', units: 2, name, ...at },
    ];
    const { deployModified, output } = await start(flow({}));
    const connect = () => until(() => modbusClient(port).catch(() => undefined));
    const serves = (client) => until(async () => (await client.ask('03 0005 0001')) === '03 02 00 07');
    const client = await connect();
    await serves(client);
    await deployModified(flow({ name: 'tank' }));
    await serves(client);
    await deployModified(flow({ name: 'tank', maxClients: 4 }));
    await client.hungUp();
    await serves(await connect());
    assert.doesNotMatch(output(), /\[error\]/);
  });

  it('moves a subflow’s nodes to the edited connection and profile that they take from variables', async () => {
    const [before, after] = [await meter(), await meter()];
    const inside = { z: 'sub', x: 0, y: 0, connection: '${LINE}' };
    const env = [
      { name: 'LINE', type: 'conf-type', value: 'line' },
      { name: 'MODEL', type: 'conf-type', value: 'profile' },
    ];
    const flow = (port, address) => [
      TAB,
      tcp(port),
      profile(address),
      { id: 'sub', type: 'subflow', name: 'meter', in: [], out: [], env: [] },
      { ...DEVICE, ...inside, profile: '${MODEL}' },
      { id: 'monitor', type: 'bus-monitor', ...inside, wires: [['log'], []] },
      { id: 'log', type: 'debug', z: 'sub', x: 0, y: 0, console: true, complete: 'topic' },
      { id: 'instance', type: 'subflow:sub', env, ...at },
    ];
    const { deployModified, output } = await start(flow(before.port, 1));
    await until(() => before.reads.length > 0);
    await deployModified(flow(after.port, 1));
    await until(() => after.reads.length > 2 && before.sockets.size === 0);
    await until(() => output().includes(`127.0.0.1:${after.port}`));
    await deployModified(flow(after.port, 9));
    await until(() => after.reads.at(-1) === 9);
    assert.doesNotMatch(output(), /\[(warn|error)\] \[/);
  });

  it('lets a lowered restMs count, and leaves unused connections closed', async () => {
    const [used, leftover] = [await meter(), await meter()];
    // The monitor is not restarted, so the line lives on.
    const monitor = { id: 'monitor', type: 'bus-monitor', connection: 'line', ...at };
    const flow = (restMs) => [
      TAB,
      tcp(used.port),
      tcp(leftover.port, 'old'),
      profile(1, { restMs }),
      { ...DEVICE, ...at },
      monitor,
    ];
    const { deployModified } = await start(flow(60_000));
    await until(() => used.reads.length === 1);
    await deployModified(flow(1));
    await until(() => used.reads.length > 10);
    assert.equal(leftover.sockets.size, 0);
  });
});
