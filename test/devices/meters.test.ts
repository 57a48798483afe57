// Each image is written from the sources that the model's page names.
import assert from 'node:assert/strict';
import {
  ascii,
  assertGives,
  float32,
  imageRig,
  int16,
  int32,
  int64,
  lowFirst,
  noReading,
} from '../support/register-image';

/** The rows of three phases, or of three pairs of phases, that lie one after another. */
function phases(address, words, name, raws, values, unit?, suffixes = ['A', 'B', 'C']) {
  return raws.map((raw, index) => [
    address + index * words(raw).length,
    words(raw),
    name + suffixes[index],
    values[index],
    unit,
  ]);
}
const PAIRS = ['AB', 'BC', 'CA'];
const PARTIAL = { partial: true };

describe('peacefair-pzem-016', () => {
  it('reads the answer that ESPHome’s source prints', () =>
    assertGives('peacefair-pzem-016', {
      input: [
        [0, 0x08d1, 'voltage', 225.7, 'V'],
        [1, [0x006c, 0], 'current', 0.108, 'A'],
        [3, [0x00f4, 0], 'activePower', 24.4, 'W'],
        [5, [0x0026, 0], 'importEnergy', 0.038, 'kWh'],
        [7, 0x01f4, 'frequency', 50, 'Hz'],
        [8, 0x0064, 'powerFactor', 1],
        [9, 0, 'alarm', false],
      ],
    }));

  it('takes the low word first, and asks from address 0 for any point', async () => {
    const input = [
      [0, 2300],
      [1, [0x1170, 1], 'current', 70, 'A'],
      [3, [0x74e8, 2], 'activePower', 16_100, 'W'],
      [5, [0x967f, 0x98], 'importEnergy', 9999.999, 'kWh'],
      [7, [500, 100]],
      [9, 0xffff, 'alarm', true],
    ];
    const rig = await assertGives('peacefair-pzem-016', { input }, PARTIAL);
    assert.deepEqual(rig.requests, ['040000000a']);
  });

  it('resets the energy through a request, as its page says', async () => {
    const rig = imageRig('peacefair-pzem-016', {});
    rig.answer = (pdu) => pdu;
    await rig.act('request', { function: 0x42 });
    assert.deepEqual(rig.requests, ['42']);
  });
});

describe('chint-dtsu666', () => {
  // Transformers of 200/5 A and 250/100 V.
  const holding = [
    [6, 40, 'currentRatio', 40],
    [7, 25, 'voltageRatio', 2.5],
    ...phases(8192, float32, 'voltage', [4000, 4010, 4020], [1000, 1002.5, 1005], 'V', PAIRS),
    ...phases(8198, float32, 'voltage', [2300, 2310, 2320], [575, 577.5, 580], 'V'),
    ...phases(8204, float32, 'current', [1500, 2500, 3500], [60, 100, 140], 'A'),
    [8210, float32(-6003), 'activePower', -60_030, 'W'],
    ...phases(8212, float32, 'activePower', [-1001, -2001, -3001], [-10_010, -20_010, -30_010], 'W'),
    [8218, float32(200), 'reactivePower', 2000, 'var'],
    ...phases(8220, float32, 'reactivePower', [100, -200, 300], [1000, -2000, 3000], 'var'),
    [8234, float32(-990), 'powerFactor', -0.99],
    ...phases(8236, float32, 'powerFactor', [-970, 980, 1000], [-0.97, 0.98, 1]),
    [8260, float32(4998), 'frequency', 49.98, 'Hz'],
  ];

  it('applies the meter’s own ratios', () => {
    const energy = [
      [4126, float32(60.75), 'importEnergy', 6075, 'kWh'],
      ...phases(4128, float32, 'importEnergy', [10.25, 20.25, 30.25], [1025, 2025, 3025], 'kWh'),
      [4136, float32(7.5), 'exportEnergy', 750, 'kWh'],
      ...phases(4138, float32, 'exportEnergy', [1.5, 2.5, 3.5], [150, 250, 350], 'kWh'),
    ];
    return assertGives('chint-dtsu666', { holding: [...holding, ...energy] });
  });

  it('reads the counters where the manual of 2016 has them', () => {
    const energy = [
      [16_414, float32(60.75), 'importEnergy', 6075, 'kWh'],
      [16_424, float32(7.5), 'exportEnergy', 750, 'kWh'],
      ...[0x4032, 0x403c, 0x4046, 0x4050].map((at, n) => [at, float32(n), `reactiveEnergyQ${n + 1}`, n * 100, 'kvarh']),
    ];
    return assertGives('chint-dtsu666', { holding: [...holding, ...energy] }, { settings: { energyAddress: 0x401e } });
  });

  it('follows a ratio that is changed at the meter, and trusts none of 0', async () => {
    const rig = imageRig('chint-dtsu666', { holding });
    await rig.read();
    rig.cells.holding.set(6, 20);
    assert.equal((await rig.read()).payload.currentA, 30);
    rig.cells.holding.set(6, 0);
    const { payload } = await rig.read();
    assert.deepEqual([payload.currentA, payload.activePower, payload.voltageA], [null, null, 575]);
  });
});

describe('carlo-gavazzi-em340', () => {
  const long = (value) => lowFirst(int32(value));
  const common = [
    ...phases(0, long, 'voltage', [2301, 2312, 2323], [230.1, 231.2, 232.3], 'V'),
    ...phases(12, long, 'current', [70_001, -2002, 3003], [70.001, -2.002, 3.003], 'A'),
    ...phases(18, long, 'activePower', [160_001, -4602, 6903], [16_000.1, -460.2, 690.3], 'W'),
    [40, [0xc563, 0xffff], 'activePower', -1500.5, 'W'],
  ];
  const counters = (frequency, imported, eachPhase, exported) => [
    [frequency, 499, 'frequency', 49.9, 'Hz'],
    [imported, long(1_234_567), 'importEnergy', 123_456.7, 'kWh'],
    ...phases(eachPhase, long, 'importEnergy', [100_001, 200_002, 3], [10_000.1, 20_000.2, 0.3], 'kWh'),
    [exported, long(98_765), 'exportEnergy', 9876.5, 'kWh'],
  ];
  const code = (value) => [[11, value, 'modelCode', value]];

  it('reads an EM340, and its model code alone', () => {
    const input = [
      ...common,
      ...phases(6, long, 'voltage', [4001, 4012, 4023], [400.1, 401.2, 402.3], 'V', PAIRS),
      ...phases(24, long, 'apparentPower', [1101, 1202, 1303], [110.1, 120.2, 130.3], 'VA'),
      ...phases(30, long, 'reactivePower', [-101, 202, 303], [-10.1, 20.2, 30.3], 'var'),
      [36, long(2315), 'averageVoltage', 231.5, 'V'],
      [38, long(4015), 'averageLineVoltage', 401.5, 'V'],
      [42, long(3606), 'apparentPower', 360.6, 'VA'],
      [44, long(-404), 'reactivePower', -40.4, 'var'],
      ...phases(46, int16, 'powerFactor', [991, -982, 973], [0.991, -0.982, 0.973]),
      [49, int16(-964), 'powerFactor', -0.964],
      ...counters(51, 52, 64, 78),
    ];
    return assertGives('carlo-gavazzi-em340', { input, holding: code(341), maxRead: 50 });
  });

  it('reads an EM24 Ethernet', () => {
    const image = { input: [...common, ...counters(51, 52, 64, 78)], holding: code(1651) };
    return assertGives('carlo-gavazzi-em340', image, { settings: { model: 'EM24-E1' } });
  });

  for (const [imported, settings] of [
    [62, {}],
    [66, { em24ImportAddress: 0x42 }],
  ]) {
    it(`reads an EM24 RS-485 with its imported energy at ${imported}`, () => {
      const image = { input: [...common, ...counters(55, imported, 70, 92)], holding: code(72) };
      return assertGives('carlo-gavazzi-em340', image, { settings: { model: 'EM24', ...settings } });
    });
  }

  it('gives no number for an overflow', () =>
    assertGives(
      'carlo-gavazzi-em340',
      { input: [[12, [0xffff, 0x7fff], 'currentA', noReading('overflow'), 'A']] },
      PARTIAL,
    ));
});

describe('abb-b23', () => {
  it('reads a B23', () =>
    assertGives('abb-b23', {
      holding: [
        ...phases(0x5b00, int32, 'voltage', [2301, 2312, 2323], [230.1, 231.2, 232.3], 'V'),
        ...phases(0x5b06, int32, 'voltage', [4001, 4012, 4023], [400.1, 401.2, 402.3], 'V', PAIRS),
        ...phases(0x5b0c, int32, 'current', [101, 202, 70_003], [1.01, 2.02, 700.03], 'A'),
        [0x5b12, int32(44), 'neutralCurrent', 0.44, 'A'],
        [0x5b14, [0xfffd, 0xb5de], 'activePower', -1500.5, 'W'],
        ...phases(0x5b16, int32, 'activePower', [-100_001, 20_002, -3], [-1000.01, 200.02, -0.03], 'W'),
        [0x5b1c, int32(-5005), 'reactivePower', -50.05, 'var'],
        ...phases(0x5b1e, int32, 'reactivePower', [-111, 222, 333], [-1.11, 2.22, 3.33], 'var'),
        [0x5b24, int32(160_006), 'apparentPower', 1600.06, 'VA'],
        ...phases(0x5b26, int32, 'apparentPower', [444, 555, 666], [4.44, 5.55, 6.66], 'VA'),
        [0x5b2c, 4998, 'frequency', 49.98, 'Hz'],
        [0x5b3a, int16(-964), 'powerFactor', -0.964],
        ...phases(0x5b3b, int16, 'powerFactor', [991, -982, 973], [0.991, -0.982, 0.973]),
        [0x5000, [0, 1, 0, 1], 'importEnergy', 42_949_672.97, 'kWh'],
        [0x5004, int64(200), 'exportEnergy', 2, 'kWh'],
        [0x5008, int64(-301), 'netEnergy', -3.01, 'kWh'],
        [0x500c, int64(402), 'importReactiveEnergy', 4.02, 'kvarh'],
        [0x5010, int64(503), 'exportReactiveEnergy', 5.03, 'kvarh'],
        [0x5014, int64(-101), 'netReactiveEnergy', -1.01, 'kvarh'],
        [0x5018, int64(604), 'importApparentEnergy', 6.04, 'kVAh'],
        [0x501c, int64(705), 'exportApparentEnergy', 7.05, 'kVAh'],
        ...phases(0x5460, int64, 'importEnergy', [11, 12, 13], [0.11, 0.12, 0.13], 'kWh'),
        ...phases(0x546c, int64, 'exportEnergy', [21, 22, 23], [0.21, 0.22, 0.23], 'kWh'),
        ...phases(0x5484, int64, 'importReactiveEnergy', [31, 32, 33], [0.31, 0.32, 0.33], 'kvarh'),
        ...phases(0x5490, int64, 'exportReactiveEnergy', [41, 42, 43], [0.41, 0.42, 0.43], 'kvarh'),
        [0x8900, int32(1_234_567), 'serialNumber', 1_234_567],
        [0x8908, ascii('B1.24.0', 8), 'firmware', 'B1.24.0'],
        [0x8960, ascii('B23 312-100', 6), 'modelName', 'B23 312-100'],
      ],
    }));

  it('gives no number for the largest value of each type', () => {
    const none = noReading('invalid');
    const holding = [
      [0x5004, [0xffff, 0xffff, 0xffff, 0xffff], 'exportEnergy', none, 'kWh'],
      [0x5008, [0x7fff, 0xffff, 0xffff, 0xffff], 'netEnergy', none, 'kWh'],
      [0x5b12, [0xffff, 0xffff], 'neutralCurrent', none, 'A'],
      [0x5b14, [0xffff, 0xffff], 'activePower', -0.01, 'W'],
      [0x5b16, [0x7fff, 0xffff], 'activePowerA', none, 'W'],
      [0x5b3a, 0x7fff, 'powerFactor', none],
    ];
    return assertGives('abb-b23', { holding }, PARTIAL);
  });
});

describe('schneider-iem3000', () => {
  const powers = [
    [0x0bf3, float32(-1.5), 'activePower', -1500, 'W'],
    [0x0c03, float32(2), 'apparentPower', 2000, 'VA'],
  ];

  it('gives watts for its kilowatts, and kWh for its watt-hours', () =>
    assertGives('schneider-iem3000', {
      holding: [
        [0x31, ascii('iEM3155', 20), 'modelName', 'iEM3155'],
        [0x81, int32(21_340_123), 'serialNumber', 21_340_123],
        ...phases(0x0bb7, float32, 'current', [1.5, 2.5, 3.5], [1.5, 2.5, 3.5], 'A'),
        [0x0bc1, float32(2.75), 'averageCurrent', 2.75, 'A'],
        ...phases(0x0bcb, float32, 'voltage', [400.1, 401.2, 402.3], [400.1, 401.2, 402.3], 'V', PAIRS),
        ...phases(0x0bd3, float32, 'voltage', [230.1, 231.2, 232.3], [230.1, 231.2, 232.3], 'V'),
        [0x0bdb, float32(231.5), 'averageVoltage', 231.5, 'V'],
        ...phases(0x0bed, float32, 'activePower', [-1.234, 0.2, -0.466], [-1234, 200, -466], 'W'),
        [0x0bfb, float32(-0.35), 'reactivePower', -350, 'var'],
        ...powers,
        [0x0c0b, float32(-0.76), 'powerFactor', -0.76],
        [0x0c25, float32(49.98), 'frequency', 49.98, 'Hz'],
        [0x0c83, [0, 1, 0, 1], 'importEnergy', 4_294_967.297, 'kWh'],
        [0x0c87, int64(2002), 'exportEnergy', 2.002, 'kWh'],
        [0x0c93, int64(3003), 'importReactiveEnergy', 3.003, 'kvarh'],
        [0x0c97, int64(4004), 'exportReactiveEnergy', 4.004, 'kvarh'],
        ...phases(0x0dbd, int64, 'importEnergy', [11, 12, 13], [0.011, 0.012, 0.013], 'kWh'),
      ],
    }));

  it('works the power factor out when its register is beyond ±1', () =>
    assertGives(
      'schneider-iem3000',
      { holding: [...powers, [0x0c0b, float32(-1.25), 'powerFactor', -0.75]] },
      PARTIAL,
    ));
});
