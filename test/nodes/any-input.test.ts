import assert from 'node:assert/strict';
import { join } from 'node:path';
import fc from 'fast-check';
import manifest from '../../package.json';
import { deploy } from '../support/flow';
import { cleanUp, until } from '../support/scope';
import { freePort } from '../support/wire';

const polled = (type, model) => ({
  type,
  connection: 'line',
  profile: `${model}-profile`,
  interval: 0,
  timeout: 20,
  retries: 0,
});
/** Each node with an input, and what its inputs usually look like. */
const NODES = {
  'modbus-device': [polled('modbus-device', 'uachr-12'), { activeGroup: 1 }],
  'electropribor-device': [polled('electropribor-device', 'cp8501'), { brightness: 1 }],
  'iec101-slave-poll': [{ ...polled('iec101-slave-poll', 'uachr-12'), commandTimeout: 20 }, { activeGroup: 1 }],
  'field-iec104-client': [{ ...polled('field-iec104-client', 'uachr-12'), commandTimeout: 20 }, { activeGroup: 1 }],
  'field-iec104-server': [
    { type: 'field-iec104-server', listener: 'port104', profile: 'uachr-12-profile' },
    { frequency: 50 },
  ],
  'dingo-alcotester': [{ type: 'dingo-alcotester', connection: 'line', testTimeout: 100 }, { limit: 0.1 }],
  alcobarrier: [{ type: 'alcobarrier', connection: 'module', testTimeout: 100 }, { out1: true }],
  'field-consumption': [{ type: 'field-consumption' }, { energy: 1 }],
  'field-csv-file': [{ type: 'field-csv-file', filename: join(__dirname, 'no such folder', 'a.csv') }, {}],
  'field-modbus-server': [
    { type: 'field-modbus-server', listener: 'port', profile: 'uachr-12-profile' },
    { activeGroup: 1, frequency: 50 },
  ],
  'bus-monitor': [{ type: 'bus-monitor', connection: 'line' }, {}],
};
const PORT_104 = { id: 'port104', type: 'field-listener', port: 0 };
const MODBUS_PORT = { id: 'port', type: 'field-listener', port: 0 };
const CONFIG_NODES = [
  MODBUS_PORT,
  { id: 'line', type: 'field-connection', transport: 'simulated' },
  PORT_104,
  { id: 'module', type: 'alcobarrier-connection', simulated: true },
  ...['uachr-12', 'cp8501'].map((model) => ({ id: `${model}-profile`, type: 'device-profile', model })),
];

const PROPERTIES =
  'payload action unitId address points topic deadline confirm cursor batch dryRun error _error hasOwnProperty';
const ARGUMENTS =
  'function data answer from to time file record count values type address value select group mode what name names page ' +
  'text seconds since part content blow model format settings timeout framing cursor channel point ms table';

const TOO_DEEP = Array.from({ length: 20_000 }).reduce((inner) => [inner], []);

/** What a query string, JSON, a Function node or another node can put in a message. */
const ODD_VALUES = [
  () => ({ toString: 1 }),
  () => ({ toString: 1, valueOf: 1, toJSON: 1, length: -1 }),
  () => [{ toString: 1 }],
  () => Object.create(null),
  () => JSON.parse('{"__proto__": {"a": 1}, "constructor": 1}'),
  () => ({ type: 'Buffer', data: { toString: 1 } }),
  () => ({ source: { id: { toString: 1 } }, hasOwnProperty: 1 }),
  () => Symbol('odd'),
  () => 2n ** 70n,
  () => () => 1,
  () => new Date(NaN),
  () => new Map([[1, 2]]),
  () => Buffer.from('ff', 'hex'),
  () => ((loop) => Object.assign(loop, { data: loop, type: 'Buffer' }))({}),
  () => TOO_DEEP,
  ...[NaN, -Infinity, -1, 1e300, 0.5, null, true, '', '__proto__', 'constructor', '\u0000\n'].map(
    (value) => () => value,
  ),
];

describe('any input', () => {
  before(async () => (PORT_104.port = await freePort()));
  before(async () => (MODBUS_PORT.port = await freePort()));

  it('is tried on every node that has one', () => {
    const types = Object.keys(manifest['node-red'].nodes).filter(
      (type) => !/-connection$|-listener$|-bridge$|-profile$/.test(type),
    );
    assert.deepEqual(types.sort(), Object.keys(NODES).sort());
  });

  it('with ?unit[toString]=1 as its address is BAD_INPUT', async () => {
    const nodes = ['modbus-device', 'electropribor-device'].map((id) => ({ ...NODES[id][0], id }));
    const flow = await deploy([...CONFIG_NODES, ...nodes]);
    await assert.rejects(flow['modbus-device'].ask({ unitId: { toString: 1 } }), { code: 'BAD_INPUT' });
    await assert.rejects(flow['electropribor-device'].ask({ address: { toString: 1 } }), { code: 'BAD_INPUT' });
  });

  for (const [type, [config, usualPayload]] of Object.entries(NODES)) {
    it(`to ${type} ends once, with nothing thrown past the node and no fault of ours`, async () => {
      const escaped = [];
      const note = (error) => escaped.push(error);
      process.on('unhandledRejection', note);
      cleanUp(() => process.off('unhandledRejection', note));
      const { device, unload } = await deploy([...CONFIG_NODES, { ...config, id: 'device' }]);
      device.node.receive({ action: 'none' });
      const { error: refusal } = await until(() => device.endings[0]);
      const actions = /actions are (.*)\./.exec(refusal?.message)?.[1].split(', ') ?? ['read'];

      const odd = fc.constantFrom(...ODD_VALUES);
      const oddIn = (names, maxKeys) => fc.dictionary(fc.constantFrom(...names), odd, { maxKeys });
      const input = fc.record({
        action: fc.constantFrom(...actions),
        payload: oddIn([...ARGUMENTS.split(' '), ...Object.keys(usualPayload)], 12),
        others: oddIn(PROPERTIES.split(' '), 2),
      });
      const made = (makers) => Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, make()]));
      const messages = fc.sample(input, { seed: 5, numRuns: 600 }).map(({ action, payload, others }) => ({
        action,
        confirm: true,
        payload: made(payload),
        ...made(others),
      }));
      for (const msg of messages) device.node.receive(msg);
      await until(() => device.endings.length > messages.length / 2);
      await unload();

      assert.deepEqual(escaped, []);
      const ended = device.endings.slice(1);
      assert.deepEqual([ended.length, new Set(ended.map(({ msg }) => msg)).size], [messages.length, messages.length]);
      assert.deepEqual(
        [...new Set(ended.filter(({ error }) => error?.code === 'INTERNAL').map(({ error }) => error.message))],
        [],
      );
    });
  }
});
