import assert from 'node:assert/strict';
import { deploy } from '../support/flow';
import { until } from '../support/scope';
import { freePort } from '../support/wire';

const profile = (id, section) => ({
  id,
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({ format: 1, id, ...section }),
});
const configNodes = async () => [
  { id: 'line', type: 'field-connection', transport: 'simulated' },
  { id: 'wire', type: 'field-connection', transport: 'serial', path: 'no such port' },
  { id: 'port', type: 'field-listener', port: await freePort() },
  { id: 'serialPort', type: 'field-listener', transport: 'serial', path: 'no such port' },
  profile('registers', { modbus: { points: { level: { table: 'input', address: 0 } } } }),
  profile('objects', { iec101: { points: { level: { address: 1 } } } }),
];

describe('a node whose properties don’t go together', () => {
  for (const [type, properties, message] of [
    ['modbus-device', { connection: 'line', profile: 'objects' }, /objects has no Modbus points/],
    ['field-modbus-server', { listener: 'port', profile: 'objects' }, /objects has no Modbus points/],
    [
      'field-modbus-server',
      { listener: 'port', profile: 'registers', writes: 'forward', writablePoints: 'level' },
      /does not make writable/,
    ],
    ['field-iec104-server', { listener: 'port', profile: 'registers' }, /registers has no iec101 section/],
    ['field-iec104-server', { listener: 'serialPort', profile: 'objects' }, /needs a TCP listener/],
    ['field-iec104-client', { connection: 'wire' }, /needs a TCP connection/],
    ['iec101-slave-poll', { connection: 'line', causeSize: 1, originatorAddress: 3 }, /causeSize of 2/],
    ['bus-monitor', { connection: 'line', listener: 'port' }, /Choose only one/],
  ]) {
    it(`names the cause, and fails each input: ${type}, ${message.source}`, async () => {
      const { node } = await deploy([...(await configNodes()), { id: 'node', type, ...properties }]);
      await until(() => node.logged().some((line) => message.test(line)));
      assert.equal(node.statuses().at(-1).fill, 'red');
      await assert.rejects(node.ask({ payload: { level: 1 } }), { message });
    });
  }
});
