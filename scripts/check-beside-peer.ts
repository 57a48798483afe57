// Runs the installed package beside node-red-contrib-modbus, and gives the same requests to its flex nodes and to ours.
import assert from 'node:assert/strict';
import manifest from '../package.json';
import { onPort, servedBoilers } from '../test/support/boiler';
import { startNodeRed } from '../test/support/node-red';
import { until } from '../test/support/scope';

const PEER = 'node-red-contrib-modbus';
const REQUESTS = [
  { fc: 3, unitid: 1, address: 10, quantity: 4 },
  { fc: '4', unitid: '2' },
  { fc: 6, unitid: 2, address: 10, quantity: 1, value: 214.9 },
  { fc: 16, unitid: 1, address: 13, quantity: 1, value: [7] },
  { fc: 16, unitid: 1, address: 11, quantity: 2, value: '[16384, 0]' },
  { fc: 5, unitid: 1, address: 0, quantity: 1, value: 'true' },
  { fc: 1, unitid: 1, address: 0, quantity: 1 },
  { fc: 15, unitid: 1, address: 0, quantity: 1, value: [0] },
  { address: 10, quantity: 4, note: 'a key of the flow’s own' },
];

const at = { z: 'tab', x: 0, y: 0 };
const ANSWER = `const { payload, responseBuffer } = msg;
delete payload.messageId;
msg.payload = { payload, responseBuffer };
return msg;`;

function flowFor(ourPort: number, theirPort: number) {
  const route = (id: string) => ({
    id: `${id}-in`,
    type: 'http in',
    url: `/${id}`,
    method: 'post',
    ...at,
    wires: [[id]],
  });
  const theirs = { server: 'client', keepMsgProperties: true, ...at, wires: [['answer'], []] };
  const client = { clienttype: 'tcp', tcpType: 'DEFAULT', tcpHost: '127.0.0.1', tcpPort: theirPort, unit_id: 1 };
  return [
    { id: 'tab', type: 'tab' },
    { id: 'line', type: 'field-connection', ...onPort(ourPort) },
    { id: 'ours', type: 'modbus-device', connection: 'line', onInput: 'flex', ...at, wires: [[], ['answer'], []] },
    { id: 'client', type: 'modbus-client', ...client, bufferCommands: true, clientTimeout: 10_000 },
    { id: 'getter', type: 'modbus-flex-getter', ...theirs },
    { id: 'writer', type: 'modbus-flex-write', ...theirs },
    ...['ours', 'getter', 'writer'].map(route),
    { id: 'answer', type: 'function', func: ANSWER, ...at, wires: [['out']] },
    { id: 'out', type: 'http response', ...at, wires: [] },
  ];
}

/** Both packages are installed in `userDir`. */
export async function checkBesidePeer(userDir: string): Promise<void> {
  const [ours, theirs] = [await servedBoilers([1, 2]), await servedBoilers([1, 2])];
  const { url } = await startNodeRed(flowFor(ours.port, theirs.port), { userDir, linked: false });
  for (const name of [manifest.name, PEER]) {
    const { nodes } = await (await fetch(`${url}/nodes/${name}`, { headers: { accept: 'application/json' } })).json();
    assert.deepEqual(
      nodes.flatMap(({ err }) => err ?? []),
      [],
      name,
    );
  }
  const ask = async (node: string, request: object, limitMs = 15_000) => {
    const options = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(request) };
    return (await fetch(`${url}/${node}`, { ...options, signal: AbortSignal.timeout(limitMs) })).json();
  };
  // Their nodes drop what comes before their client has connected.
  await until(() => ask('getter', REQUESTS[0], 2000).catch(() => false), 100);
  theirs.asked.length = 0;
  for (const request of REQUESTS) {
    const expected = await ask('value' in request ? 'writer' : 'getter', request);
    assert.deepEqual(await ask('ours', request), expected, JSON.stringify(request));
  }
  assert.deepEqual(ours.asked, theirs.asked);
}
