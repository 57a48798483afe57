// fixtures/stored-v2 is a user directory as Node-RED's editor and runtime left it. A copy of it runs here.
// Each node's outputs go to a Debug node "<id>-out", and all errors to "errors".
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { cpSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { SerialPort } from 'serialport';
import backup from './fixtures/stored-v2/backup.json';
import flow from './fixtures/stored-v2/flows.json';
import { describeWith, tempDir } from './support/programs';
import { bytes, cleanUp, shared, until } from './support/scope';
import { serveSite, STORED_AT } from './support/stored-site';
import { watchNodeRed } from './support/watch';

const STORED = join(__dirname, 'fixtures', 'stored-v2');
const contextStorage = { default: { module: 'memory' }, disk: { module: 'localfilesystem' } };

/** Gives a function that sends a request in Modbus ASCII. Both it and the answer are hex, without the checksum. */
function asciiMaster(stream) {
  let heard = '';
  stream.on('data', (chunk) => (heard += chunk));
  return async (request) => {
    const frame = bytes(request);
    const check = -frame.reduce((sum, byte) => sum + byte) & 0xff;
    heard = '';
    stream.write(
      `:${Buffer.of(...frame, check)
        .toString('hex')
        .toUpperCase()}\r\n`,
    );
    await until(() => heard.endsWith('\r\n'));
    return heard.slice(1, -4).toLowerCase();
  };
}

describeWith(['socat'], 'the site that was stored with every node', function () {
  this.timeout(120_000);
  let red, site, close;
  let asked = 0;
  /** Gives the answer to an input, or its error. */
  const ask = (id, msg = {}) => {
    const tag = ++asked;
    const answer = () => [`${id}-out`, 'errors'].flatMap(red.received).find((each) => each.tag === tag);
    return red.send(id, { ...msg, tag }).then(() => until(answer));
  };
  const hex = (text) => text.replaceAll(' ', '');

  before(async () => {
    ({ close } = await shared(async () => {
      const userDir = tempDir();
      cpSync(STORED, userDir, { recursive: true });
      site = await serveSite([1, 500, 1, 0, 90, 0, 5, 1]);
      red = await watchNodeRed(flow, { userDir, env: site.env, settings: { contextStorage } });
    }));
  });
  after(() => close?.());

  it('starts without a warning', async () => {
    for (const id of ['house', 'panel', 'bay', 'relay', 'scada', 'dingo', 'barrier']) {
      await red.first(`${id}-out`, ({ event }) => event === 'online');
    }
    // The site's own client may dial before its server listens.
    assert.deepEqual(
      red.complaints().filter((line) => !/client:scada.*ECONNREFUSED/.test(line)),
      [],
    );
  });

  it('polls a list of units, and repeats what lies within its deadband only as a heartbeat', async () => {
    const polls = () => red.received('house-out').filter(({ topic, quality }) => quality && topic === 'house/garage');
    const from = polls().length;
    await until(() => polls().length >= from + 2);
    // The ripple changes with each poll, which is every 250 ms.
    assert.ok(polls().at(-1).timestamp - polls().at(-2).timestamp > 500);
    for (const { unitId, payload } of polls()) assert.deepEqual([unitId, payload.voltage], [2, 229.5]);
  });

  it('writes plain values to the points that are named for them', async () => {
    const write = async (id, payload, more = {}) => {
      const reply = await ask(id, { action: 'write', payload, ...more });
      assert.deepEqual([reply.error, reply.answered, reply.action], [undefined, 'write', undefined], id);
      return reply.payload;
    };
    assert.deepEqual(await write('house', 20, { unitId: 'garage' }), { limit: 20 });
    assert.deepEqual(await write('panel', 1), { brightness: 1 });
    assert.deepEqual(await write('bay', true), { breaker: true });
    await write('barrier', true);
    await red.first('barrier-out', ({ event, payload }) => event === 'output' && payload.name === 'output2');
    assert.equal((await write('dingo', 0.2)).limit, 0.2);
    // The relay takes this only behind its password.
    assert.deepEqual(await write('relay', 2), { activeGroup: 2 });
    assert.deepEqual((await ask('house', { payload: 25, unitId: 'kitchen' })).payload, { limit: 25 });
  });

  it('reads register maps by their stored answers', async () => {
    const valuesOf = async (id) => ask(id).then(({ payload, units }) => [payload, units]);
    assert.deepEqual(await valuesOf('counter'), [
      { voltage: 230.5, hours: 10_000 },
      { voltage: 'V', hours: 'Std' },
    ]);
    assert.deepEqual(await valuesOf('sensor'), [
      { outdoor: -5, pressure: 12.5 },
      { outdoor: '°C', pressure: 'bar' },
    ]);
    const { model } = (await ask('counter', { action: 'describe' })).payload;
    const { writable, max } = (await ask('sensor', { action: 'describe' })).payload.points.pressure;
    assert.deepEqual([model, writable, max], ['hour-counter', true, 16]);
    assert.deepEqual((await ask('flex', { payload: { fc: 4, unitid: 6, address: 0, quantity: 1 } })).payload, [2305]);
  });

  it('speaks to a device with quirks, hangs up when idle, and keeps to its list of hosts', async () => {
    assert.deepEqual((await ask('inverter')).payload, { power: 123.4 });
    await until(() => site.inverter.sockets.size === 0);
    assert.deepEqual((await ask('inverter', { host: '127.0.0.1', port: site.inverter.port })).payload, {
      power: 123.4,
    });
    assert.equal((await ask('inverter', { host: 'localhost', port: site.inverter.port })).error.code, 'BAD_INPUT');
  });

  it('restores its backup, with the controller off while its settings change', async () => {
    assert.deepEqual((await ask('boiler')).payload, { temperature: 70.5, stage: 1, rating: 150 });
    const { payload } = await ask('boiler', { action: 'restore', payload: backup, confirm: true });
    assert.deepEqual(payload.byHand, { tripLevel: { from: 90, to: 95 } });
    assert.ok(payload.skipped.includes('nightSetback'));
    await ask('boiler', { action: 'write', payload: { pump: true } });
    const writes = site.boilerWrites.map(([address, word]) => `${address}=${word}`);
    assert.deepEqual(writes, ['3=30', '0=0', '1=655', '2=2', '0=1', '5=256']);
  });

  it('reads a balanced station through its profile', async () => {
    const { payload, quality, units } = await ask('bay', {
      action: 'read',
      points: ['current', 'load', 'frequency', 'energy'],
    });
    assert.deepEqual(payload, { current: 12.5, load: 0.5, frequency: null, energy: 1042 });
    assert.deepEqual([quality.frequency, units.load], ['outOfRange', undefined]);
    assert.equal((await red.first('bay-out', ({ asdu }) => asdu)).asdu.commonAddress, 3);
  });

  it('serves IEC 104 by the layout that the editor made, and forwards a command', async () => {
    await red.first('scada-out', ({ payload }) => payload?.[1001] === 229.5);
    await red.first('scada-out', ({ payload }) => payload?.[2001] === 229.5);
    const { driftMs } = (await red.first('station-out', ({ event }) => event === 'clockSync')).payload;
    assert.ok(Math.abs(driftMs) < 600_000, 'Both ends have the same time zone');
    const { payload } = await ask('scada', { action: 'command', payload: { address: 2501, type: 50, value: 32 } });
    assert.equal(payload.confirmed, true);
    assert.equal((await ask('house', { action: 'read', unitId: 'garage' })).payload.limit, 32);
  });

  it('serves Modbus on a serial port that echoes', async () => {
    const port = new SerialPort({ path: site.cable.far, baudRate: 19_200 });
    cleanUp(() => new Promise((resolve) => port.close(resolve)));
    const request = asciiMaster(port.on('data', (chunk) => port.write(chunk)));
    await red.first('plc', ({ topic }) => topic === 'house/kitchen');
    await red.after(() => red.send('plc', { payload: { shiftStart: Date.UTC(2026, 0, 15, 3, 30) } }), 'plc');
    // 229.5 V and trusted, nothing and not trusted, the constant, and 8:30 on the 15th of January 2026.
    assert.equal(await request('11 03 0000 0008'), hex('11 03 10 08f7 0000 0000 0001 0070 081e 0f01 07ea'));
    assert.equal(await request('11 06 0008 0007'), hex('11 06 0008 0007'));
    assert.equal(await request('11 06 0009 0007'), hex('11 86 02'));
    assert.equal(await request('11 03 0008 0001'), hex('11 03 02 0007'));
  });

  it('bridges one client to the listed units, and shows its frames', async () => {
    const open = () => {
      const socket = connect(site.env.BRIDGE_PORT, '127.0.0.1').on('error', () => undefined);
      cleanUp(() => socket.destroy());
      return socket;
    };
    const request = asciiMaster(open());
    assert.equal(await request('06 04 0000 0001'), hex('06 04 02 0901'));
    assert.equal(await request('07 06 0001 0009'), hex('07 06 0001 0009'));
    await red.first('monitor-out', ({ payload }) => payload.direction === 'rx');
    await once(open().resume(), 'close');
    await red.first('bridge-out', ({ event }) => event === 'clientRefused');
  });

  it('ends the day that its counters had begun', async () => {
    const reading = (hour, energy, water) => ({
      topic: 'workshop',
      timestamp: Date.UTC(2026, 0, 15, hour),
      payload: { energy, water, pulses: hour },
      quality: { energy: 'good', water: 'good', pulses: 'good' },
      units: { energy: 'kWh', water: 'm³' },
    });
    // The day began at 19:00 UTC with 1000 kWh and 990 m³. The first reading here is beyond maxPerHour.
    await red.send('consumption', reading(16, 1418, 11));
    await red.send('consumption', reading(19, 1024.5, 14));
    const { from, to, payload, quality } = await red.first('consumption-out');
    assert.deepEqual([from, to], [Date.UTC(2026, 0, 14, 19), Date.UTC(2026, 0, 15, 19)]);
    assert.deepEqual(payload, { energy: 24.5, water: 24 });
    assert.deepEqual(quality, { energy: 'good', water: 'good' });
  });

  it('goes on from each named cursor, and adds to its CSV file only what that lacks', async () => {
    site.clock.setSystemTime(STORED_AT + 180_000);
    const download = (id) => ask(id, { action: 'readArchive', payload: { cursorName: 'nightly' } });
    const secondsOf = ({ payload }) => payload.map(({ timestamp }) => (timestamp - STORED_AT) / 1000);
    assert.deepEqual(secondsOf(await download('gas')), [60, 60, 120, 120, 180, 180]);
    // Its log has only the record that the cursor names.
    const log = await download('barrier');
    assert.deepEqual([log.payload, log.complete, log.confirmed], [[], true, 0]);

    // The file has three records that were never confirmed.
    const batch = await download('recorder');
    assert.deepEqual([batch.repeated, secondsOf(batch)[0]], [true, 10]);
    await ask('csv', batch);
    const [before, now] = [STORED, red.userDir].map((folder) => readFileSync(join(folder, 'recorder.csv'), 'utf8'));
    assert.ok(now.startsWith(before));
    const rows = now.split('\r\n').slice(1, -1);
    for (const row of rows) assert.match(row, /^[^,]+,[\d.]+,°C,good$/);
    assert.deepEqual(
      rows.map((row) => Date.parse(row.split(',')[0]) - STORED_AT),
      Array.from({ length: 25 }, (_, index) => (index - 6) * 10_000),
    );

    // This meter takes time to fetch a block.
    const ticking = setInterval(() => site.clock.tick(10), 10);
    cleanUp(() => clearInterval(ticking));
    assert.deepEqual(secondsOf(await download('ph')), [60, 120, 180]);
  });
});
