import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { profileFromText } from '../../lib/loading/load';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { TimeZone } from '../../lib/base/time-zone';
import english from '../../locales/en-US/common.json';
import manifest from '../../package.json';
import { startNodeRed } from '../support/node-red';
import { describeWith, serialPair, tempDir } from '../support/programs';
import { until } from '../support/scope';
import { listen, serve } from '../support/wire';

const TEXT = 'format: 1\nid: tank\nmodbus:\n  points:\n    level: {table: input, address: 0, unit: m, simulate: 7}\n';
const PROFILE = { id: 'profile', type: 'device-profile', source: 'text', text: TEXT };
const NODE = { id: 'device', type: 'modbus-device', framing: 'rtu', unitId: 3, timeout: 10_000 };
/** A deployed connection is open only while a node uses it. */
const USER = [
  { id: 'tab', type: 'tab' },
  { id: 'user', type: 'modbus-device', connection: 'line', z: 'tab', x: 0, y: 0 },
];
const LEVEL = { payload: { level: 7 }, quality: { level: 'good' }, units: { level: 'm' } };

const tank = () =>
  simulateModbus({ profile: profileFromText(TEXT), driver: {}, unitId: 3, framing: 'rtu', zone: new TimeZone('UTC') });
const tcp = (port, id = 'line') => ({ id, type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port });

async function admin(flow, options = {}) {
  const { url } = await startNodeRed(flow, options);
  const post = (route, body, more = {}) =>
    fetch(`${url}/fieldline/${route}`, {
      method: 'POST',
      headers: { 'Content-Type': 'application/json' },
      body: JSON.stringify(body),
      ...more,
    });
  return { url, post, ask: async (route, body) => (await post(route, body)).json() };
}

describeWith(['socat'], 'the admin routes', function () {
  this.timeout(120_000);

  it('need a login, and the right to deploy for all that touches a line or the environment', async () => {
    const describing = ['profile', 'device', 'register-map', 'model-text'];
    const touching = ['read', 'byte-orders', 'live-values', 'scan', 'layout', 'signal-list'];
    const statuses = async (adminAuth) => {
      const { url, post } = await admin([], {
        settings: { adminAuth: { type: 'credentials', users: [], ...adminAuth } },
      });
      const lists = ['models', 'serial-ports'].map((route) => fetch(`${url}/fieldline/${route}`));
      const answers = await Promise.all([...lists, ...[...describing, ...touching].map((route) => post(route, {}))]);
      return answers.map(({ status }) => status);
    };
    assert.deepEqual(await statuses({}), Array(12).fill(401));
    assert.deepEqual(await statuses({ default: { permissions: 'read' } }), [
      ...Array(6).fill(200),
      ...Array(6).fill(401),
    ]);
  });

  it('read for a table no point that reading would change', async () => {
    const { ask } = await admin([]);
    const text = `${TEXT}    next: {table: input, address: 1, volatile: true}
    start: {table: coil, address: 0, writable: true, role: command}`;
    const connection = { type: 'field-connection', transport: 'simulated' };
    const points = ['level', 'next', 'start', 'gone'];
    const request = { node: NODE, connection, profile: { ...PROFILE, text }, points, ordersOf: 'next' };
    assert.deepEqual(await ask('live-values', request), LEVEL);
  });

  it('describe only the file that a node was deployed with, and quote none that is not a profile', async () => {
    const userDir = tempDir();
    const files = {
      'tank.yaml': TEXT,
      'typo.yaml': TEXT.replace('unit:', 'unti:'),
      'notes.yaml': 'privateKey: privateValue\n',
      'notes.txt': 'privateKey,privateValue\n',
      'other.yaml': TEXT.replace('tank', 'privateKey'),
    };
    for (const [name, text] of Object.entries(files)) writeFileSync(join(userDir, name), text);
    const file = (path, id = path) => ({ id, type: 'device-profile', source: 'file', path });
    const deployed = ['tank.yaml', 'typo.yaml', 'notes.yaml', 'notes.txt'].map((name) => file(name));
    const { ask } = await admin([...deployed, { ...PROFILE, path: 'other.yaml' }], {
      userDir,
      env: { HIDDEN: 'privateValue' },
    });

    assert.equal((await ask('profile', file('tank.yaml'))).profile.points.modbus[0].name, 'level');
    assert.match((await ask('profile', file('typo.yaml'))).faults[0].message, /unti/);
    const connection = { transport: 'simulated' };
    for (const [profile, withheld] of [
      [file('notes.yaml'), 'notAProfile'],
      [file('notes.txt'), 'notAProfile'],
      [file('other.yaml'), 'deployFirst'],
      [file('other.yaml', 'tank.yaml'), 'deployFirst'],
      [file('other.yaml', 'profile'), 'deployFirst'],
      [{ id: 'tank.yaml', model: '${HIDDEN}' }, 'deployFirst'],
    ]) {
      assert.deepEqual(await ask('profile', profile), { faults: [], withheld });
      assert.deepEqual(await ask('read', { node: NODE, connection, profile }), {
        failure: { reason: withheld, message: '' },
      });
    }
    const fromEnvironment = await ask('profile', { model: 'reference-plc', settings: { order: '${HIDDEN}' } });
    assert.doesNotMatch(JSON.stringify(fromEnvironment), /private/);
    assert.match((await ask('model-text', { model: '../tank' })).failure.message, /no built-in model/);
  });

  it('share a deployed line, and close one that they opened', async () => {
    const [shared, other] = [await serve(tank()), await serve(tank())];
    const silent = await listen((socket) => socket.resume());
    const { ask, post } = await admin([tcp(shared.port), ...USER], { env: { UNIT: '3' } });
    const request = (connection, node = {}) => ({ node: { ...NODE, ...node }, connection, profile: PROFILE });

    const [socket] = await until(() => shared.sockets.size > 0 && [...shared.sockets]);
    assert.deepEqual(await ask('read', request({ ...tcp(shared.port), name: 'renamed' })), LEVEL);
    assert.ok(socket.bytesRead > 0);

    assert.deepEqual(await ask('read', request(tcp(other.port), { unitId: '${UNIT}' })), LEVEL);
    await until(() => other.sockets.size === 0);
    assert.equal(
      (await ask('read', request(tcp(other.port), { unitId: '${UNSET}' }))).failure.reason,
      'unknownVariable',
    );
    assert.equal((await ask('read', request(tcp(silent.port), { timeout: 20 }))).failure.reason, 'TIMEOUT');
    await until(() => silent.sockets.size === 0);

    const scan = await post('scan', { ...request(tcp(other.port)), from: 3, to: 4, timeout: 1000 });
    const steps = (await scan.text())
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    assert.deepEqual(
      steps.map(({ unitId, found }) => [unitId, found]),
      [
        [3, true],
        [4, false],
      ],
    );

    // Eight scans that would take hours use up the limit, and end when nobody waits for them.
    const leaving = new AbortController();
    const endless = { ...request(tcp(silent.port)), from: 1, to: 247, timeout: 200 };
    await Promise.all(Array.from({ length: 8 }, () => post('scan', endless, { signal: leaving.signal })));
    assert.equal(silent.sockets.size, 1);
    assert.equal((await ask('read', request(tcp(other.port)))).failure.reason, 'busy');
    leaving.abort();
    await until(() => silent.sockets.size === 0);
    assert.deepEqual(await ask('read', request(tcp(other.port))), LEVEL);
  });

  it('read every built-in model in each of its protocols, and have words for its actions', async () => {
    const { url, ask } = await admin([]);
    const models = await (await fetch(`${url}/fieldline/models`)).json();
    assert.ok(models.length > 0);
    for (const { id: model } of models) {
      const { profile } = await ask('profile', { model });
      for (const [protocol, points] of Object.entries(profile.points)) {
        const type = Object.keys(manifest['node-red'].nodes).find((each) => each.startsWith(protocol));
        if (!type) continue;
        const request = { node: { type, timeout: 10_000 }, connection: { transport: 'simulated' }, profile: { model } };
        const { actions } = await ask('device', request);
        const untitled = actions.filter(({ name, title }) => !title && !english.actions[name]);
        assert.deepEqual(untitled, [], `${model} in ${protocol}`);
        const { failure, payload } = await ask('read', request);
        assert.equal(failure, undefined, `${model} in ${protocol}`);
        assert.ok(
          points.some(({ name }) => Object.hasOwn(payload, name)),
          `${model} in ${protocol}`,
        );
      }
    }
  });

  it('open only serial ports, and not one that the deployed connection holds', async () => {
    const { near, folder } = await serialPair();
    const plain = join(folder, 'plain');
    writeFileSync(plain, 'untouched');
    const line = { id: 'line', type: 'field-connection', path: near };
    const { ask } = await admin([line, ...USER]);
    const reason = async (connection) =>
      (await ask('read', { node: { ...NODE, timeout: 20 }, connection, profile: PROFILE })).failure.reason;
    assert.equal(await reason({ ...line, path: plain }), 'notAPort');
    assert.equal(readFileSync(plain, 'utf8'), 'untouched');
    assert.equal(await reason(line), 'TIMEOUT');
    assert.equal(await reason({ ...line, baudRate: 19200 }), 'portHeld');
  });
});
