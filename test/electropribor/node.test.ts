import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { deploy } from '../support/flow';
import { until } from '../support/scope';
import { listen, serve } from '../support/wire';

const SIMULATED = { id: 'line', type: 'field-connection', transport: 'simulated' };
const overTcp = (port) => ({ ...SIMULATED, transport: 'tcp', host: '127.0.0.1', port });
const meter = (id, properties) => ({
  id,
  type: 'electropribor-device',
  connection: 'line',
  interval: 0,
  ...properties,
});
const profile = (properties) => ({ id: 'profile', type: 'device-profile', model: 'cp8501', ...properties });
const eventNames = (device) => device.events.map(({ event }) => event);

describe('electropribor-device', () => {
  it('polls a CP8501 at address 1 when it is given nothing but a connection', async () => {
    const { one } = await deploy([SIMULATED, meter('one', { interval: '', profile: '', address: '' })]);
    const { topic, payload, quality, units, simulated } = await until(() => one.data[0]);
    assert.deepEqual([topic, quality, units, simulated], ['cp8501/1', { value1: 'good' }, { value1: 'V' }, true]);
    assert.ok(payload.value1 >= 225 && payload.value1 <= 235);
    assert.deepEqual(eventNames(one), ['online']);
  });

  it('has the point names and units of a Modbus meter on the same line', async () => {
    const { own, modbus } = await deploy([
      SIMULATED,
      profile({ settings: { parameters: 3 } }),
      meter('own', { profile: 'profile', address: '0x100' }),
      meter('modbus', { profile: 'profile', type: 'modbus-device' }),
    ]);
    const [a, b] = await Promise.all([own.ask({ card: 7 }), modbus.ask()]);
    assert.deepEqual(a.units, { value1: 'V', value2: 'V', value3: 'V' });
    assert.deepEqual([a.units, a.quality, a.card], [b.units, b.quality, 7]);
    const points = ['fullScale3', 'unit3', 'decimalPoint3', 'brightness', 'serialNumber', 'yearMade', 'info'];
    assert.deepEqual((await own.ask({ points })).payload, (await modbus.ask({ points })).payload);
  });

  it('reaches another meter, or all of them, with msg.address', async () => {
    const { one, two } = await deploy([SIMULATED, meter('one'), meter('two', { address: 2 })]);
    const brightness = async (node) => (await node.ask({ points: ['brightness'] })).payload.brightness;
    await one.ask({ action: 'write', address: '2', payload: { brightness: 1 } });
    assert.deepEqual([await brightness(one), await brightness(two)], [0, 1]);
    await one.ask({ action: 'write', address: 0xffff, payload: { brightness: 2 } });
    assert.deepEqual([await brightness(one), await brightness(two)], [2, 2]);
    assert.equal(one.replies.length, 2);
    await assert.rejects(one.ask({ address: 'Main street' }), { code: 'BAD_INPUT', message: /msg.address/ });
  });

  it('names the meter that msg.address reached in the topic', async () => {
    const { one } = await deploy([SIMULATED, meter('one'), meter('two', { address: 2 })]);
    assert.equal((await one.ask({ address: '2' })).topic, 'cp8501/2');
    assert.equal((await one.ask({ action: 'identify', address: 2 })).topic, 'cp8501/2');
    assert.equal((await one.ask()).topic, 'cp8501/1');
  });

  it('goes offline once behind a serial server, and comes back', async () => {
    const factory = simulateElectropribor({ profile: builtinProfile('cp8501'), address: 1 });
    const { device } = factory(() => undefined);
    const { port } = await serve(factory);
    device.address = 2;
    const { one } = await deploy([overTcp(port), meter('one', { interval: 20, timeout: 100, retries: 0 })]);
    await until(() => one.events.length > 0);
    assert.deepEqual([one.events[0].payload.code, one.data.length], ['TIMEOUT', 0]);
    device.address = 1;
    assert.equal((await until(() => one.data[0])).simulated, undefined);
    assert.deepEqual(eventNames(one).slice(0, 2), ['offline', 'online']);
  });

  it('ends a waiting input with CLOSED', async () => {
    let heard = false;
    const { port } = await listen((socket) => socket.on('data', () => (heard = true)));
    const { one, unload } = await deploy([overTcp(port), meter('one', { timeout: 60_000 })]);
    one.node.receive({ action: 'identify' });
    await until(() => heard);
    await unload();
    assert.deepEqual(
      one.endings.map(({ error }) => error.code),
      ['CLOSED'],
    );
  });

  it('names a wrong address and a profile of another protocol', async () => {
    const { far, plc } = await deploy([
      SIMULATED,
      profile({ model: 'reference-plc' }),
      meter('far', { address: 65_536 }),
      meter('plc', { profile: 'profile' }),
    ]);
    await assert.rejects(far.ask(), { code: 'BAD_INPUT', message: /address must be/ });
    await assert.rejects(plc.ask(), { code: 'BAD_INPUT', message: /no Electropribor points/ });
  });
});
