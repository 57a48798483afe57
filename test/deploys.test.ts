// What only a whole Node-RED shows: deploys of modified nodes, and subflows.
import assert from 'node:assert/strict';
import { startNodeRed } from './support/node-red';
import { until } from './support/scope';
import { listen } from './support/wire';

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
