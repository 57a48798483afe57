import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { Channel } from '../../lib/line/channel';
import { formDevice } from '../../nodes/iec101-slave-poll/form-device';
import { deploy } from '../support/flow';
import { deviceOptions } from '../support/modbus';
import { until } from '../support/scope';
import { listen, serve, settle } from '../support/wire';
import { iecRig } from './rig';

const SIMULATED = { id: 'line', type: 'field-connection', transport: 'simulated' };
const tcp = (port) => ({ id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port });
const station = (properties = {}) => ({ id: 'rtu', type: 'iec101-slave-poll', connection: 'line', ...properties });
const builtin = (model) => ({ id: `${model} profile`, type: 'device-profile', source: 'builtin', model });

describe('the iec101-slave-poll node', () => {
  it('works with nothing set but its connection', async () => {
    const { rtu } = await deploy([SIMULATED, station()]);
    const msg = await until(() => rtu.data.find(({ asdu }) => asdu.type === 3));
    assert.deepEqual([msg.topic, msg.payload, msg.simulated, msg.asdu.cause], ['iec101/1', { 2: 'on' }, true, 20]);
    assert.deepEqual(JSON.parse(JSON.stringify(msg)), msg);
    assert.equal(rtu.events[0].event, 'online');
  });

  it('answers a read on output 1 and a command on output 2, each in the input message', async () => {
    const { rtu } = await deploy([SIMULATED, station({ interval: '0', linkAddress: '0x10', output: 'points' })]);
    const reply = await rtu.ask({ action: 'command', payload: { address: 11, type: 49, value: -1 }, mine: 1 });
    assert.deepEqual([rtu.replies[0], reply.mine, reply.payload.terminated], [reply, 1, true]);
    const answer = await rtu.ask({ points: [11], mine: 2 });
    assert.deepEqual([answer.topic, answer.payload, answer.mine], ['iec101/16/11', -1, 2]);
    await assert.rejects(rtu.ask({ action: 'resetProcess' }), { code: 'BAD_INPUT', message: /msg.confirm/ });
  });

  it('says offline once when the serial server goes, and interrogates again when it is back', async () => {
    const factory = simulateIec101();
    const server = await serve(factory);
    const { rtu } = await deploy([tcp(server.port), station({ interval: 50 })]);
    const interrogations = () => rtu.data.filter(({ asdu }) => asdu.type === 3).length;
    await until(() => interrogations() === 1);
    await server.close();
    await until(() => rtu.events.length === 2);
    await assert.rejects(rtu.ask({ action: 'test' }), { code: 'OFFLINE' });
    await serve(factory, server.port);
    await until(() => interrogations() === 2);
    assert.deepEqual(
      rtu.events.map(({ event }) => event),
      ['online', 'offline', 'online'],
    );
  });

  it('shares a line with a Modbus device', async () => {
    const factories = [
      simulateIec101({ profile: builtinProfile('ae855') }),
      simulateModbus(deviceOptions(builtinProfile('reference-plc'))),
    ];
    const { port } = await listen((socket) => {
      const devices = factories.map((factory) => factory((frame) => socket.write(frame)));
      socket.on('data', (chunk) => devices.forEach((device) => device.receive(chunk)));
    });
    const { rtu, plc } = await deploy([
      tcp(port),
      builtin('ae855'),
      builtin('reference-plc'),
      station({ profile: 'ae855 profile', interval: 20 }),
      {
        id: 'plc',
        type: 'modbus-device',
        connection: 'line',
        profile: 'reference-plc profile',
        framing: 'rtu',
        interval: 20,
      },
    ]);
    await until(() => rtu.data.length >= 5 && plc.data.length >= 2);
    assert.deepEqual([rtu.data[0].topic, Math.round(rtu.data[0].payload.frequency)], ['ae855/1', 50]);
  });

  it('ends a command that waits for its confirmation with CLOSED', async () => {
    const factory = simulateIec101();
    const { device } = factory(() => undefined);
    let taken = false;
    device.take = (asdu) => void (taken ||= asdu[0] === 45);
    const flow = await deploy([tcp((await serve(factory)).port), station({ interval: 0, commandTimeout: 60_000 })]);
    flow.rtu.node.receive({ action: 'command', payload: { address: 1, type: 45, value: true } });
    await until(() => taken);
    await flow.unload();
    assert.deepEqual(
      flow.rtu.endings.map(({ error }) => [error.code, /may have been carried out/.test(error.message)]),
      [['CLOSED', true]],
    );
  });

  it('names a bad property, and a profile of another protocol', async () => {
    const { rtu, other } = await deploy([
      SIMULATED,
      builtin('reference-plc'),
      station({ linkAddress: 256 }),
      station({ id: 'other', profile: 'reference-plc profile' }),
    ]);
    await assert.rejects(rtu.ask(), /linkAddress must be a whole number from 0 to 255/);
    await assert.rejects(other.ask(), /no IEC 101 points/);
  });

  it('lets the editor read beside a deployed node, which keeps its link and its events', async () => {
    const rig = await iecRig().ready();
    rig.station.queueEvent({ address: 101, raw: 1 });
    const form = formDevice.open({}, new Channel(rig.wire.line), undefined);
    assert.equal((await settle(rig.clock, form.read())).payload[2], 'on');
    form.close();
    await rig.clock.tickAsync(3000);
    assert.equal(rig.data.filter(({ payload }) => 101 in payload).length, 1);
    assert.ok(!rig.controls().includes(0x40));
  });
});
