// The images follow mbmd, nmakel/sdm_modbus and reaper7/SDM_Energy_Meter.
import assert from 'node:assert/strict';
import { assertGives, float32, imageRig, int32 } from '../support/register-image';

/** Floats in a row, each with a value of its own. A name that ends in * stands for the three phases. */
function floats(address, unit, names, sign = 1) {
  const all = names
    .split(' ')
    .flatMap((name) => (name.endsWith('*') ? [...'ABC'].map((phase) => name.replace('*', phase)) : name));
  return all.map((name, index) => {
    const at = address + index * 2;
    const value = sign * (at + 0.25);
    return [at, float32(value), name, value, unit];
  });
}

const identity = (code) => [
  [0xfc00, int32(3_000_123_456), 'serialNumber', 3_000_123_456],
  [0xfc02, code, 'modelCode', code],
];

const BOTH_PHASE_COUNTS = [
  ...floats(70, 'Hz', 'frequency'),
  ...floats(72, 'kWh', 'importEnergy exportEnergy'),
  ...floats(342, 'kWh', 'totalEnergy'),
  ...floats(344, 'kvarh', 'totalReactiveEnergy'),
];
const REACTIVE_ENERGY = floats(76, 'kvarh', 'importReactiveEnergy exportReactiveEnergy');

describe('eastron-sdm120', () => {
  const input = [
    [0, [0x4366, 0x4000], 'voltage', 230.25, 'V'],
    ...floats(6, 'A', 'current'),
    ...floats(12, 'W', 'activePower', -1),
    ...floats(18, 'VA', 'apparentPower'),
    ...floats(24, 'var', 'reactivePower', -1),
    [30, float32(-0.98), 'powerFactor', -0.98],
    ...BOTH_PHASE_COUNTS,
    ...REACTIVE_ENERGY,
  ];

  it('reads an SDM120', () => assertGives('eastron-sdm120', { input, holding: identity(0x20) }));

  it('reads an SDM230', () => {
    const more = [
      ...floats(36, '°', 'phaseAngle'),
      ...floats(84, 'W', 'powerDemand maxPowerDemand importPowerDemand maxImportPowerDemand'),
      ...floats(92, 'W', 'exportPowerDemand maxExportPowerDemand'),
      ...floats(258, 'A', 'currentDemand'),
      ...floats(264, 'A', 'maxCurrentDemand'),
    ];
    const image = { input: [...input, ...more], holding: identity(43) };
    return assertGives('eastron-sdm120', image, { settings: { model: 'SDM230' } });
  });

  it('polls in two requests with spanGaps', async () => {
    const image = { input: [[0, new Array(80).fill(0)], ...floats(342, 'kWh', 'total reactive')] };
    const rig = imageRig('eastron-sdm120', image, { settings: { spanGaps: true } });
    await rig.read();
    assert.deepEqual(rig.requests, ['0400000050', '0401560004']);
  });
});

describe('eastron-sdm630', () => {
  const input = [
    ...floats(0, 'V', 'voltage*'),
    ...floats(6, 'A', 'current*'),
    ...floats(12, 'W', 'activePower*', -1),
    ...floats(18, 'VA', 'apparentPower*'),
    ...floats(24, 'var', 'reactivePower*', -1),
    ...floats(30, undefined, 'powerFactor*', -1),
    ...floats(42, 'V', 'averageVoltage'),
    ...floats(46, 'A', 'averageCurrent totalCurrent'),
    [52, [0xc4bb, 0x9000], 'activePower', -1500.5, 'W'],
    ...floats(56, 'VA', 'apparentPower'),
    ...floats(60, 'var', 'reactivePower'),
    ...floats(62, undefined, 'powerFactor'),
    ...floats(200, 'V', 'voltageAB voltageBC voltageCA averageLineVoltage'),
    ...floats(224, 'A', 'neutralCurrent'),
    ...BOTH_PHASE_COUNTS,
  ];

  it('reads an SDM630', () => {
    const more = [
      ...floats(36, '°', 'phaseAngle*'),
      ...floats(66, '°', 'phaseAngle'),
      ...REACTIVE_ENERGY,
      ...floats(80, 'kVAh', 'apparentEnergy'),
      ...floats(82, 'Ah', 'charge'),
      ...floats(84, 'W', 'powerDemand maxPowerDemand'),
      ...floats(100, 'VA', 'apparentPowerDemand maxApparentPowerDemand'),
      ...floats(104, 'A', 'neutralCurrentDemand maxNeutralCurrentDemand'),
      ...floats(234, '%', 'voltageThd* currentThd*'),
      ...floats(248, '%', 'averageVoltageThd averageCurrentThd'),
      ...floats(258, 'A', 'currentDemand* maxCurrentDemand*'),
      ...floats(334, '%', 'voltageThdAB voltageThdBC voltageThdCA averageLineVoltageThd'),
      ...floats(346, 'kWh', 'importEnergy* exportEnergy* totalEnergy*'),
      ...floats(364, 'kvarh', 'importReactiveEnergy* exportReactiveEnergy* totalReactiveEnergy*'),
    ];
    return assertGives('eastron-sdm630', { input: [...input, ...more], holding: identity(0x70), maxRead: 80 });
  });

  it('reads an SDM72 v2', () => {
    const more = [
      ...floats(384, 'kWh', 'resettableEnergy'),
      ...floats(388, 'kWh', 'resettableImportEnergy resettableExportEnergy'),
      ...floats(396, 'kWh', 'netEnergy', -1),
      ...floats(1280, 'W', 'importPower exportPower'),
    ];
    const image = { input: [...input, ...more], holding: identity(0x89) };
    return assertGives('eastron-sdm630', image, { settings: { model: 'SDM72' } });
  });
});
