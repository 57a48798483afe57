import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { deploy } from '../support/flow';
import { deviceOptions } from '../support/modbus';
import { until } from '../support/scope';
import { freePort, listen, serve } from '../support/wire';

const BOILER = `
format: 1
id: boiler
modbus:
  points:
    temperature: {table: input, address: 0, type: int16, scale: 0.1, unit: °C, simulate: 21.5}
    setpoint: {table: holding, address: 10, type: float32, writable: true, min: 5, max: 90, simulate: 60}
    serial: {table: holding, address: 30, type: string, length: 8, poll: false, simulate: B-17}
`;

async function boiler(
  properties = {},
  connection = { transport: 'simulated' },
  profile = { source: 'text', text: BOILER },
) {
  const flow = await deploy([
    { id: 'line', type: 'field-connection', ...connection },
    { id: 'profile', type: 'device-profile', ...profile },
    { id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 0, ...properties },
  ]);
  return { ...flow.device, unload: flow.unload };
}

const plc = () => simulateModbus(deviceOptions(builtinProfile('reference-plc'), { framing: 'tcp' }));
const plcAt = (port, properties) =>
  boiler(properties, { transport: 'tcp', host: '127.0.0.1', port }, { model: 'reference-plc' });
const eventNames = (device) => device.events.map(({ event }) => event);

describe('modbus-device', () => {
  it('polls named values with quality and units, and says once that it is online', async () => {
    const device = await boiler({ interval: '0x10', unitId: '', timeout: '' });
    await until(() => device.data.length >= 3);
    const { _msgid, timestamp, ...msg } = JSON.parse(JSON.stringify(device.data[0]));
    assert.deepEqual(msg, {
      topic: 'boiler/1',
      payload: { temperature: 21.5, setpoint: 60 },
      quality: { temperature: 'good', setpoint: 'good' },
      units: { temperature: '°C' },
      simulated: true,
    });
    assert.ok(_msgid && Math.abs(timestamp - Date.now()) < 60_000);
    assert.deepEqual(eventNames(device), ['online']);
    assert.equal(device.statuses().at(-1).text, 'status.online');
  });

  it('answers a read on the same message, whatever its payload', async () => {
    const device = await boiler({ name: 'boiler' });
    const req = { socket: {} };
    const answer = await device.ask({ payload: { setpoint: 5 }, topic: 'mine', req, card: 7, points: ['serial'] });
    assert.deepEqual([answer.payload, answer.topic, answer.card], [{ serial: 'B-17' }, 'mine', 7]);
    assert.equal(answer.req, req);
    assert.equal((await device.ask()).topic, 'boiler');
    assert.equal(device.endings.length, 2);
  });

  it('sends one message for each point', async () => {
    const device = await boiler({ name: 'boiler', output: 'points' });
    await device.ask({ card: 7 });
    await until(() => device.data.length === 2);
    assert.deepEqual(
      device.data.map(({ topic, point, payload, quality, unit, card }) => [topic, point, payload, quality, unit, card]),
      [
        ['boiler/temperature', 'temperature', 21.5, 'good', '°C', 7],
        ['boiler/setpoint', 'setpoint', 60, 'good', undefined, 7],
      ],
    );
  });

  it('polls only changes when asked to', async () => {
    const device = await boiler({ interval: 5, onChange: true });
    await until(() => device.data.length === 1);
    const reply = await device.ask({ action: 'write', payload: { setpoint: 70 } });
    assert.deepEqual([reply.payload, device.replies.length], [{ setpoint: 70 }, 1]);
    await until(() => device.data.length === 2);
    assert.deepEqual([device.data[1].payload, device.data[1].units], [{ setpoint: 70 }, {}]);
  });

  for (const [msg, message] of [
    [{ action: 'wirte' }, /no action "wirte". Did you mean "write"/],
    [{ action: 'constructor' }, /no action/],
    [{ points: ['temp'] }, /no point "temp"/],
    [{ action: 'write', payload: { setpoint: 91 } }, /from 5 up to 90/],
    [{ action: 'write', payload: 5 }, /must be an object/],
    [{ action: 'request', payload: { function: 3, data: [256] } }, /data\[0\]/],
    [{ unitId: 256 }, /msg.unitId/],
  ]) {
    it(`hands ${JSON.stringify(msg)} to a Catch node as BAD_INPUT`, async () => {
      const device = await boiler();
      await assert.rejects(device.ask(msg), { code: 'BAD_INPUT', message });
      assert.match((await until(() => device.errors[0])).error.message, message);
    });
  }

  it('restarts a device only with msg.confirm', async () => {
    const device = await boiler({}, { transport: 'simulated' }, { model: 'reference-plc' });
    await assert.rejects(device.ask({ action: 'restart', confirm: 'true' }), {
      code: 'BAD_INPUT',
      message: /msg.confirm/,
    });
    assert.deepEqual((await device.ask({ action: 'restart', confirm: true })).payload, { restart: true });
  });

  it('makes raw requests without a profile', async () => {
    const device = await boiler({ profile: '', interval: 10 });
    await device.ask({ action: 'request', payload: { function: 6, data: '0001 0003' } });
    const reply = await device.ask({ action: 'request', payload: { function: '3', data: [0, 1, 0, 1] } });
    assert.deepEqual(reply.payload, { function: 3, data: Buffer.of(2, 0, 3) });
    await assert.rejects(device.ask(), /needs a profile/);
  });

  it('files another unit’s values under that unit’s topic', async () => {
    const { port } = await serve(plc());
    assert.equal((await (await plcAt(port)).ask({ unitId: 255 })).topic, 'reference-plc/255');
  });

  it('asks another unit for one input, without going offline when that one is silent', async () => {
    const device = await boiler({ timeout: 20 });
    await device.ask();
    await assert.rejects(device.ask({ unitId: 9 }), { code: 'TIMEOUT', message: /unit 9/ });
    assert.deepEqual(eventNames(device), ['online']);
  });

  for (const [title, args, message] of [
    ['a faulty profile', [{}, undefined, { source: 'text', text: 'format: 1' }], /needs the field "id"/],
    ['an unknown model', [{}, undefined, { model: 'reference-pcl' }], /Did you mean "reference-plc"/],
    ['a faulty connection', [{}, { baudRate: 'fast' }], /baudRate must be/],
    ['no connection', [{ connection: 'gone' }], /has no field-connection/],
    ['an unknown point', [{ points: ['nope'] }], /no point "nope"/],
  ]) {
    it(`shows ${title} in its status and in each input’s error`, async () => {
      const device = await boiler(...args);
      assert.equal(device.statuses().at(-1).text, 'status.misconfigured');
      await assert.rejects(device.ask(), { code: 'BAD_INPUT', message });
    });
  }

  it('says offline once for a refused socket, and recovers by itself each time', async () => {
    const port = await freePort();
    const device = await plcAt(port, { interval: 10 });
    await assert.rejects(device.ask(), { code: 'OFFLINE', message: /ECONNREFUSED/ });
    const server = await serve(plc(), port);
    await until(() => device.data.length > 0);
    await server.close();
    await until(() => device.events.length === 3);
    await serve(plc(), port);
    await until(() => device.events.length === 4);
    assert.deepEqual(eventNames(device), ['offline', 'online', 'offline', 'online']);
    assert.equal(device.events[0].payload.code, 'OFFLINE');
    assert.equal(device.data[0].simulated, undefined);
  });

  it('loses no reading to a device that closes its socket after each answer', async () => {
    const factory = plc();
    const { port } = await listen((socket) => {
      const server = factory((frame) => socket.end(frame));
      socket.on('data', (chunk) => socket.writable && server.receive(chunk));
    });
    const device = await plcAt(port, { interval: 10, retries: 0 });
    await until(() => device.data.length >= 10);
    assert.deepEqual(eventNames(device), ['online']);
  });

  it('ends each input once: past the queue limit with QUEUE_FULL, and on closing with CLOSED', async () => {
    const { port } = await listen(() => undefined);
    const device = await boiler({ timeout: 60_000 }, { transport: 'tcp', host: '127.0.0.1', port, queueLimit: 3 });
    for (let count = 0; count < 5; count++) device.node.receive({});
    await until(() => device.endings.length > 0);
    await device.unload();
    const codes = device.endings.map(({ error }) => error.code);
    assert.equal(codes.length, 5);
    assert.deepEqual([...new Set(codes)], ['QUEUE_FULL', 'CLOSED']);
  });
});
