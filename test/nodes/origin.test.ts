import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateModbus } from '../../lib/protocols/modbus/server/server';
import { cameFrom, resendAll, spellOf, watchOrigins } from '../../nodes/common/origin';
import { deploy } from '../support/flow';
import { deviceOptions } from '../support/modbus';
import { cleanUp, until } from '../support/scope';
import { serve } from '../support/wire';

const STILL = 'format: 1\nid: still\nmodbus: {points: {level: {table: input, address: 0, simulate: 7}}}';

function watch() {
  const ended = [];
  cleanUp(watchOrigins((spell) => ended.push(spell)));
  return ended;
}

const still = (properties) =>
  deploy([
    { id: 'line', type: 'field-connection', transport: 'simulated' },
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
