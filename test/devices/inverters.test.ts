// Each image is written from the sources that the model's page names.
import assert from 'node:assert/strict';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { variantsOf } from '../../scripts/generated-files';
import { ascii, assertGives, imageRig, int16, int32, int64, lowFirst, noReading } from '../support/register-image';

const PARTIAL = { partial: true };
const PHASES = ['A', 'B', 'C'];
const PAIRS = ['AB', 'BC', 'CA'];
const swapped = (value) => lowFirst(int32(value));

/** Rows that lie `step` apart, and differ in the end of their names. */
const series = ([address, step], words, name, raws, values, unit?, ends = PHASES) =>
  raws.map((raw, index) => [address + index * step, words(raw), name + ends[index], values[index], unit]);

/** Adds the other registers of the runs that the sources read in one request. */
function within(runs, rows) {
  const taken = new Set(rows.flatMap(([address, words]) => [words].flat().map((_, index) => address + index)));
  const all = runs.flatMap(([first, last]) => Array.from({ length: last - first + 1 }, (_, index) => first + index));
  return [...rows, ...all.filter((address) => !taken.has(address)).map((address) => [address, 0x5555])];
}

describe('every inverter', () => {
  const inverters = MODELS.filter((model) => builtinProfile(model).kind === 'inverter');
  const UNITS = { Power: 'W', Voltage: 'V', Current: 'A', Energy: 'kWh', Level: '%', Temperature: '°C' };

  it('only reads, and has the common units', () => {
    const points = inverters.flatMap(variantsOf).flatMap(({ modbus }) => modbus.points.all);
    for (const { name, spec } of points.filter((point) => !point.spec.hidden)) {
      assert.ok(!spec.writable, name);
      const quantity = /^(?:pv|grid|battery|load)(?:Import|Export|Charge|Discharge)?([A-Z][a-z]+)(?:Today|[ABC]|\d+)?$/;
      const unit = UNITS[quantity.exec(name)?.[1]];
      if (unit) assert.equal(spec.unit, unit, name);
    }
  });
});

describe('huawei-sun2000', () => {
  const RUNS = [
    [30000, 30082],
    [32016, 32115],
    [37100, 37137],
    [37758, 37787],
  ];
  const holding = within(RUNS, [
    [30000, ascii('SUN2000-8KTL-M1', 15), 'model', 'SUN2000-8KTL-M1'],
    [30015, ascii('HV2140012345', 10), 'serialNumber', 'HV2140012345'],
    [30073, int32(8000), 'ratedPower', 8000, 'W'],
    ...series([32016, 2], int16, 'pvVoltage', [4101, 3902], [410.1, 390.2], 'V', [1, 2]),
    ...series([32017, 2], int16, 'pvCurrent', [512, -3], [5.12, -0.03], 'A', [1, 2]),
    [32064, int32(70_100), 'pvPower', 70_100, 'W'],
    ...series([32066, 1], int16, 'voltage', [4001, 4002, 4003], [400.1, 400.2, 400.3], 'V', PAIRS),
    ...series([32069, 1], int16, 'voltage', [2301, 2302, 2303], [230.1, 230.2, 230.3], 'V'),
    ...series([32072, 2], int32, 'current', [70_001, 2002, 3003], [70.001, 2.002, 3.003], 'A'),
    [32078, int32(7900), 'peakPowerToday', 7900, 'W'],
    [32080, int32(-1500), 'activePower', -1500, 'W'],
    [32082, int32(-120), 'reactivePower', -120, 'var'],
    [32084, int16(-998), 'powerFactor', -0.998],
    [32085, 4998, 'frequency', 49.98, 'Hz'],
    [32086, 9812, 'efficiency', 98.12, '%'],
    [32087, int16(-55), 'temperature', -5.5, '°C'],
    [32088, 3000, 'insulationResistance', 3, 'MΩ'],
    [32089, 0xa000, 'state', 'noSunlight'],
    [32090, 2032, 'faultCode', 2032],
    [32106, int32(1_234_567), 'exportEnergy', 12_345.67, 'kWh'],
    [32108, int32(1_300_001), 'pvEnergy', 13_000.01, 'kWh'],
    [32114, int32(2345), 'exportEnergyToday', 23.45, 'kWh'],
    [37100, 1, 'meterState', 'normal'],
    ...series([37101, 2], int32, 'gridVoltage', [2311, 2312, 2313], [231.1, 231.2, 231.3], 'V'),
    ...series([37107, 2], int32, 'gridCurrent', [101, -202, 303], [-1.01, 2.02, -3.03], 'A'),
    [37113, int32(-2500), 'gridPower', 2500, 'W'],
    [37115, int32(-77), 'gridReactivePower', -77, 'var'],
    [37117, int16(-950), 'gridPowerFactor', -0.95],
    [37118, 5001, 'gridFrequency', 50.01, 'Hz'],
    [37119, int32(-500_001), 'gridExportEnergy', 5000.01, 'kWh'],
    [37121, int32(600_002), 'gridImportEnergy', 6000.02, 'kWh'],
    ...series([37126, 2], int32, 'gridVoltage', [4011, 4012, 4013], [401.1, 401.2, 401.3], 'V', PAIRS),
    ...series([37132, 2], int32, 'gridPower', [100, -2000, -600], [-100, 2000, 600], 'W'),
    [37758, int32(10_000), 'batteryCapacity', 10, 'kWh'],
    [37760, 815, 'batteryLevel', 81.5, '%'],
    [37762, 2, 'batteryState', 'running'],
    [37763, 7805, 'batteryVoltage', 780.5, 'V'],
    [37764, 32, 'batteryCurrent', -3.2, 'A'],
    [37765, int32(2498), 'batteryPower', -2498, 'W'],
    [37780, int32(200_001), 'batteryChargeEnergy', 2000.01, 'kWh'],
    [37782, int32(190_002), 'batteryDischargeEnergy', 1900.02, 'kWh'],
    [37784, int32(503), 'batteryChargeEnergyToday', 5.03, 'kWh'],
    [37786, int32(404), 'batteryDischargeEnergyToday', 4.04, 'kWh'],
  ]);

  it('reads an inverter that charges its battery from the grid, with the pauses that it needs', async () => {
    const { wire } = await assertGives('huawei-sun2000', { holding, maxRead: 64 });
    assert.ok(wire.sent[0].at >= 2000);
    assert.ok(wire.sent.slice(1).every(({ at }, index) => at - wire.sent[index].at >= 50));
  });

  it('gives no numbers for a meter and a battery that are offline, or for the largest value of a type', async () => {
    const rig = imageRig('huawei-sun2000', { holding });
    rig.cells.holding.set(37100, 0).set(37762, 0).set(32080, 0x7fff).set(32081, 0xffff).set(32085, 0xffff);
    const { payload, quality } = await rig.read(['gridPower', 'batteryLevel', 'activePower', 'frequency']);
    assert.deepEqual(Object.values(payload), [null, null, null, null]);
    assert.deepEqual(Object.values(quality), ['meterOffline', 'batteryOffline', 'invalid', 'invalid']);
  });

  it('asks a single-phase inverter without a meter or a battery for neither', async () => {
    const image = { holding: holding.filter(([address]) => address < 37000) };
    const rig = imageRig('huawei-sun2000', image, { settings: { phases: 1, meter: false, battery: false } });
    const { payload } = await rig.read();
    assert.deepEqual([payload.voltage, payload.current, rig.refused], [400.1, 70.001, []]);
  });
});

describe('deye-hybrid-3p', () => {
  const powers = (address, name, values) => series([address, 1], int16, name, values, values, 'W', [...PHASES, '']);
  const INPUTS = [1, 2, 3, 4];
  const holding = within(
    [
      [514, 541],
      [586, 625],
      [626, 699],
    ],
    [
      [0, 5, 'deviceType', 5],
      [500, 2, 'state', 'running'],
      [514, 51, 'batteryChargeEnergyToday', 5.1, 'kWh'],
      [515, 52, 'batteryDischargeEnergyToday', 5.2, 'kWh'],
      [516, [0x0001, 1], 'batteryChargeEnergy', 6553.7, 'kWh'],
      [518, swapped(70_002), 'batteryDischargeEnergy', 7000.2, 'kWh'],
      [520, 53, 'gridImportEnergyToday', 5.3, 'kWh'],
      [521, 54, 'gridExportEnergyToday', 5.4, 'kWh'],
      [522, swapped(70_003), 'gridImportEnergy', 7000.3, 'kWh'],
      [524, swapped(70_004), 'gridExportEnergy', 7000.4, 'kWh'],
      [526, 55, 'loadEnergyToday', 5.5, 'kWh'],
      [527, swapped(70_005), 'loadEnergy', 7000.5, 'kWh'],
      [529, 56, 'pvEnergyToday', 5.6, 'kWh'],
      [534, swapped(70_006), 'pvEnergy', 7000.6, 'kWh'],
      [536, 57, 'generatorEnergyToday', 5.7, 'kWh'],
      [537, swapped(70_007), 'generatorEnergy', 7000.7, 'kWh'],
      [540, 1251, 'transformerTemperature', 25.1, '°C'],
      [541, 1402, 'heatSinkTemperature', 40.2, '°C'],
      [586, 955, 'batteryTemperature', -4.5, '°C'],
      [587, 5234, 'batteryVoltage', 52.34, 'V'],
      [588, 81, 'batteryLevel', 81, '%'],
      [590, int16(-1200), 'batteryPower', -1200, 'W'],
      [591, int16(-2293), 'batteryCurrent', -22.93, 'A'],
      ...series([598, 1], int16, 'gridVoltage', [2301, 2302, 2303], [230.1, 230.2, 230.3], 'V'),
      [609, 4998, 'gridFrequency', 49.98, 'Hz'],
      ...series([613, 1], int16, 'gridCurrent', [101, -202, 303], [1.01, -2.02, 3.03], 'A'),
      ...powers(622, 'gridPower', [100, -900, -200, -1000]),
      ...series([627, 1], int16, 'voltage', [2311, 2312, 2313], [231.1, 231.2, 231.3], 'V'),
      ...series([630, 1], int16, 'current', [401, -502, 603], [4.01, -5.02, 6.03], 'A'),
      ...powers(633, 'activePower', [700, -800, 2100, 2000]),
      [638, 5001, 'frequency', 50.01, 'Hz'],
      ...powers(640, 'backupPower', [10, 20, 30, 60]),
      ...series([644, 1], int16, 'loadVoltage', [2321, 2322, 2323], [232.1, 232.2, 232.3], 'V'),
      ...powers(650, 'loadPower', [200, 300, 500, 1000]),
      [655, 5002, 'loadFrequency', 50.02, 'Hz'],
      ...series([661, 1], int16, 'generatorVoltage', [2331, 2332, 2333], [233.1, 233.2, 233.3], 'V'),
      ...powers(664, 'generatorPower', [1, 2, -9, -6]),
      ...series([672, 1], int16, 'pvPower', [1000, 2000, 150, 50], [1000, 2000, 150, 50], 'W', INPUTS),
      ...series([676, 2], int16, 'pvVoltage', [4001, 4002, 4003, 4004], [400.1, 400.2, 400.3, 400.4], 'V', INPUTS),
      ...series([677, 2], int16, 'pvCurrent', [25, 50, 4, 1], [2.5, 5, 0.4, 0.1], 'A', INPUTS),
    ],
  );

  it('reads a low-voltage model', () =>
    assertGives('deye-hybrid-3p', { holding, computed: [['pvPower', 3200, 'W']], maxRead: 38 }));

  it('reads a large high-voltage model with two batteries', async () => {
    const settings = { highVoltage: true, energyStep: 1, secondBattery: true, above32kW: true, pvInputs: 8 };
    const rig = imageRig(
      'deye-hybrid-3p',
      { holding: within([[700, 726]], [...holding, [727, [1, 2, 3, 4]]]) },
      { settings },
    );
    const changes = { 0: 6, 589: 70, 595: 200, 625: 0x63c0, 690: 0xffff, 636: 45_000, 694: 0, 653: 5000, 659: 1 };
    for (const [address, word] of Object.entries(changes)) rig.cells.holding.set(Number(address), word);
    const expected = {
      ...{ batteryVoltage: 523.4, batteryPower: -10_000, batteryPower2: 2000, batteryLevel2: 70, pvPower: 32_100 },
      ...{ gridPower: -40_000, activePower: 45_000, loadPower: 70_536, gridImportEnergy: 70_003 },
    };
    assert.deepEqual((await rig.read(Object.keys(expected))).payload, expected);
    assert.deepEqual(rig.refused, []);
  });

  it('gives no power that is off by ten when the model is set wrongly', async () => {
    const rig = imageRig('deye-hybrid-3p', { holding });
    rig.cells.holding.set(0, 6);
    const { payload, quality } = await rig.read();
    for (const name of ['batteryPower', 'batteryVoltage', 'pvPower']) {
      assert.deepEqual([payload[name], quality[name]], [null, 'wrongModel'], name);
    }
    assert.equal(payload.gridPower, -1000);
  });
});

describe('victron-gx', () => {
  const powers = (place, words) =>
    Object.entries({
      pvOnOutputPower: [100, 200, 300],
      pvOnGridPower: [10, 20, 30],
      pvOnGeneratorPower: [1, 2, 3],
      loadPower: [400, 500, 40_000],
      gridPower: [-700, 800, -900],
      generatorPower: [11, -12, 13],
    }).flatMap(([name, values], index) =>
      series([place[0] + 3 * index * place[1], place[1]], words, name, values, values, 'W'),
    );
  const common = [
    [800, ascii('c0619ab1c2d3', 6), 'serialNumber', 'c0619ab1c2d3'],
    [806, 0, 'relay1', false],
    [807, 1, 'relay2', true],
    [826, 240, 'inputSource', 'disconnected'],
    [840, 523, 'batteryVoltage', 52.3, 'V'],
    [841, int16(-287), 'batteryCurrent', 28.7, 'A'],
    [842, int16(-1501), 'batteryPower', 1501, 'W'],
    [843, 81, 'batteryLevel', 81, '%'],
    [844, 2, 'batteryState', 'discharging'],
    [845, 385, 'batteryConsumed', 38.5, 'Ah'],
    [846, 216, 'batteryTimeLeft', 21_600, 's'],
    [850, 2000, 'pvDcPower', 2000, 'W'],
    [851, 382, 'pvDcCurrent', 38.2, 'A'],
    [855, 55, 'chargePower', 55, 'W'],
    [860, int16(-60), 'dcLoadPower', -60, 'W'],
    [865, int16(-670), 'vebusCurrent', -67, 'A'],
    [866, int16(-3504), 'vebusPower', -3504, 'W'],
  ];
  const totals = { gridPower: -800, loadPower: 40_900, generatorPower: 12, pvAcPower: 666, pvPower: 2666 };
  const computed = Object.entries(totals).map((total) => [...total, 'W']);

  it('reads the system at unit 100', () => {
    assert.equal(builtinProfile('victron-gx').modbus.section.unitId, 100);
    return assertGives('victron-gx', { unitId: 100, holding: [...common, ...powers([808, 1], int16)], computed });
  });

  it('gives no battery power that has wrapped round in its 16 bits', () => {
    const holding = [
      [840, 520],
      [841, int16(-7500), 'batteryCurrent', noReading('overflow'), 'A'],
      [842, int16(-39_000), 'batteryPower', noReading('overflow'), 'W'],
    ];
    return assertGives('victron-gx', { holding }, { partial: true });
  });

  it('reads the powers of 32 bits', () => {
    const image = { holding: [...common, ...powers([884, 2], int32)], computed };
    return assertGives('victron-gx', image, { settings: { above32kW: true } });
  });
});

describe('sungrow-sh', () => {
  const counters = Object.entries({
    pvEnergy: 13001,
    pvExportEnergy: 13004,
    pvChargeEnergy: 13011,
    pvDirectEnergy: 13016,
    batteryDischargeEnergy: 13025,
    gridImportEnergy: 13035,
    batteryChargeEnergy: 13039,
    gridExportEnergy: 13044,
  }).flatMap(([name, address], index) => [
    [address, 105 + 10 * index, `${name}Today`, 10.5 + index, 'kWh'],
    [address + 1, swapped(700_005 + 10 * index), name, 70_000.5 + index, 'kWh'],
  ]);
  const input = within(
    [
      [4989, 5037],
      [12999, 13046],
    ],
    [
      [4989, ascii('A2350412345', 10), 'serialNumber', 'A2350412345'],
      [4999, 0xe03, 'deviceType', 0xe03],
      [5000, 100, 'ratedPower', 10_000, 'W'],
      [5002, 29, 'exportEnergyToday', 2.9, 'kWh'],
      [5007, int16(-33), 'temperature', -3.3, '°C'],
      ...series([5010, 2], int16, 'pvVoltage', [4101, 3902], [410.1, 390.2], 'V', [1, 2]),
      ...series([5011, 2], int16, 'pvCurrent', [51, 62], [5.1, 6.2], 'A', [1, 2]),
      [5016, [4511, 0], 'pvPower', 4511, 'W'],
      ...series([5018, 1], int16, 'voltage', [2311, 2323, 2320], [231.1, 232.3, 232], 'V'),
      [5032, swapped(-2), 'reactivePower', -2, 'var'],
      [5034, int16(-990), 'powerFactor', -0.99],
      [5035, 499, 'frequency', 49.9, 'Hz'],
      ...series([5602, 2], swapped, 'gridPower', [100, -900, -700], [100, -900, -700], 'W'),
      ...series([5722, 1], int16, 'backupPower', [10, -2, 30], [10, -2, 30], 'W'),
      ...series([5740, 1], int16, 'gridVoltage', [2301, 2302, 2303], [230.1, 230.2, 230.3], 'V'),
      ...series([5743, 1], int16, 'gridCurrent', [43, 391, 304], [0.43, 3.91, 3.04], 'A'),
      [12999, 0x40, 'state', 'running'],
      [13000, 0x1b],
      [13007, swapped(811), 'loadPower', 811, 'W'],
      [13009, [1500, 0], 'gridPower', -1500, 'W'],
      [13019, 4005, 'batteryVoltage', 400.5, 'V'],
      [13020, 55, 'batteryCurrent', -5.5, 'A'],
      [13021, 2200, 'batteryPower', -2200, 'W'],
      [13022, 815, 'batteryLevel', 81.5, '%'],
      [13023, 990, 'batteryHealth', 99, '%'],
      [13024, int16(-15), 'batteryTemperature', -1.5, '°C'],
      ...series([13030, 1], int16, 'current', [31, -32, 33], [3.1, -3.2, 3.3], 'A'),
      [13033, swapped(-2311), 'activePower', -2311, 'W'],
      ...counters,
    ],
  );

  it('reads an inverter that charges its battery and feeds the grid', () =>
    assertGives('sungrow-sh', { input, computed: [['backupPower', 38, 'W']] }));

  it('gives the battery’s power one sign on every firmware', async () => {
    const rig = imageRig('sungrow-sh', { input });
    for (const [flow, current, power, expected] of [
      [2, 55, 2200, -2200],
      [2, -55, -2200, -2200],
      [4, 55, 2200, 2200],
      [0, -55, 2200, -2200],
      [0, -55, -2200, -2200],
      [0, 55, 2200, 2200],
      [2, 0, 0, 0],
    ]) {
      rig.cells.input
        .set(13000, flow)
        .set(13020, current & 0xffff)
        .set(13021, power & 0xffff);
      assert.deepEqual((await rig.read(['batteryPower'])).payload, { batteryPower: expected });
    }
  });

  it('reads the signed register, the WiNet’s frequency, and no power without a meter', () => {
    const rows = [
      [5213, swapped(-40_000), 'batteryPower', -40_000, 'W'],
      [5035, 5001, 'frequency', 50.01, 'Hz'],
      [13009, [0xffff, 0x7fff], 'gridPower', noReading('invalid'), 'W'],
    ];
    return assertGives('sungrow-sh', { input: rows }, { ...PARTIAL, settings: { batteryPowerAt: 5213 } });
  });
});

describe('sma-inverter', () => {
  it('reads a hybrid inverter at unit 3', () =>
    assertGives('sma-inverter', {
      unitId: 3,
      holding: [
        [30051, int32(8009), 'deviceClass', 8009],
        [30053, int32(19_085), 'deviceType', 19_085],
        [30057, int32(3_012_345_678), 'serialNumber', 3_012_345_678],
        [30201, int32(307), 'state', 'running'],
        [30225, int32(2_500_000), 'insulationResistance', 2.5, 'MΩ'],
        [30231, int32(6000), 'ratedPower', 6000, 'W'],
        [30513, [0, 1, 0, 1], 'exportEnergy', 4_294_967.297, 'kWh'],
        [30517, int64(12_345), 'exportEnergyToday', 12.345, 'kWh'],
        [30581, int32(1_000_001), 'gridImportEnergy', 1000.001, 'kWh'],
        [30583, int32(2_000_002), 'gridExportEnergy', 2000.002, 'kWh'],
        ...series([30769, 188], int32, 'pvCurrent', [5101, 6202], [5.101, 6.202], 'A', [1, 2]),
        ...series([30771, 188], int32, 'pvVoltage', [41_001, 39_002], [410.01, 390.02], 'V', [1, 2]),
        ...series([30773, 188], int32, 'pvPower', [2091, 2419], [2091, 2419], 'W', [1, 2]),
        [30775, int32(-600), 'activePower', -600, 'W'],
        ...series([30777, 2], int32, 'activePower', [-100, -200, -300], [-100, -200, -300], 'W'),
        ...series([30783, 2], int32, 'voltage', [23_001, 23_102, 23_203], [230.01, 231.02, 232.03], 'V'),
        [30795, int32(2604), 'current', 2.604, 'A'],
        [30803, int32(4998), 'frequency', 49.98, 'Hz'],
        ...series([30807, 2], int32, 'reactivePower', [-11, 12, 13], [-11, 12, 13], 'var'),
        [30813, int32(606), 'apparentPower', 606, 'VA'],
        ...series([30815, 2], int32, 'apparentPower', [101, 202, 303], [101, 202, 303], 'VA'),
        [30845, int32(81), 'batteryLevel', 81, '%'],
        [30865, [...int32(0), ...int32(1500)], 'gridPower', -1500, 'W'],
        [30949, int32(990), 'powerFactor', 0.99],
        [30953, int32(-55), 'temperature', -5.5, '°C'],
        [30975, int32(65_004), 'dcLinkVoltage', 650.04, 'V'],
        ...series([30977, 2], int32, 'current', [434, 868, 1302], [0.434, 0.868, 1.302], 'A'),
        ...series([31259, 2], int32, 'gridPower', [900, 700, 0], [-900, -700, 100], 'W'),
        [31265, [0, 0, 100].flatMap(int32)],
        [31393, [...int32(5000), ...int32(0)], 'batteryPower', -5000, 'W'],
        [31397, int64(300_003), 'batteryChargeEnergy', 300.003, 'kWh'],
        [31401, int64(280_004), 'batteryDischargeEnergy', 280.004, 'kWh'],
      ],
      computed: [['pvPower', 4510, 'W']],
    }));

  it('gives no numbers for the codes that it sends at night', () => {
    const none = noReading('invalid');
    const holding = [
      [30201, [0x00ff, 0xfffd], 'state', none],
      [30513, [0xffff, 0xffff, 0xffff, 0xffff], 'exportEnergy', none, 'kWh'],
      [30775, [0x8000, 0], 'activePower', none, 'W'],
      [30803, [0xffff, 0xffff], 'frequency', none, 'Hz'],
      [30865, [0x8000, 0, 0x8000, 0], 'gridPower', none, 'W'],
    ];
    return assertGives('sma-inverter', { holding }, PARTIAL);
  });
});

describe('growatt-sph', () => {
  const counters = ['gridImport', 'gridExport', 'batteryDischarge', 'batteryCharge', 'load'].flatMap((name, index) => [
    [1044 + 4 * index, int32(105 + 10 * index), `${name}EnergyToday`, 10.5 + index, 'kWh'],
    [1046 + 4 * index, int32(700_005 + 10 * index), `${name}Energy`, 70_000.5 + index, 'kWh'],
  ]);

  it('reads an inverter that charges its battery and feeds the grid', () =>
    assertGives('growatt-sph', {
      maxRead: 55,
      input: within(
        [
          [0, 95],
          [1009, 1063],
        ],
        [
          [1, [1, 0x1171], 'pvPower', 7000.1, 'W'],
          ...series([3, 4], int16, 'pvVoltage', [4101, 3902], [410.1, 390.2], 'V', [1, 2]),
          ...series([4, 4], int16, 'pvCurrent', [98, 77], [9.8, 7.7], 'A', [1, 2]),
          ...series([5, 4], int32, 'pvPower', [40_001, 30_000], [4000.1, 3000], 'W', [1, 2]),
          [35, int32(-155), 'activePower', -15.5, 'W'],
          [37, 4998, 'frequency', 49.98, 'Hz'],
          ...series([38, 4], int16, 'voltage', [2301, 2302, 2303], [230.1, 230.2, 230.3], 'V'),
          ...series([39, 4], int16, 'current', [11, 22, 33], [1.1, 2.2, 3.3], 'A'),
          [53, int32(123), 'exportEnergyToday', 12.3, 'kWh'],
          [55, int32(123_456), 'exportEnergy', 12_345.6, 'kWh'],
          ...series([59, 4], int32, 'pvEnergyToday', [71, 62], [7.1, 6.2], 'kWh', [1, 2]),
          ...series([61, 4], int32, 'pvEnergy', [70_001, 60_002], [7000.1, 6000.2], 'kWh', [1, 2]),
          [91, int32(130_003), 'pvEnergy', 13_000.3, 'kWh'],
          [93, 411, 'temperature', 41.1, '°C'],
          [94, 422, 'moduleTemperature', 42.2, '°C'],
          [95, 433, 'boostTemperature', 43.3, '°C'],
          [1000, 5, 'state', 'pvAndBattery'],
          [1009, [...int32(0), ...int32(25_005)], 'batteryPower', -2500.5, 'W'],
          [1013, 532, 'batteryVoltage', 53.2, 'V'],
          [1014, 81, 'batteryLevel', 81, '%'],
          [1021, int32(0)],
          [1029, int32(35_004), 'gridPower', -3500.4, 'W'],
          [1037, int32(9992), 'loadPower', 999.2, 'W'],
          [1040, 215, 'batteryTemperature', 21.5, '°C'],
          ...counters,
        ],
      ),
    }));

  it('reads one that discharges and draws, with its voltage in hundredths', () => {
    const input = within(
      [[1009, 1063]],
      [
        [1009, [...int32(12_001), ...int32(0)], 'batteryPower', 1200.1, 'W'],
        [1013, 5234, 'batteryVoltage', 52.34, 'V'],
        [1021, int32(3002), 'gridPower', 300.2, 'W'],
        [1029, int32(0)],
      ],
    );
    return assertGives('growatt-sph', { input }, { ...PARTIAL, settings: { batteryVoltageStep: 0.01 } });
  });
});

describe('solis-hybrid', () => {
  const TOTAL = [...PHASES, ''];
  const input = within(
    [
      [33004, 33095],
      [33133, 33180],
    ],
    [
      [33004, ascii('6031050221230001', 16), 'serialNumber', '6031050221230001'],
      [33029, int32(70_001), 'pvEnergy', 70_001, 'kWh'],
      [33031, int32(402), 'pvEnergyThisMonth', 402, 'kWh'],
      [33035, 123, 'pvEnergyToday', 12.3, 'kWh'],
      [33037, int32(5003), 'pvEnergyThisYear', 5003, 'kWh'],
      ...series([33049, 2], int16, 'pvVoltage', [4101, 3902], [410.1, 390.2], 'V', [1, 2]),
      ...series([33050, 2], int16, 'pvCurrent', [51, 62], [5.1, 6.2], 'A', [1, 2]),
      [33057, int32(4511), 'pvPower', 4511, 'W'],
      ...series([33073, 1], int16, 'voltage', [2301, 2302, 2303], [230.1, 230.2, 230.3], 'V'),
      ...series([33076, 1], int16, 'current', [11, 22, 33], [1.1, 2.2, 3.3], 'A'),
      [33079, int32(-1510), 'activePower', -1510, 'W'],
      [33081, int32(-20), 'reactivePower', -20, 'var'],
      [33083, int32(1520), 'apparentPower', 1520, 'VA'],
      [33093, int16(-55), 'temperature', -5.5, '°C'],
      [33094, 4998, 'frequency', 49.98, 'Hz'],
      [33095, 3, 'state', 'running'],
      [33133, 523, 'batteryVoltage', 52.3, 'V'],
      [33134, 421, 'batteryCurrent', -42.1, 'A'],
      [33135, 0, 'batteryState', 'charging'],
      [33139, 81, 'batteryLevel', 81, '%'],
      [33140, 99, 'batteryHealth', 99, '%'],
      [33147, 811, 'loadPower', 811, 'W'],
      [33148, 40, 'backupPower', 40, 'W'],
      [33149, int32(2202), 'batteryPower', -2202, 'W'],
      [33161, int32(2001), 'batteryChargeEnergy', 2001, 'kWh'],
      [33163, 51, 'batteryChargeEnergyToday', 5.1, 'kWh'],
      [33165, int32(1902), 'batteryDischargeEnergy', 1902, 'kWh'],
      [33167, 42, 'batteryDischargeEnergyToday', 4.2, 'kWh'],
      [33171, 33, 'gridImportEnergyToday', 3.3, 'kWh'],
      [33175, 24, 'gridExportEnergyToday', 2.4, 'kWh'],
      [33177, int32(9005), 'loadEnergy', 9005, 'kWh'],
      [33179, 156, 'loadEnergyToday', 15.6, 'kWh'],
      ...series([33251, 2], int16, 'gridVoltage', [2311, 2312, 2313], [231.1, 231.2, 231.3], 'V'),
      ...series([33252, 2], int16, 'gridCurrent', [43, 391, 304], [0.43, 3.91, 3.04], 'A'),
      ...series([33257, 2], int32, 'gridPower', [100, -900, -700, -1500], [-100, 900, 700, 1500], 'W', TOTAL),
      ...series([33265, 2], int32, 'gridReactivePower', [1, -2, -3, -4], [1, -2, -3, -4], 'var', TOTAL),
      ...series([33273, 2], int32, 'gridApparentPower', [101, 902, 703, 1706], [101, 902, 703, 1706], 'VA', TOTAL),
      [33281, int16(-88), 'gridPowerFactor', -0.88],
      [33282, 5001, 'gridFrequency', 50.01, 'Hz'],
      [33283, int32(600_002), 'gridImportEnergy', 6000.02, 'kWh'],
      [33285, int32(500_001), 'gridExportEnergy', 5000.01, 'kWh'],
    ],
  );

  it('reads an inverter that charges its battery', () => assertGives('solis-hybrid', { input, maxRead: 40 }));

  it('takes the battery’s direction from its own register, in one request with the power', async () => {
    const rig = imageRig('solis-hybrid', { input });
    const power = async () => (await rig.read(['batteryPower'])).payload.batteryPower;
    rig.cells.input.set(33135, 1);
    assert.deepEqual([await power(), rig.requests.length], [2202, 1]);
    rig.cells.input.set(33149, 0xffff).set(33150, -2202 & 0xffff);
    assert.equal(await power(), 2202);
    rig.cells.input.set(33135, 2);
    assert.equal(await power(), null);
  });
});

describe('epever-tracer', () => {
  const PERIODS = ['Today', 'ThisMonth', 'ThisYear', ''];
  const settings = Object.entries({
    ...{ overVoltageDisconnect: 16, chargingLimit: 15, overVoltageReconnect: 15.5, equalizeVoltage: 14.6 },
    ...{ boostVoltage: 14.4, floatVoltage: 13.8, boostReconnect: 13.2, lowVoltageReconnect: 12.6 },
    ...{ underVoltageRecover: 12.2, underVoltageWarning: 12, lowVoltageDisconnect: 11.1, dischargingLimit: 10.6 },
  });

  it('reads a controller whose load takes more than its panels give', () =>
    assertGives('epever-tracer', {
      input: [
        [0x3005, 4000, 'ratedChargeCurrent', 40, 'A'],
        [0x300e, 2000, 'ratedLoadCurrent', 20, 'A'],
        [0x3100, 3612, 'pvVoltage1', 36.12, 'V'],
        [0x3101, 205, 'pvCurrent1', 2.05, 'A'],
        [0x3102, [0x93e0, 0x0004], 'pvPower', 3000, 'W'],
        [0x3104, 1250, 'batteryVoltage', 12.5, 'V'],
        [0x3105, 560, 'chargeCurrent', 5.6, 'A'],
        [0x3106, swapped(70_001), 'chargePower', 700.01, 'W'],
        [0x310c, 1248, 'loadVoltage', 12.48, 'V'],
        [0x310d, 800, 'loadCurrent', 8, 'A'],
        [0x310e, swapped(9984), 'loadPower', 99.84, 'W'],
        [0x3110, int16(-525), 'batteryTemperature', -5.25, '°C'],
        [0x3111, int16(-150), 'temperature', -1.5, '°C'],
        [0x311a, 55, 'batteryLevel', 55, '%'],
        [0x311b, int16(-530), 'remoteBatteryTemperature', -5.3, '°C'],
        [0x311d, 1200, 'systemVoltage', 12, 'V'],
        [0x3200, 0x0122, 'batteryState', 'underVoltage'],
        [0x3201, 0x8209, 'state', 'boost'],
        [0x3202, 0x0801, 'loadOn', true],
        [0x3300, 4201, 'pvVoltageMaxToday', 42.01, 'V'],
        [0x3301, 2, 'pvVoltageMinToday', 0.02, 'V'],
        [0x3302, 1443, 'batteryVoltageMaxToday', 14.43, 'V'],
        [0x3303, 1194, 'batteryVoltageMinToday', 11.94, 'V'],
        ...series(
          [0x3304, 2],
          swapped,
          'loadEnergy',
          [11, 222, 3333, 74_444],
          [0.11, 2.22, 33.33, 744.44],
          'kWh',
          PERIODS,
        ),
        ...series(
          [0x330c, 2],
          swapped,
          'pvEnergy',
          [55, 666, 7777, 88_888],
          [0.55, 6.66, 77.77, 888.88],
          'kWh',
          PERIODS,
        ),
        [0x331b, swapped(-240), 'batteryCurrent', 2.4, 'A'],
      ],
      discrete: [
        [0x2000, 0, 'overheated', false],
        [0x200c, 1, 'night', true],
      ],
      holding: settings.map(([name, volts], index) => [0x9003 + index, Math.round(volts * 100), name, volts, 'V']),
      computed: [
        ['batteryPower', 30, 'W'],
        ['batteryTemperatureState', 'cold'],
        ['batteryAlarms', ['resistanceAbnormal']],
        ['pvState', 'tooHigh'],
        ['alarms', ['loadOverCurrent']],
        ['loadAlarms', ['shortCircuit']],
      ],
    }));
});
