// The examples and the demo of release 0.1.0, as users have deployed them, all in one Node-RED.
// Expected values are those of that release's manual and profiles.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { closeBrowser, newPage } from './editor/browser';
import demo from './fixtures/demo-0.1.0/flows.json';
import { plainBroker } from './support/brokers';
import { DASHBOARD } from './support/demo';
import { readReleasedExample } from './support/examples';
import { redeploy } from './support/node-red';
import { describeWith } from './support/programs';
import { shared } from './support/scope';
import { inject } from './support/tap';
import { watchNodeRed } from './support/watch';

const EXAMPLES = readdirSync(join(__dirname, 'fixtures', 'examples-0.1.0'));
const needsBroker = (name) => name.startsWith('MQTT');
const isAtRest = ({ event, payload }) => event === 'state' && ['idle', 'off'].includes(payload.state);
const assertWithin = (value, min, max) => assert.ok(value >= min && value <= max, `${value} is not in ${min}…${max}`);

describe('the flows of release 0.1.0', function () {
  this.timeout(120_000);
  let red, close;
  const click = (button, id, matches?) => red.after(() => inject(red.url, button), id, matches);
  const replyTo = async (button, id) => (await click(button, id)).payload;

  before(async () => {
    const examples = EXAMPLES.filter((name) => !needsBroker(name)).flatMap((name) => readReleasedExample(name, 0));
    const options = { modules: [DASHBOARD], settings: { nodesExcludes: [] } };
    ({ value: red, close } = await shared(() => watchNodeRed([...examples, ...demo], options)));
  });
  after(() => close?.());
  afterEach(() => {
    const caught = [...EXAMPLES.flatMap((name) => readReleasedExample(name, 0)), ...demo]
      .filter(({ type, scope }) => type === 'catch' && !scope)
      .flatMap(({ wires }) => red.received(wires[0].at(-1)).filter(({ error }) => error));
    assert.deepEqual([...caught, ...red.complaints()], []);
  });

  it('read, write and identify a Modbus device', async () => {
    const { topic, payload, units, quality } = await red.first('fl-modbus-values');
    assert.deepEqual([topic, units.cpuTemperature, quality.cpuTemperature], ['plc', '°C', 'good']);
    assertWithin(payload.cpuTemperature, 38, 46);
    for (const [button, values] of [
      ['fl-modbus-in0', { digitalOutput1: true, analogOutput1: 7.5 }],
      ['fl-modbus-in1', { digitalOutput1: false, analogOutput1: 0 }],
    ]) {
      assert.deepEqual(await replyTo(button, 'fl-modbus-replies'), values);
      const isRead = ({ payload }) => Object.keys(values).every((name) => payload[name] === values[name]);
      await red.after(() => undefined, 'fl-modbus-values', isRead);
    }
    const identity = { hardwareVersion: 3, softwareVersion: 11, yearMade: 2021 };
    assert.deepEqual(await replyTo('fl-modbus-in2', 'fl-modbus-replies'), identity);
  });

  it('read, dim, back up and identify an Electropribor meter', async () => {
    const { payload, units } = await red.first('fl-electropribor-values');
    assertWithin(payload.value1, 225, 235);
    assert.equal(units.value1, 'V');
    assert.deepEqual(await replyTo('fl-electropribor-in0', 'fl-electropribor-replies'), { brightness: 2 });
    const { model, settings } = await replyTo('fl-electropribor-in1', 'fl-electropribor-replies');
    assert.deepEqual([model, settings.brightness], ['cp8501', 2]);
    assert.equal((await replyTo('fl-electropribor-in2', 'fl-electropribor-replies')).serialNumber, 1207);
  });

  it('read two IEC 101 stations, and switch a breaker', async () => {
    const { payload, units } = await red.first('fl-iec101-voltage', ({ payload }) => 'voltageA' in payload);
    assertWithin(payload.voltageA, 227, 233);
    assert.equal(units.voltageA, 'V');
    for (const [button, state] of [
      ['fl-iec101-in1', 'on'],
      ['fl-iec101-in0', 'off'],
    ]) {
      const isReply = ({ payload }) => payload.value === state;
      await click(button, 'fl-iec101-values', ({ payload }) => payload[2] === state);
      const reply = { address: 2, type: 46, value: state, select: true, confirmed: true, terminated: true };
      assert.deepEqual((await red.first('fl-iec101-replies', isReply)).payload, reply);
    }
    const objects = async (button) => (await replyTo(button, 'fl-iec101-replies')).objects;
    assert.deepEqual([await objects('fl-iec101-in2'), await objects('fl-iec101-in3')], [7, 1]);
  });

  it('scan a line, and show its frames and figures', async () => {
    assert.deepEqual(await replyTo('fl-monitor-scan', 'fl-monitor-found'), [{ unitId: 3, model: 'ls5' }]);
    for (const direction of ['tx', 'rx']) {
      await red.first('fl-monitor-frames', ({ payload }) => payload.direction === direction && /^03/.test(payload.hex));
    }
    const { payload } = await red.after(() => red.send('fl-monitor-monitor', {}), 'fl-monitor-figures');
    assert.ok(['periodMs', 'load', 'bytesSent', 'bytesReceived', 'strayBytes'].every((name) => payload[name] >= 0));
  });

  it('save an archive, and go on from a cursor that was stored', async () => {
    const [csv, cursor] = ['csv', 'cursor'].map((ending) => join(red.userDir, `disk-250m-archive.${ending}`));
    const lines = () => readFileSync(csv, 'utf8').trimEnd().split('\r\n');
    const save = () => click('fl-archive-start', 'fl-archive-gate', ({ reset }) => reset);
    await save();
    // The last row is taken back. That release's cursor is a record's bytes: its time in BCD, its value and its flags.
    const saved = lines();
    const [time, value] = saved.at(-2).split(',');
    const local = new Date(time);
    const fields = [local.getHours(), local.getMinutes(), local.getSeconds(), local.getDate(), local.getMonth() + 1];
    const bcd = [...fields, local.getFullYear() % 100].map((field) => String(field).padStart(2, '0')).join('');
    writeFileSync(cursor, `${bcd}${Buffer.from(Float32Array.of(value).buffer).toString('hex')}30`);
    writeFileSync(csv, `${saved.slice(0, -1).join('\r\n')}\r\n`);
    await save();

    const [head, ...rows] = lines();
    assert.equal(head, 'time,value,unit,quality,relay1,relay2,relay3,relay4');
    assert.ok(rows.length >= Math.max(360, saved.length - 1));
    for (const row of rows) assert.match(row, /^\d{4}-\d\d-\d\dT[\d:.]+Z,[\d.]+,°C,good,false,false,false,false$/);
    const times = rows.map((row) => Date.parse(row.split(',')[0]));
    assert.deepEqual(new Set(times.slice(1).map((each, index) => each - times[index])), new Set([10_000]));
  });

  it('test a card on each breathalyser', async () => {
    const run = async (tab) => {
      const reply = (button) => replyTo(`${tab}-${button}`, `${tab}-replies`);
      await red.first(`${tab}-events`, ({ event }) => event === 'online');
      assert.equal(typeof (await reply('read')).state, 'string');
      const more = await reply('more');
      for (const blow of ['fail', 'pass']) {
        await reply(blow);
        await click(`${tab}-start`, `${tab}-events`, isAtRest);
      }
      assert.deepEqual(
        red.received(`${tab}-results`).map(({ card, topic, payload }) => [card, topic, payload.passed]),
        [false, true].map((passed) => [1042, 'gate 1', passed]),
      );
      await reply('none');
      await reply('start');
      const abandoned = await click(`${tab}-stop`, `${tab}-events`, ({ event }) => event === 'testAbandoned');
      assert.deepEqual([abandoned.card, abandoned.payload.reason], [1042, 'stopped']);
      return more;
    };
    const [limits, log] = await Promise.all(['fl-dingo', 'fl-alcobarrier'].map(run));
    assert.equal(limits.unit, 'mg/L');
    assert.ok(log.every(({ timestamp, kind }) => timestamp && kind) && log.length > 0);
  });

  it('keep a turnstile shut for a failure, and open it once for a pass', async () => {
    const moves = () => red.received('fl-checkpoint-turnstile').map(({ payload }) => [payload.name, payload.on]);
    await inject(red.url, 'fl-checkpoint-fail');
    await click('fl-checkpoint-card2', 'fl-checkpoint-event', isAtRest);
    await inject(red.url, 'fl-checkpoint-pass');
    assert.deepEqual(moves(), []);
    await click('fl-checkpoint-card1', 'fl-checkpoint-turnstile', ({ payload }) => !payload.on);
    assert.deepEqual(moves(), [
      ['output1', true],
      ['output1', false],
    ]);
    const log = readFileSync(join(red.userDir, 'checkpoint.log'), 'utf8').trim().split('\n');
    assert.deepEqual(
      log.map((line) => JSON.parse(line)).map(({ gate, card, outcome }) => [gate, card, outcome]),
      [
        ['gate 1', 2077, 'fail'],
        ['gate 1', 1042, 'pass'],
      ],
    );
  });

  describeWith(['chromium'], 'with a browser', () => {
    after(closeBrowser);

    it('show the demo’s values, and obey its buttons', async () => {
      const page = await newPage({});
      await page.goto(`${red.url}/dashboard/plant`);
      const press = (name) => page.getByRole('button', { name, exact: true }).dispatchEvent('click');
      const shows = (pattern) => page.locator('.nrdb-ui-widget.nrdb-ui-text').filter({ hasText: pattern }).waitFor();
      for (const [button, pattern] of [
        ['Pump on', /Pump\s*running/],
        ['Worker over the limit', /card 2077: fail, [\d.]+ mg\/L/],
        ['Pump off', /Pump\s*stopped/],
        ['Open', /breaker\s*open/],
        ['Close', /breaker\s*closed/],
        ['Leak', /Alarms\s*CH threshold1/],
        ['Silence', /Channel 1\s*CH [\d.]+ %/],
      ]) {
        await press(button);
        await shows(pattern);
      }
      await shows(/Tester\s*idle/);
      const moves = () => red.received('gate-turnstile').map(({ payload }) => payload);
      assert.deepEqual(moves(), ['closed']);
      await red.after(
        () => press('Sober worker'),
        'gate-turnstile',
        ({ payload }) => payload === 'closed',
      );
      assert.deepEqual(moves(), ['closed', 'open', 'closed']);
      await shows(/card 1042: pass, 0 mg\/L/);

      for (const { title, units, min, max } of demo.filter(({ type }) => type === 'ui-gauge')) {
        const gauge = page
          .locator('.nrdb-ui-widget.nrdb-ui-gauge')
          .filter({ hasText: title })
          .filter({ hasText: units });
        assertWithin(Number(await gauge.locator('.nrdb-ui-gauge-value span').textContent()), min + 0.1, max);
      }
      await red.first(
        'boiler-trend',
        ({ point, payload }) => point === 'temperature4' && payload >= 20 && payload <= 25,
      );
    });
  });

  describeWith(['mosquitto'], 'with a broker', () => {
    it('collect a site’s values, and write to it', async () => {
      const { port } = await plainBroker();
      const flow = EXAMPLES.filter(needsBroker).flatMap((name) => readReleasedExample(name, port));
      await redeploy(red.url, flow, 'full');
      const hasOutput = (on) => (msg) => msg.payload['site1/plc']?.values?.digitalOutput1 === on;
      await red.first('fl-collector-devices', hasOutput(false));
      const reply = { id: 1, written: { digitalOutput1: true } };
      assert.deepEqual(await replyTo('fl-collector-write', 'fl-collector-replies'), reply);
      await red.first('fl-collector-devices', hasOutput(true));
    });
  });
});
