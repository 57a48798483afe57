import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { cameFrom, resendAll, spellOf, watchOrigins } from '../../nodes/common/origin';
import { deploy } from '../support/flow';
import { deviceOptions } from '../support/modbus';
import { cleanUp, until } from '../support/scope';
import { listen, serve } from '../support/wire';

const STILL = 'format: 1\nid: still\nmodbus: {points: {level: {table: input, address: 0, simulate: 7}}}';

function watch() {
  const ended = [];
  cleanUp(watchOrigins((spell) => ended.push(spell)));
  return ended;
}

const still = (properties, connection = { transport: 'simulated' }) =>
  deploy([
    { id: 'line', type: 'field-connection', ...connection },
    { id: 'profile', type: 'device-profile', source: 'text', text: STILL },
    { id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', ...properties },
  ]);

describe('the origin of a reading', () => {
  it('is not marked while nothing watches', async () => {
    const { device } = await still({ interval: 0 });
    assert.equal('_origin' in (await device.ask()), false);
  });

  it('survives JSON, and ends when its node stops', async () => {
    const ended = watch();
    const { device, unload } = await still({ interval: 0, output: 'points' });
    const msg = JSON.parse(JSON.stringify(await device.ask()));
    const spell = spellOf(msg);
    assert.deepEqual([spell.ended, cameFrom(msg, 'device'), cameFrom(msg, 'dev')], [false, true, false]);
    await unload();
    assert.deepEqual([ended, spellOf(msg)], [[spell], { device: spell.device, ended: true }]);
    assert.equal(spellOf({ _origin: 'ffffffffff 1 device still/1' }), undefined);
  });

  it('ends when the device goes away', async () => {
    const ended = watch();
    const server = await serve(simulateModbus(deviceOptions(builtinProfile('reference-plc'), { framing: 'tcp' })));
    const { device } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: server.port },
      { id: 'profile', type: 'device-profile', model: 'reference-plc' },
      { id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 20 },
    ]);
    const first = await until(() => device.data[0]);
    await server.close();
    await until(() => ended.length > 0);
    assert.equal(spellOf(first).ended, true);
  });

  it('ends at a pause, after which a device with onChange sends all again', async () => {
    watch();
    const { device } = await still({ interval: 20, onChange: true });
    const first = await until(() => device.data[0]);
    await device.ask({ action: 'pause' });
    assert.equal(spellOf(first).ended, true);
    await device.ask({ action: 'resume' });
    assert.equal(spellOf(await until(() => device.data[1])).ended, false);
  });

  it('ends when an input’s read is refused, where no poll would tell', async () => {
    watch();
    let refuses = false;
    const { port } = await listen((socket) =>
      socket.on('data', (request) => {
        const pdu = refuses ? [0x84, 4] : [4, 2, 0, 7];
        socket.write(Buffer.of(...request.subarray(0, 5), pdu.length + 1, request[6], ...pdu));
      }),
    );
    const { device } = await still({ interval: 0 }, { transport: 'tcp', host: '127.0.0.1', port });
    const readings = [await device.ask(), await device.ask({ unitId: 2 })];
    refuses = true;
    await assert.rejects(device.ask({ unitId: 2 }), { code: 'EXCEPTION' });
    assert.deepEqual(
      readings.map((msg) => spellOf(msg).ended),
      [false, true],
    );
    await assert.rejects(device.ask(), { code: 'EXCEPTION' });
    assert.equal(spellOf(readings[0]).ended, true);
  });

  it('has a slow device with onChange send all its values again', async () => {
    const { device } = await still({ interval: 3_600_000, onChange: true });
    await until(() => device.data.length === 1);
    resendAll();
    assert.deepEqual((await until(() => device.data[1])).payload, { level: 7 });
  });

  it('has an IEC 104 station interrogated again', async () => {
    watch();
    const { rtu } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'rtu', type: 'field-iec104-client', connection: 'line', points: ['2'], onChange: true, interval: 0 },
    ]);
    await until(() => rtu.data.length === 1);
    resendAll();
    const again = await until(() => rtu.data[1]);
    assert.deepEqual([again.payload, cameFrom(again, 'rtu')], [{ 2: 'on' }, true]);
  });
});
