import assert from 'node:assert/strict';
import manifest from '../package.json';
import { EXAMPLES, readExample } from './support/examples';
import { DASHBOARD, readDemo } from './support/demo';
import { startNodeRed } from './support/node-red';
import { until } from './support/scope';
import { freePort, listen } from './support/wire';

const TYPES = Object.keys(manifest['node-red'].nodes);
const isDevice = ({ type, wires }) => TYPES.includes(type) && wires?.length === 3;

/** Runs a flow until each of its device nodes has shown itself online, and checks that nothing was logged as wrong. */
async function runUntilOnline(flow, options = {}) {
  const reporters = flow
    .filter(({ type }) => type === 'tab')
    .flatMap(({ id: z }) => [
      { id: `${z}-seen`, type: 'status', z, x: 0, y: 0, wires: [[`${z}-told`]] },
      {
        id: `${z}-told`,
        type: 'function',
        func: 'node.log(`${msg.status.source.id} is ${msg.status.text}`);',
        z,
        x: 0,
        y: 0,
        wires: [],
      },
    ]);
  const red = await startNodeRed([...flow, ...reporters], options);
  const isOnline = (id) => new RegExp(`${id} is (status.online|(\\d+)/\\2 ✓)`).test(red.output());
  const waiting = () => flow.filter(isDevice).filter(({ id, interval }) => String(interval) !== '0' && !isOnline(id));
  await until(() => waiting().length === 0).catch(() => assert.deepEqual(waiting(), []));
  assert.doesNotMatch(red.output().slice(red.output().indexOf('Starting flows')), /\[(error|warn)\]/);
  return red;
}

describe('the flows that come with the package', function () {
  this.timeout(90_000);

  it('have an example for every node, and each example runs at once on simulated devices', async () => {
    // As a broker it is silent, and as a database it takes everything.
    const server = await listen((socket) =>
      socket.on('data', (chunk) => String(chunk).startsWith('POST') && socket.end('HTTP/1.1 204 No Content\r\n\r\n')),
    );
    const flow = EXAMPLES.flatMap((name) => readExample(name, server.port));
    for (const node of flow) if (node.type === 'field-listener') node.port = await freePort();
    assert.deepEqual(
      TYPES.filter((type) => !flow.some((node) => node.type === type)),
      [],
    );
    const { url } = await runUntilOnline(flow);
    const offered = await (await fetch(`${url}/library/examples/flows/${manifest.name}`)).json();
    assert.equal(offered.length, EXAMPLES.length);
  });

  it('have a demo that runs and serves its dashboard', async () => {
    const flow = await readDemo();
    const { url } = await runUntilOnline(flow, { modules: [DASHBOARD] });
    assert.equal((await fetch(`${url}/dashboard/plant`)).status, 200);
  });
});
