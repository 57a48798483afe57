import assert from 'node:assert/strict';
import { builtinText } from '../../lib/devices/catalogue';
import { profileFromText } from '../../lib/loading/load';
import { deploy } from '../support/flow';
import { until } from '../support/scope';
import { ascii, float32, imageDevice, imageRig, int16, int32 } from '../support/register-image';

// Each model lists its registers in the order of the SunSpec Alliance's definition.
const words = (...values) => values.flatMap((value) => (Array.isArray(value) ? value : int16(value)));
const model = (id, ...values) => [id, words(...values).length, ...words(...values)];
const NONE = 0x8000;
const END = [0xffff, 0];
const times = (count, value) => Array.from({ length: count }, (_, at) => value(at));

const common = (serial = 'SN-1', pad = [NONE]) =>
  model(1, ascii('Maker', 16), ascii('Sun 10', 16), ascii('', 8), ascii('1.2', 8), ascii(serial, 16), 1, pad);
const INVERTER_TAIL = [4, 17, int32(0x81), int32(0), ...times(4, (at) => int32(at + 1))];
const inverter = (id = 103, powerScale = 1) =>
  model(
    id,
    ...[1230, 400, 410, 420, -2],
    ...[4001, 4002, 4003, 2301, 2302, 0xffff, -1],
    ...[-283, powerScale, 4998, -2, 2900, 0, -150, 0, -9750, -2, int32(12345678), 1],
    ...[71, -1, 4105, -1, 29146, -1],
    ...[-55, 412, NONE, 300, -1],
    ...INVERTER_TAIL,
  );
// Its transformer temperature is "not implemented" as pysunspec2 sends it: the bits of NaN taken for a number.
const floatInverter = (id = 113) =>
  model(
    id,
    ...[12.3, 4, 4.1, 4.2, 400.1, 400.2, 400.3, 230.1, 230.2, NaN].map(float32),
    ...[-2830, 49.98, 2900, -150, -97.5, 123456780, 7.1, 410.5, 2914.6, -5.5, 41.2, 0x7fc00000, 30].map(float32),
    ...INVERTER_TAIL,
  );
const COMMON = { manufacturer: 'Maker', model: 'Sun 10', options: null, firmware: '1.2', serialNumber: 'SN-1' };
const INVERTER = {
  ...{ current: 12.3, currentA: 4, currentB: 4.1, currentC: 4.2 },
  ...{ voltageAB: 400.1, voltageBC: 400.2, voltageCA: 400.3, voltageA: 230.1, voltageB: 230.2, voltageC: null },
  ...{ activePower: -2830, frequency: 49.98, apparentPower: 2900, reactivePower: -150, powerFactor: -0.975 },
  ...{ exportEnergy: 123456.78, dcCurrent: 7.1, dcVoltage: 410.5, dcPower: 2914.6 },
  ...{ temperature: -5.5, heatSinkTemperature: 41.2, transformerTemperature: null, otherTemperature: 30 },
  ...{ state: 'running', vendorState: 17, alarms: ['groundFault', 'overTemperature'] },
};

const counters = (from, count, code) => times(count, (at) => code((from + at) * 1000));
const meter = (id = 203, power = -600) =>
  model(
    id,
    ...[60, 10, 20, 30, -1, 2300, 2310, 2320, 2330, 4000, 4010, 4020, 4030, -1, 5001, -2],
    ...[power, -100, -200, -300, 1, 70, 11, 22, 37, 2, 60, 61, 62, 63, 0, 900, 910, 920, -930, -1],
    ...[...counters(1, 8, int32), 0, ...counters(11, 8, int32), 0, ...counters(21, 16, int32), 0, int32(8)],
  );
const floatMeter = (id = 213) =>
  model(
    id,
    ...[6, 1, 2, 3, 230, 231, 232, 233, 400, 401, 402, 403, 50.01].map(float32),
    ...[-6000, -1000, -2000, -3000, 7000, 1100, 2200, 3700, 60, 61, 62, 63, 0.9, 0.91, 0.92, -0.93].map(float32),
    ...[...counters(1, 8, float32), ...counters(11, 8, float32), ...counters(21, 16, float32), int32(8)],
  );
const phases = (name, ...values) => Object.fromEntries(values.map((value, at) => [name + ['', ...'ABC'][at], value]));
const METER = {
  ...phases('current', 6, 1, 2, 3),
  ...phases('voltage', 230, 231, 232, 233),
  ...{ lineVoltage: 400, voltageAB: 401, voltageBC: 402, voltageCA: 403, frequency: 50.01 },
  ...phases('activePower', -6000, -1000, -2000, -3000),
  ...phases('apparentPower', 7000, 1100, 2200, 3700),
  ...phases('reactivePower', 60, 61, 62, 63),
  ...phases('powerFactor', 0.9, 0.91, 0.92, -0.93),
  ...phases('exportEnergy', 1, 2, 3, 4),
  ...phases('importEnergy', 5, 6, 7, 8),
  ...{ exportApparentEnergy: 11, importApparentEnergy: 15 },
  ...{ reactiveEnergyQ1: 21, reactiveEnergyQ2: 25, reactiveEnergyQ3: 29, reactiveEnergyQ4: 33 },
  alarms: ['underVoltage'],
};
const BESIDE_INVERTER = Object.fromEntries(
  Object.entries(METER).map(([name, value]) => [`meter${name[0].toUpperCase()}${name.slice(1)}`, value]),
);

const tracker = (n) =>
  words(n, ascii(`PV${n}`, 8), 500 + n, 3000 + n, 150 + n, int32(n * 100), int32(0), -n, 4, int32(2));
const mppt = (count) => model(160, -2, -1, 1, 2, int32(0), count, 0, ...times(count, (at) => tracker(at + 1)));
const storage = model(124, ...times(6, () => 0), 8150, 0, 512, ...times(11, () => 0), -2, 0, -1, 0);

const imageOf = (chain, base = 40000) => ({ holding: [[base, [...ascii('SunS', 2), ...chain.flat()]]] });
const rigOf = (chain, { base, ...options } = {}) => imageRig('sunspec', imageOf(chain, base), options);
const swap = (rig, chain, base?) => (rig.answer = imageDevice(imageOf(chain, base)).answer);
const addressIn = (pdu) => pdu.readUInt16BE(1);

describe('sunspec', () => {
  for (const base of [40000, 0, 50000]) {
    it(`finds its chain at ${base}`, async () => {
      const { payload, units } = await rigOf([common(), inverter(), END], { base }).read();
      assert.deepEqual(payload, { ...COMMON, ...INVERTER });
      assert.deepEqual([units.activePower, units.exportEnergy, units.powerFactor], ['W', 'kWh', undefined]);
    });
  }

  for (const id of [101, 102, 103, 111, 112, 113]) {
    it(`reads inverter model ${id}, and gives null for what is not implemented`, async () => {
      const rig = rigOf([common(), id > 110 ? floatInverter(id) : inverter(id), END]);
      const { payload, quality } = await rig.read();
      assert.deepEqual(payload, { ...COMMON, ...INVERTER });
      for (const name in payload) assert.equal(quality[name], payload[name] === null ? 'notImplemented' : 'good', name);
      assert.deepEqual((await rig.read(['vendorAlarms4'])).payload, { vendorAlarms4: 4 });
      assert.deepEqual(rig.refused, []);
    });
  }

  for (const id of [201, 202, 203, 204, 211, 212, 213, 214]) {
    it(`gives a lone meter of model ${id} the names of any meter`, async () => {
      const rig = rigOf([common(), id > 210 ? floatMeter(id) : meter(id), END]);
      assert.deepEqual((await rig.read()).payload, { ...COMMON, ...METER });
      assert.deepEqual((await rig.read(['meterReactiveEnergyQ4C'])).payload, { meterReactiveEnergyQ4C: 36 });
      assert.deepEqual(rig.refused, []);
    });
  }

  it('takes common models of 65 registers, and keeps an inverter and its meter apart', async () => {
    const chain = [common('SN-1', []), inverter(), common('SN-2', []), meter(), common('SN-3', []), meter(203, 7), END];
    const rig = rigOf(chain);
    assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER, ...BESIDE_INVERTER });
    const second = rigOf(chain, { settings: { meter: 2 }, clock: rig.clock });
    assert.equal((await second.read()).payload.meterActivePower, 70);
  });

  it('steps over unknown models without reading them', async () => {
    const rig = rigOf([common(), model(64110, ...times(300, () => 7)), model(9), inverter(), storage, END]);
    for (let at = 40072; at < 40372; at++) rig.cells.holding.delete(at);
    assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER, batteryLevel: 81.5, batteryVoltage: 51.2 });
    assert.deepEqual(rig.refused, []);
  });

  it('reads as many trackers as the model has', async () => {
    const { payload } = await rigOf([common(), floatInverter(), mppt(8), END]).read();
    const of = (n) =>
      ['Name', 'Current', 'Voltage', 'Power', 'Energy', 'Temperature'].map((x) => payload[`pv${x}${n}`]);
    assert.deepEqual(of(1), ['PV1', 5.01, 300.1, 1510, 10, -1]);
    assert.deepEqual(of(8), ['PV8', 5.08, 300.8, 1580, 80, -8]);
    assert.deepEqual([payload.pvState6, payload.pvAlarms6], ['running', ['inputOverVoltage']]);
    assert.ok(!('pvPower9' in payload));
  });

  it('gives null for a scale factor that is not implemented, and for a named point of a missing model', async () => {
    const names = ['activePower', 'importEnergy', 'meterActivePower', 'pvPower7'];
    const { payload, quality } = await rigOf([common(), inverter(103, NONE), END]).read(names);
    for (const name of names) assert.deepEqual([payload[name], quality[name]], [null, 'notImplemented'], name);
  });

  it('takes nothing from the next model when one is too short', async () => {
    const short = model(103, inverter().slice(2, 15));
    const { payload } = await rigOf([common(), short, meter(), END]).read(['voltageA', 'activePower', 'state']);
    assert.deepEqual(payload, { voltageA: 230.1, activePower: null, state: null });
  });

  it('takes a power factor as a fraction if told to', async () => {
    const rig = rigOf([common(), inverter(), END], { settings: { powerFactorIn: 'fraction' } });
    rig.cells.holding.set(40093, 0xfffc);
    assert.equal((await rig.read()).payload.powerFactor, -0.975);
  });

  it('walks once, and then polls an inverter in one request', async () => {
    const rig = rigOf([common(), inverter(), END]);
    await rig.read();
    rig.requests.length = 0;
    assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER });
    assert.equal(rig.requests.length, 1);
  });

  it('leaves a copied profile’s own registers where they are', async () => {
    const text = builtinText('sunspec').replace(
      '  groups:',
      '  points: {own: {table: holding, address: 7}}\n  groups:',
    );
    const { holding } = imageOf([common(), floatInverter(), END], 50000);
    const rig = imageRig(profileFromText(text), { holding: [...holding, [7, 99]] });
    assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER, own: 99 });
  });

  it('gives a node its chosen points, poll after poll', async () => {
    const { device } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'profile', type: 'device-profile', model: 'sunspec' },
      {
        id: 'device',
        type: 'modbus-device',
        connection: 'line',
        profile: 'profile',
        interval: 20,
        points: 'state, importEnergy, vendorAlarms1',
      },
    ]);
    await until(() => device.data.length > 1);
    assert.deepEqual(device.data[1].payload, { state: 'running', importEnergy: null, vendorAlarms1: 0 });
  });

  describe('a device that changes', () => {
    it('is walked again after an outage', async () => {
      const rig = rigOf([common(), inverter(), END]);
      await rig.read();
      rig.answer = () => undefined;
      await assert.rejects(rig.read(), { code: 'TIMEOUT' });
      swap(rig, [common('SN-9'), inverter(), meter(), END]);
      assert.deepEqual((await rig.read()).payload, {
        ...COMMON,
        serialNumber: 'SN-9',
        ...INVERTER,
        ...BESIDE_INVERTER,
      });
    });

    it('gives no wrong number when its models change form or move between two polls', async () => {
      const rig = rigOf([common(), inverter(), END]);
      await rig.read();
      for (const [chain, base] of [
        [[common('SN-9'), floatInverter(), END]],
        [[common('SN-9', []), floatInverter(), END]],
        [[common('SN-9'), inverter(), END], 0],
      ]) {
        swap(rig, chain, base);
        assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER, serialNumber: 'SN-9' });
      }
    });

    it('shows an added meter within an hour', async () => {
      const rig = rigOf([common(), inverter(), END]);
      await rig.read();
      swap(rig, [common(), inverter(), meter(), END]);
      await rig.clock.tickAsync(3_600_001);
      assert.equal((await rig.read()).payload.meterActivePower, -6000);
    });
  });

  describe('a faulty chain', () => {
    const endings = {
      'a refusal': [],
      'an end without a length': [0xffff],
      zeros: [0, 0],
      'a huge length': [7, 65000],
    };
    for (const [name, ending] of Object.entries(endings)) {
      it(`is read up to ${name}`, async () => {
        assert.deepEqual((await rigOf([common(), inverter(), ending]).read()).payload, { ...COMMON, ...INVERTER });
      });
    }

    it('is given up after 100 models, and walked ever more seldom', async () => {
      const rig = rigOf([common(), inverter(), ...times(5000, () => model(7))]);
      assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER });
      assert.ok(rig.requests.length < 110);
      for (let poll = 0; poll < 60; poll++) await rig.clock.tickAsync(5000).then(() => rig.read());
      assert.ok(rig.requests.length < 700);
    });

    it('is found on a device that ignores the addresses it lacks', async () => {
      const rig = rigOf([common(), inverter()], { base: 50000 });
      const { answer } = rig;
      rig.answer = (pdu) => (answer(pdu)[0] & 0x80 ? undefined : answer(pdu));
      await assert.rejects(rig.read(), { code: 'TIMEOUT' });
      await assert.rejects(rig.read(), { code: 'TIMEOUT' });
      assert.deepEqual((await rig.read()).payload, { ...COMMON, ...INVERTER });
    });

    it('gives null for the models past a refused header, until it is given again', async () => {
      const rig = rigOf([common(), meter(), inverter(), END]);
      await rig.read();
      rig.cells.holding.delete(40177);
      const { payload, quality } = await rig.read();
      assert.deepEqual([payload.activePower, quality.activePower, payload.meterActivePower], [null, 'refused', -6000]);
      rig.cells.holding.set(40177, 103);
      await rig.clock.tickAsync(10_001);
      assert.equal((await rig.read()).payload.activePower, -2830);
    });

    it('loses only the values in a refused hole within a model', async () => {
      const rig = rigOf([common(), inverter(), END]);
      rig.cells.holding.delete(40086);
      const { payload, quality } = await rig.read();
      assert.deepEqual(payload, { ...COMMON, ...INVERTER, frequency: null });
      assert.equal(quality.frequency, 'refused');
    });

    it('is not taken to end where the device was busy', async () => {
      const rig = rigOf([common(), inverter(), meter(), END]);
      const { answer } = rig;
      rig.answer = (pdu) => (addressIn(pdu) === 40122 ? Buffer.of(0x83, 6) : answer(pdu));
      await assert.rejects(rig.read(), { code: 'EXCEPTION' });
      rig.answer = answer;
      assert.equal((await rig.read()).payload.meterActivePower, -6000);
    });

    it('is named in the error when it has nothing to read', async () => {
      const rig = rigOf([common(), model(701, 1, 2)]);
      await assert.rejects(rig.read(), { code: 'REJECTED', message: /models: 1, 701\..*register 40074 is refused/ });
      assert.equal((await rig.act('identify')).serialNumber, 'SN-1');
      swap(rig, [], 100);
      await assert.rejects(rig.read(), { code: 'REJECTED', message: /no SunSpec marker/ });
    });
  });
});
