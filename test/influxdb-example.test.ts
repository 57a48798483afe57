import assert from 'node:assert/strict';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { readExample } from './support/examples';
import { ACCOUNT, influxDb } from './support/influxdb';
import { startNodeRed } from './support/node-red';
import { describeWith, stop, tempDir } from './support/programs';
import { pause, until } from './support/scope';
import { edited, inject, tapOf, withTap } from './support/tap';
import { listen } from './support/wire';

const QUARTER_MS = 900_000;
const UNITS = Array.from({ length: 20 }, (_, index) => index + 1);

function exampleFlow(port, changes = {}) {
  return edited(readExample('Meters to InfluxDB.json', port), {
    'fl-influx-write': { authType: 'basic', credentials: ACCOUNT },
    'fl-influx-tick': { repeat: '0.1' },
    ...changes,
  });
}

/** Modbus TCP meters that answer each read of two registers with their counter, as a float. */
function serveMeters(counterOf: (unit: number) => number, port?: number) {
  return listen((socket) => {
    socket.on('data', (requests: Buffer) => {
      for (let at = 0; at < requests.length; at += 12) {
        const answer = Buffer.from([requests[at], requests[at + 1], 0, 0, 0, 7, requests[at + 6], 4, 4, 0, 0, 0, 0]);
        answer.writeFloatBE(counterOf(requests[at + 6]), 9);
        socket.write(answer);
      }
    });
  }, port);
}

/** An environment in which Node's clock runs a quarter of an hour in half a second, also across restarts. */
function fastClock() {
  const path = join(tempDir(), 'clock.js');
  const start = Date.now();
  writeFileSync(path, `const { now } = Date; Date.now = () => ${start} + (now() - ${start}) * 1800;`);
  return { NODE_OPTIONS: `--require "${path}"` };
}

describeWith(['influxdb'], 'the InfluxDB example', function () {
  this.timeout(240_000);

  it('has each gain of 20 meters once, through outages of the line and the database, a restart and a kill', async () => {
    const database = await influxDb();
    let steps = 0;
    const gainOf = (unit) => (steps * unit) / 8;
    const counterOf = (unit) => 1000 * unit + gainOf(unit);
    const meters = await serveMeters(counterOf);
    const flow = withTap(
      exampleFlow(database.port, {
        'fl-influx-line': { transport: 'tcp', host: '127.0.0.1', port: meters.port },
        'fl-influx-meters': { interval: 150, points: ['importEnergy'] },
      }),
      'fl-influx-quarters',
    );
    flow.push({ id: 'pause', type: 'inject', z: 'fl-influx', x: 0, y: 0, wires: [['fl-influx-meters']] });
    const userDir = tempDir();
    const contextStorage = { default: { module: 'localfilesystem' } };
    const options = { userDir, env: fastClock(), settings: { contextStorage } };
    let red = await startNodeRed(flow, options);
    const eachEndsPeriods = async () => {
      const periods = tapOf(red.output, 'fl-influx-quarters');
      const before = periods().length;
      const hasEnded = (unit) => periods().findLastIndex(({ unitId }) => unitId === unit) >= before;
      await until(() => UNITS.every(hasEnded));
    };
    const consume = async () => {
      steps++;
      await eachEndsPeriods();
    };
    await eachEndsPeriods();
    await consume();

    await meters.close();
    steps += 3;
    await pause(1200);
    await serveMeters(counterOf, meters.port);
    await consume();

    await database.stop();
    await consume();
    await consume();
    // On this clock a period is always on its way between two nodes, where a stop would lose it.
    await inject(red.url, 'pause', { action: 'pause' });
    await pause(300);
    await stop(red.child);
    steps += 2;
    red = await startNodeRed(flow, { ...options, linked: false });
    await consume();
    await database.start();
    await consume();

    // The context is then older than the database, and periods are sent again.
    const count = async () => (await database.query('SELECT count(value) FROM consumption'))[0]?.count;
    await until(() => pause(50).then(count));
    red.child.kill('SIGKILL');
    await once(red.child, 'exit');
    red = await startNodeRed(flow, { ...options, linked: false });
    await consume();

    const expected = Object.fromEntries(UNITS.map((unit) => [`meters/${unit}`, gainOf(unit)]));
    const sums = async () => {
      const rows = await database.query('SELECT sum(value) FROM consumption GROUP BY device');
      return Object.fromEntries(rows.map(({ device, sum }) => [device, Number(sum.toFixed(9))]));
    };
    const addsUp = async () => Object.entries(await sums()).filter(([key, sum]) => expected[key] === sum).length === 20;
    await until(() => pause(100).then(addsUp), 1500).catch(() => undefined);
    assert.deepEqual(await sums(), expected);

    const rows = await database.query("SELECT * FROM consumption WHERE device = 'meters/20'");
    assert.equal(rows[0].time % QUARTER_MS, 0);
    assert.deepEqual(
      rows.map(({ time, seconds, unit }) => [time, seconds, unit]),
      rows.map((_, index) => [rows[0].time + index * QUARTER_MS, 900, 'kWh']),
    );
    assert.equal(rows[0].quality, 'partial');
    assert.ok(rows.some(({ quality }) => quality === 'estimated'));
    assert.ok(!red.output().includes(ACCOUNT.password));
  });

  it('escapes names, leaves out what is not trusted, keeps its field types, and passes a line that is refused', async () => {
    const database = await influxDb();
    const source = { id: 'source', type: 'inject', z: 'fl-influx', x: 0, y: 0, wires: [['fl-influx-lines']] };
    const { url, output } = await startNodeRed([
      ...exampleFlow(database.port, { 'fl-influx-meters': { interval: 0 } }),
      source,
    ]);
    const topic = 'щит 1,a=b "c"';
    const send = (timestamp, payload, more = {}) => {
      const quality = Object.fromEntries(Object.keys(payload).map((name) => [name, 'good']));
      return inject(url, 'source', { topic, timestamp, payload, quality, ...more });
    };
    await send(1, { 'a b': 7 }, { units: { 'a b': 'm³ / h' } });
    await send(2, { 'a b': 1e21 }, { simulated: true });
    await send(3, { 'a b': '18446744073709551615' });
    await send(4, { on: true });
    await send(5, { note: 'say "hi"\nreading value=1 C:\\' }, { topic: 'one\ntwo\\' });
    await send(6, { gas: null, mode: 99 }, { quality: { gas: 'sensorBreak', mode: 'unknownCode' } });
    await send(7, { alarms: ['low', 'high'] });
    await send(0, { tagged: -0.5 }, { timestamps: { tagged: 8 } });
    await inject(url, 'source', { topic: 'x/t', point: 't', timestamp: 9, payload: 2, quality: 'good', unit: '°C' });
    await send(10, { energy: null }, { from: 10, to: 900_010, quality: { energy: 'counterReset' } });
    // InfluxDB's time ends in 2262.
    await send(Date.UTC(2300, 0), { late: 1 });
    await until(() => output().includes('InfluxDB refused some lines'));
    await send(11, { last: 0 });

    const readings = () => database.query('SELECT * FROM reading');
    await until(async () => (await readings()).at(-1)?.time === 11);
    assert.deepEqual(await readings(), [
      { time: 1, device: topic, point: 'a b', unit: 'm³ / h', value: 7 },
      { time: 2, device: topic, point: 'a b', simulated: 'true', value: 1e21 },
      { time: 3, device: topic, point: 'a b', text: '18446744073709551615' },
      { time: 4, device: topic, point: 'on', value: 1 },
      { time: 5, device: 'one two/', point: 'note', text: 'say "hi" reading value=1 C:\\' },
      { time: 7, device: topic, point: 'alarms', text: 'low,high' },
      { time: 8, device: topic, point: 'tagged', value: -0.5 },
      { time: 9, device: 'x', point: 't', unit: '°C', value: 2 },
      { time: 11, device: topic, point: 'last', value: 0 },
    ]);
    assert.deepEqual(await database.query('SELECT * FROM consumption'), [
      { time: 10, device: topic, point: 'energy', quality: 'counterReset', seconds: 900 },
    ]);
  });

  it('keeps lines on any other refusal, asks ever more rarely, and drops readings but no periods past its limit', () => {
    const { func, initialize } = readExample('Meters to InfluxDB.json', 0).find(({ id }) => id === 'fl-influx-queue');
    const [context, logged] = [new Map(), []];
    const node = { warn: (text) => logged.push(text), error: (text) => logged.push(text), status: () => undefined };
    const scope = { context, node, env: { get: () => 'x' }, RED: { util: { generateId: Math.random } } };
    const compile = (code) => runInNewContext(`(msg) => {${code}}`, scope);
    compile(initialize)();
    const queue = compile(func);
    for (let count = 0; count < 102; count++) queue({ measurement: 'reading', lines: Array(1000).fill('r') });
    queue({ measurement: 'consumption', lines: ['c'] });

    const askedAt = [];
    for (let tick = 0; tick < 100; tick++) {
      const request = queue({});
      if (!request) continue;
      askedAt.push(tick);
      queue({ ...request, statusCode: [401, 400, 200, 503][askedAt.length % 4], payload: 'no' });
    }
    assert.deepEqual(askedAt, [0, 1, 3, 7, 15, 31, 61, 91]);

    const written = [];
    for (let tick = 0, request; tick < 100; tick++) {
      request = request ? queue({ ...request, statusCode: 204 }) : queue({});
      if (request) written.push(request.payload);
    }
    assert.deepEqual(written.join('\n').split('\n'), ['c', ...Array(100_000).fill('r')]);
    assert.equal(logged.at(-1), '2000 lines were dropped while the database was away.');
  });
});
