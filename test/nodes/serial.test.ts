import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { deploy } from '../support/flow';
import { describeWith, PYTHON, serialPair, start, stop, tempDir } from '../support/programs';
import { bytes, until } from '../support/scope';
import { freePort } from '../support/wire';

async function pymodbus(framing, transport, place) {
  const server = start(PYTHON, [
    join(__dirname, '..', 'support', 'pymodbus_server.py'),
    framing,
    transport,
    String(place),
  ]);
  await until(() => server.output().includes('ready') || server.child.exitCode !== null);
  assert.match(server.output(), /ready/);
  return server;
}

const flowFor = (connection, properties = {}) => [
  { id: 'line', type: 'field-connection', name: 'first', baudRate: 115200, ...connection },
  { id: 'profile', type: 'device-profile', model: 'reference-plc' },
  {
    id: 'device',
    type: 'modbus-device',
    connection: 'line',
    profile: 'profile',
    interval: 0,
    timeout: 5000,
    ...properties,
  },
];

describeWith(['socat', 'pymodbus'], 'modbus-device against pymodbus', () => {
  for (const [framing, transport] of [
    ['rtu', 'serial'],
    ['ascii', 'serial'],
    ['tcp', 'tcp'],
    ['rtu', 'tcp'],
    ['ascii', 'tcp'],
  ]) {
    it(`reads and writes in ${framing} framing over ${transport}`, async () => {
      const pair = transport === 'serial' ? await serialPair() : undefined;
      const port = await freePort();
      await pymodbus(framing, transport, pair?.far ?? port);
      const flow = flowFor({ transport, path: pair?.near, host: '127.0.0.1', port }, { framing });
      const { device, raw } = await deploy([...flow, { ...flow[2], id: 'raw', profile: '' }]);
      const request = async (code, data) =>
        (await raw.ask({ action: 'request', payload: { function: code, data } })).payload.data;

      await device.ask({
        action: 'write',
        payload: { analogOutput1: 7.63, digitalOutput1: true, userValue1: 1, userValue2: 2 },
      });
      await device.ask({ action: 'write', payload: { parity: 'even' }, confirm: true });
      assert.deepEqual((await device.ask()).payload, {
        cpuTemperature: -31.5,
        analogInput1: 5,
        running: true,
        firstCycleDone: false,
        digitalInput1: true,
        digitalOutput1: true,
        analogOutput1: 7.63,
      });
      assert.deepEqual(await request(3, '00C8 0002'), bytes('04 28F6 40F4'));
      assert.deepEqual(await request(3, '0015 0001'), bytes('02 0063'));
      assert.deepEqual(await request(15, '0013 000A 02 CD01'), bytes('0013 000A'));
      assert.deepEqual(await request(1, '0013 000A'), bytes('02 CD01'));
      assert.equal((await request(7, '')).length, 1);
      assert.deepEqual(await request(8, '0000 A537'), bytes('0000 A537'));
      assert.deepEqual((await device.ask({ action: 'echo' })).payload, { answered: true });
      assert.equal((await device.ask({ action: 'readCounters' })).payload.busErrors, 0);
      assert.equal((await request(17, '')).at(-1), 0xff);
      assert.deepEqual(await request(22, '03E8 00F2 0025'), bytes('03E8 00F2 0025'));
      assert.deepEqual(await request(23, '03E8 0002 03E9 0001 02 00FF'), bytes('04 0005 00FF'));
      await assert.rejects(request(3, '7000 0001'), {
        code: 'EXCEPTION',
        message: /exception 2: illegal data address/,
      });
      assert.deepEqual((await raw.ask({ action: 'identify' })).payload, {
        vendorName: 'Riptide',
        productCode: 'PM',
        revision: '3.0',
      });
      assert.deepEqual((await device.ask({ action: 'identify' })).payload, {
        hardwareVersion: 3,
        softwareVersion: 11,
        yearMade: 2021,
      });
    });
  }

  it('recovers from a port that is absent at start, and from one unplugged and put back', async () => {
    const folder = tempDir();
    const { device } = await deploy(flowFor({ path: join(folder, 'near') }, { interval: 20, timeout: 300 }));
    await until(() => device.events.length === 1);
    assert.match(device.events[0].payload.message, /Cannot open serial port .*plugged in/);
    for (let round = 0; round < 2; round++) {
      const pair = await serialPair(folder);
      const server = await pymodbus('rtu', 'serial', pair.far);
      await until(() => device.events.at(-1).event === 'online');
      await pair.unplug();
      await stop(server.child);
      await until(() => device.events.at(-1).event === 'offline');
    }
    assert.equal(device.logged().length, 3);
  });

  it('never finds its port locked after a redeploy', async () => {
    const pair = await serialPair();
    await pymodbus('rtu', 'serial', pair.far);
    for (let round = 0; round < 12; round++) {
      const { device, unload } = await deploy(flowFor({ path: pair.near }));
      if (round % 3 === 2) assert.equal((await device.ask({ points: ['yearMade'] })).payload.yearMade, 2021);
      await unload();
    }
  });

  it('is not kept from its port by a connection that no node uses, nor by 1.5 stop bits', async () => {
    const pair = await serialPair();
    await pymodbus('rtu', 'serial', pair.far);
    const flow = flowFor({ path: pair.near, stopBits: 1.5 });
    const { device } = await deploy([{ ...flow[0], id: 'leftover' }, ...flow]);
    assert.equal((await device.ask({ points: ['yearMade'] })).payload.yearMade, 2021);
  });

  it('leaves the settings of a port that another program has locked alone', async () => {
    const pair = await serialPair();
    const hold =
      'import serial, sys, time; port = serial.Serial(sys.argv[1], 1200, stopbits=2, exclusive=True); print("ready", flush=True); time.sleep(60)';
    const holder = start(PYTHON, ['-c', hold, pair.near]);
    await until(() => holder.output().includes('ready'));
    const settings = () => execFileSync('stty', ['-g', '-F', pair.near], { encoding: 'utf8' });
    const before = settings();
    const { device } = await deploy(flowFor({ path: pair.near }));
    await assert.rejects(device.ask(), { code: 'OFFLINE', message: /The port is in use/ });
    assert.equal(settings(), before);
  });

  it('names the connection that holds a port already', async () => {
    const pair = await serialPair();
    const flow = flowFor({ path: pair.near });
    const { device, other } = await deploy([
      ...flow,
      { ...flow[0], id: 'line2', name: 'second' },
      { ...flow[2], id: 'other', connection: 'line2' },
    ]);
    const { payload } = await until(() => other.events[0] ?? device.events[0]);
    assert.match(payload.message, /already used by the connection "(first|second)"/);
  });
});
