import assert from 'node:assert/strict';
import { alarmsIn } from '../../lib/breathalysers/alcobarrier/status';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { describePoints } from '../../lib/operations/describe';
import { deploy } from '../support/flow';
import { modbusRig } from '../support/modbus';
import { fakeClock } from '../support/wire';

const LINE = { id: 'line', type: 'field-connection', transport: 'simulated' };
const MODULE = { id: 'module', type: 'alcobarrier-connection', simulated: true };
const profileNode = (sections) => ({
  id: 'p',
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({ format: 1, id: 'boiler', title: { en: 'Boiler', ru: 'Котёл' }, ...sections }),
});
const device = (type, more = {}) => ({ id: 'd', type, connection: 'line', profile: 'p', interval: 0, ...more });
const DESCRIBE = { action: 'describe' };

describe('describe', () => {
  const points = {
    setPoint: {
      table: 'holding',
      address: 0,
      type: 'int16',
      scale: 0.1,
      unit: '°C',
      max: 90,
      writable: true,
      title: 'Set-point',
    },
    mode: { table: 'holding', address: 1, enum: { 0: 'off', 1: 'heat' }, writable: true, confirm: true, poll: false },
    isHot: { formula: 'setPoint > 60' },
    secret: { table: 'holding', address: 2, hidden: true },
  };

  it('gives types, labels, limits and steps, with the connection down', async () => {
    const line = { ...LINE, transport: 'serial', path: '/no/such/port' };
    const { d } = await deploy([line, profileNode({ modbus: { points } }), device('modbus-device')]);
    const access = { readable: true, polled: true, writable: true };
    assert.deepEqual((await d.ask(DESCRIBE)).payload, {
      model: 'boiler',
      title: 'Boiler',
      topic: 'boiler/1',
      output: 'object',
      points: {
        setPoint: { title: 'Set-point', type: 'number', unit: '°C', min: -3276.8, max: 90, step: 0.1, ...access },
        mode: { title: 'mode', type: 'enum', labels: ['off', 'heat'], confirm: true, ...access, polled: false },
        isHot: { title: 'isHot', type: 'boolean', ...access, writable: false },
      },
    });
    assert.equal((await d.ask({ ...DESCRIBE, payload: { language: 'ru' } })).payload.title, 'Котёл');
  });

  it('gives each unit of a list the topic that its readings have', async () => {
    const node = device('modbus-device', { name: 'house', unitId: '1=kitchen, 2' });
    const { d } = await deploy([LINE, profileNode({ modbus: { points } }), node]);
    assert.deepEqual((await d.ask(DESCRIBE)).payload.units, [
      { unitId: 1, name: 'kitchen', topic: 'house/kitchen' },
      { unitId: 2, name: '2', topic: 'house/2' },
    ]);
    const one = (await d.ask({ ...DESCRIBE, unitId: 'kitchen' })).payload;
    assert.deepEqual([one.topic, one.units], [(await d.ask({ unitId: 1 })).topic, undefined]);
  });

  it('knows the kinds of IEC 60870 objects', async () => {
    const iec101 = {
      points: {
        breaker: { address: 1, type: 'double' },
        limit: { address: 2, type: 'scaled', writable: true, scaledScale: 0.5 },
      },
    };
    const { d } = await deploy([LINE, profileNode({ iec101 }), device('field-iec104-client')]);
    const { breaker, limit } = (await d.ask(DESCRIBE)).payload.points;
    assert.deepEqual(breaker.labels, ['intermediate', 'off', 'on', 'indeterminate']);
    assert.deepEqual([limit.min, limit.max, limit.step], [-16384, 16383.5, 0.5]);
  });

  it('is on every device node, with or without a profile', async () => {
    const types = ['modbus-device', 'electropribor-device', 'iec101-slave-poll', 'dingo-alcotester'];
    const flow = await deploy([
      ...types.flatMap((id) => [
        { ...LINE, id: `${id}-line` },
        device(id, { id, connection: `${id}-line`, profile: '' }),
      ]),
      MODULE,
      { id: 'alcobarrier', type: 'alcobarrier', connection: 'module' },
    ]);
    const replies = await Promise.all([...types, 'alcobarrier'].map((id) => flow[id].ask(DESCRIBE)));
    assert.deepEqual(
      replies.map(({ payload }) => payload.model),
      [null, 'cp8501', null, 'dingo', 'alcobarrier'],
    );
    for (const { topic, payload } of replies) assert.equal(payload.topic, topic);
    const read = (await flow.alcobarrier.ask()).payload;
    for (const [name, { readable }] of Object.entries(replies[4].payload.points))
      assert.equal(name in read, readable, name);
  });

  it('gives the type that each built-in Modbus model’s values have', async function () {
    this.timeout(60_000);
    const clock = fakeClock();
    for (const profile of MODELS.map((model) => builtinProfile(model)).filter(({ modbus }) => modbus)) {
      const described = describePoints(profile.modbus.points, []);
      for (const [name, value] of Object.entries((await modbusRig(profile, { clock }).read()).payload)) {
        const { type, labels } = described[name];
        const fits = {
          enum: labels?.includes(value),
          flags: Array.isArray(value),
          text: typeof value === 'string',
          time: typeof value === 'number',
        }[type];
        assert.ok(value === null || (fits ?? typeof value === type), `${profile.id} ${name}: ${value} is no ${type}`);
      }
    }
  });
});

describe('readAlarms', () => {
  it('lists a relay’s trips and a meter’s alarms', async () => {
    const clock = fakeClock();
    const [pkc, relay] = ['pkc-12', 'uachr-12'].map((model) => modbusRig(model, { clock }));
    assert.deepEqual(await relay.act('readAlarms'), []);
    relay.memory.set('uvlsTripped', true);
    assert.deepEqual(await relay.act('readAlarms'), [{ event: 'trip', function: 'uvls' }]);

    await pkc.write({ highSetpoint3: -1000 });
    const high = (await pkc.act('readAlarms')).find(({ channel, level }) => channel === 3 && level === 'high');
    assert.deepEqual([high.event, typeof high.reading], ['alarm', 'number']);
  });

  it('lists a gas alarm without any poll', async () => {
    const { d } = await deploy([LINE, { id: 'p', type: 'device-profile', model: 'sgm-eris' }, device('modbus-device')]);
    const quiet = await d.ask({ action: 'readAlarms' });
    assert.deepEqual([quiet.payload, quiet.warning], [[], undefined]);
    await d.ask({ action: 'simulate', payload: { channel: 1, value: 1, state: ['threshold1'] } });
    const [{ event, alarm, channel, value }, ...others] = (await d.ask({ action: 'readAlarms' })).payload;
    assert.deepEqual([event, alarm, channel, value, others], ['alarm', 'threshold1', 1, 1, []]);
  });

  it('lists an Alcobarrier’s faults and tampers', async () => {
    const { a } = await deploy([MODULE, { id: 'a', type: 'alcobarrier', connection: 'module' }]);
    assert.deepEqual((await a.ask({ action: 'readAlarms' })).payload, []);
    assert.deepEqual(alarmsIn({ AnalyzerStat: { Code: 0, AdCode: 2 }, CoverTamp: 'Alert', IN1: 'On' }), [
      { event: 'state', state: 'fault', detail: 'verificationDue', code: 0 },
      { event: 'tamper', name: 'coverTamper', alert: true },
    ]);
  });
});
