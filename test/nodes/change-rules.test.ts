import assert from 'node:assert/strict';
import { AlignedTimer } from '../../lib/base/aligned-timer';
import { Poller } from '../../lib/line/poller';
import { ChangeFilter } from '../../nodes/common/change-filter';
import { deadbandsOf, readDeadbands } from '../../nodes/common/deadband';
import { deploy } from '../support/flow';
import { modbusProfile, modbusRig } from '../support/modbus';
import { cleanUp, until } from '../support/scope';
import { fakeClock } from '../support/wire';

const POINTS = {
  level: { table: 'holding', address: 0 },
  flow: { table: 'holding', address: 1 },
  speed: { table: 'holding', address: 2, enum: { 0: 1, 1: 2 } },
};
const PROFILE = modbusProfile({ points: POINTS });

/** Which of these values of a point pass. One may be `[value, quality, unit]`. */
function passing(deadband, values, name = 'level') {
  const filter = new ChangeFilter({ deadbandOf: deadbandsOf(readDeadbands(deadband), PROFILE.modbus.points) });
  return values.flatMap((each) => {
    const [value, quality = 'good', unit = 'm'] = [each].flat();
    const data = { payload: { [name]: value }, quality: { [name]: quality }, units: { [name]: unit } };
    return Object.values(filter.changesIn(data).payload);
  });
}

describe('a deadband', () => {
  it('is measured from the value last sent, without binary noise', () => {
    assert.deepEqual(passing(0.3, [0.1, 0.3, 0.4, 0.5, 0.3, 0.1]), [0.1, 0.5, 0.1]);
    assert.deepEqual(passing('2 %', [-100, -102, -102.1, 0, 0, 0.001]), [-100, -102.1, 0, 0.001]);
  });

  it('lets every change of quality or unit pass', () => {
    const values = [3.9, [null, 'sensorBreak'], [null, 'sensorBreak'], 3.9, [4, 'blocked'], [4, 'blocked', 'cm']];
    assert.deepEqual(passing(10, values), [3.9, null, 3.9, 4, 4]);
  });

  it('sends a point again once a read has shown the flow another value', () => {
    const filter = new ChangeFilter({ deadbandOf: () => ({ size: 1, isPercent: false }) });
    const data = (level, flow) => ({ payload: { level, flow }, quality: {}, units: {} });
    filter.changesIn(data(10, 5));
    filter.noteRead(data(20, 5));
    assert.deepEqual(filter.changesIn(data(10, 5)).payload, { level: 10 });
  });

  it('may be given by point, and leaves codes alone', () => {
    for (const deadband of [{ flow: 5 }, '{"flow": "5"}', 'flow=5', 'level=0; *=5']) {
      assert.deepEqual([passing(deadband, [1, 2]), passing(deadband, [1, 2], 'flow')], [[1, 2], [1]]);
    }
    assert.deepEqual(passing(5, [1, 2], 'speed'), [1, 2]);
  });

  it('is refused with its cause', () => {
    assert.throws(() => passing('levl=1', []), /no point "levl".*level/);
    assert.throws(() => passing(-1, []), /deadband must be a number/);
    assert.throws(() => passing('level=0,5', []), /a list such as/);
  });
});

describe('a heartbeat', () => {
  it('sends a point that has not been sent for that long, also if its answer is a moment early', () => {
    const clock = fakeClock();
    const filter = new ChangeFilter({ heartbeatMs: 3000, intervalMs: 1000 });
    const sent = [0, 1000, 1000, 995, 1000, 1000].map((ms, index) => {
      clock.tick(ms);
      const payload = { level: 1, flow: Math.min(index, 2) };
      return Object.keys(filter.changesIn({ payload, quality: {}, units: {} }).payload).join();
    });
    assert.deepEqual(sent, ['level,flow', 'flow', 'flow', 'level', '', 'flow']);
  });
});

describe('aligned polls', () => {
  const NOON = Date.UTC(2026, 0, 15, 12);
  const seconds = () => (Date.now() - NOON) / 1000;

  /** The seconds after noon at which a timer of a minute calls, when the clock is stepped after 70 s. */
  function callsWithStep(stepMs) {
    const clock = fakeClock(NOON + 7000);
    const calls = [];
    const timer = new AlignedTimer(60_000, () => (calls.push(seconds()), timer.set()));
    timer.set();
    clock.tick(54_000);
    clock.setSystemTime(Date.now() + stepMs);
    clock.tick(125_000);
    clock.restore();
    return calls;
  }

  it('keep to the clock when it is stepped', () => {
    assert.deepEqual(callsWithStep(0), [60, 120, 180]);
    assert.deepEqual(callsWithStep(3_625_000), [60, 3720, 3780]);
    assert.deepEqual(callsWithStep(-3_625_000), [60, -3540, -3480]);
    assert.deepEqual(callsWithStep(-3000), [60, 120, 180]);
  });

  it('start only at multiples, after a slow poll and an outage too', async () => {
    const rig = modbusRig(PROFILE, { clock: fakeClock(NOON + 300), timeoutMs: 700 });
    const starts = [];
    const read = () => rig.device.read(rig.device.select(), 'poll');
    const poll = () => (
      starts.push(seconds()),
      read().then(
        () => undefined,
        (error) => error,
      )
    );
    const poller = new Poller(rig.wire.line, rig.device.state, 1000, poll, true);
    cleanUp(() => poller.stop());
    rig.loseRequest = () => seconds() > 2.5 && seconds() < 10;
    for (let step = 0; step < 300; step++) await rig.clock.tickAsync(100).then(() => new Promise(setImmediate));
    assert.deepEqual(starts.slice(0, 3), [1, 2, 3]);
    assert.deepEqual(starts.slice(-3), [28, 29, 30]);
    assert.ok(starts.every(Number.isInteger), starts.join());
  });
});

describe('every polling node', () => {
  const line = { id: 'line', type: 'field-connection', transport: 'simulated' };
  const profile = { id: 'p', type: 'device-profile', model: 'cp8501' };
  for (const type of ['modbus-device', 'electropribor-device', 'iec101-slave-poll', 'field-iec104-client']) {
    const node = { id: 'd', type, connection: 'line', profile: 'p', points: ['value1'], interval: 20, onChange: true };

    it(`${type} sends a point within its deadband only at its heartbeat`, async () => {
      const { d } = await deploy([line, profile, { ...node, deadband: { value1: 1e9 }, heartbeat: 300 }]);
      await until(() => d.data.length >= 3);
      assert.ok(d.data[2].timestamp - d.data[1].timestamp >= 250);
    });
  }

  for (const type of ['modbus-device', 'electropribor-device', 'iec101-slave-poll', 'field-iec104-client']) {
    it(`${type} aligns what it asks for periodically`, async () => {
      const clock = fakeClock(Date.UTC(2026, 0, 15, 12, 0, 7));
      const periods = { interval: 10_000, interrogationInterval: 10_000, align: true };
      const { d, unload } = await deploy([
        line,
        profile,
        { id: 'd', type, connection: 'line', profile: type === 'field-iec104-client' ? '' : 'p', ...periods },
      ]);
      for (let step = 0; step < 260; step++) await clock.tickAsync(100).then(() => new Promise(setImmediate));
      // An IEC 104 station also sends when it likes. Cause 20 answers an interrogation.
      const asked = d.data.filter(({ asdu }) => type !== 'field-iec104-client' || asdu.cause === 20);
      const seconds = new Set(asked.map(({ timestamp }) => new Date(timestamp).getUTCSeconds()));
      const unloading = unload();
      await clock.tickAsync(10_000);
      await unloading;
      // A link that starts is interrogated at once.
      assert.deepEqual(
        [...seconds].filter((second) => second >= 10),
        [10, 20, 30],
      );
    });
  }

  it('gets a heartbeat from an IEC 104 station for a value that never changes', async () => {
    const node = { id: 'd', type: 'field-iec104-client', connection: 'line', onChange: true, heartbeat: 100 };
    const { d } = await deploy([line, node]);
    const isState = ({ payload }) => Object.values(payload).includes('on') || Object.values(payload).includes('off');
    await until(() => d.data.filter(isState).filter(({ asdu }) => asdu.cause === 20).length >= 4);
  });
});
