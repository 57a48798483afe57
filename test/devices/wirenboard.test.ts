// The images follow Wiren Board's wb-mqtt-serial templates and u236/homed-service-modbus.
import assert from 'node:assert/strict';
import { assertGives, imageRig, int16, int32, noReading } from '../support/register-image';

/** One character to a register. */
const text = (address, length, name, value) => [
  address,
  [...value.padEnd(length, '\0')].map((each) => each.charCodeAt(0)),
  name,
  value,
];
const identity = (model, firmware) => [
  text(200, 6, 'modelName', model),
  text(250, 16, 'firmware', firmware),
  [110, 1152, 'baudRate', 115_200],
  [128, 37, 'unitId', 37],
];
const SERIAL_NUMBER = [270, int32(4_267_937_719), 'serialNumber', 4_267_937_719];

describe('wirenboard-map3e', () => {
  it('reads powers with the high word first, and energies with the low word first', () =>
    assertGives('wirenboard-map3e', {
      maxRead: 60,
      input: [
        SERIAL_NUMBER,
        [0x10f8, 4998, 'frequency', 49.98, 'Hz'],
        [0x10fd, 0x7fff, 'voltageAngleA', noReading('invalid'), '°'],
        [0x10fe, int16(-1201), 'voltageAngleB', -120.1, '°'],
        [0x10ff, 1199, 'voltageAngleC', 119.9, '°'],
        [0x1200, [1, 2, 3, 0], 'importEnergy', 128_850.32961, 'kWh'],
        [0x1204, [0x86a0, 1, 0, 0], 'importEnergyA', 1, 'kWh'],
        [0x1208, [50_000, 0, 0, 0], 'importEnergyB', 0.5, 'kWh'],
        [0x120c, [7, 0, 0, 0], 'importEnergyC', 0.00007, 'kWh'],
        [0x1300, int32(-300_000), 'activePower', -1536, 'W'],
        [0x1302, int32(100_000), 'activePowerA', 512, 'W'],
        [0x1304, int32(-400_001), 'activePowerB', -2048.00512, 'W'],
        [0x1306, int32(1), 'activePowerC', 0.00512, 'W'],
        [0x1410, [23_000, 0], 'voltageA', 230, 'V'],
        [0x1412, [40_012, 0], 'voltageB', 400.12, 'V'],
        [0x1414, [0xffff, 0xffff], 'voltageC', noReading('invalid'), 'V'],
        [0x1416, int32(4_096_000), 'currentA', 1, 'A'],
        [0x1418, int32(10_240_000), 'currentB', 2.5, 'A'],
        [0x141a, int32(40_960_000), 'currentC', 10, 'A'],
      ],
      holding: [
        ...identity('MAP3E', '2.10.1'),
        ...[1, 2, 3].map((n) => [0x145f + n, 3000 + n, `transformerTurns${n}`, 3000 + n]),
        ...[1, 2, 3].map((n) => [0x1462 + n, int16(-n), `transformerPhaseDelay${n}`, -n]),
      ],
    }));
});

describe('wirenboard-mr6c', () => {
  const INPUT_AT = [1, 2, 3, 4, 5, 6, undefined, 0];
  const eachInput = (address, name, valueOf) =>
    INPUT_AT.flatMap((n, at) => (n === undefined ? [] : [[address + at, Number(valueOf(n)), name + n, valueOf(n)]]));
  const eachRelay = (address, name, on) =>
    [1, 2, 3, 4, 5, 6].map((n) => [address + n - 1, Number(n === on), name + n, n === on]);

  it('finds each relay and input, and input 0 after the others', async () => {
    for (let on = 0; on <= 6; on++) {
      const rig = await assertGives('wirenboard-mr6c', {
        coil: eachRelay(0, 'relay', on),
        discrete: [...eachInput(0, 'input', (n) => n === on), ...eachRelay(96, 'contact', 7 - on)],
        input: [
          SERIAL_NUMBER,
          ...eachInput(32, 'activations', (n) => 65_000 + n),
          ...eachInput(0x1d0, 'shortPresses', (n) => 100 + n),
          ...eachInput(0x1e0, 'longPresses', (n) => 200 + n),
          ...eachInput(0x1f0, 'doublePresses', (n) => 300 + n),
        ],
        holding: identity('WBMR6C', '1.24.0'),
      });
      rig.clock.restore();
    }
  });

  it('switches only the relay that is named', async () => {
    const rig = imageRig('wirenboard-mr6c', { coil: eachRelay(0, 'relay', 6) });
    await rig.write({ relay1: true, relay6: false });
    assert.deepEqual(rig.requests, ['050000ff00', '0500050000']);
  });
});

describe('wirenboard-msw', () => {
  it('reads a sensor with all its options', () =>
    assertGives('wirenboard-msw', {
      coil: [
        [0, 0, 'buzzer', false],
        [10, 1, 'redLed', true],
        [11, 0, 'greenLed', false],
      ],
      input: [
        [3, 4512, 'soundLevel', 45.12, 'dB'],
        [4, int16(-1234), 'temperature', -12.34, '°C'],
        [5, 5678, 'humidity', 56.78, '%'],
        [8, 812, 'co2', 812, 'ppm'],
        [9, [1, 0x86a1], 'illuminance', 1000.01, 'lx'],
        [11, 95, 'voc', 95, 'ppb'],
        [0x11b, 31, 'motion', 31],
        SERIAL_NUMBER,
      ],
      holding: [
        [0x5f, 1, 'co2AutoCalibration', true],
        [0x61, 3, 'ledPeriod', 3, 's'],
        [0x62, 25, 'ledDuration', 25, 'ms'],
        ...identity('WBMSW4', '4.31.0'),
      ],
    }));

  it('gives no number for a sensor that has failed or is not fitted', () => {
    const none = noReading('sensorFault');
    const input = [
      [4, 0x7fff, 'temperature', none, '°C'],
      [5, 0xffff, 'humidity', none, '%'],
      [8, 0xffff, 'co2', none, 'ppm'],
      [9, [0xffff, 0xffff], 'illuminance', none, 'lx'],
      [11, 0xffff, 'voc', none, 'ppb'],
    ];
    return assertGives('wirenboard-msw', { input }, { partial: true });
  });

  it('takes 0xFFFF for a temperature just below zero', () =>
    assertGives('wirenboard-msw', { input: [[4, 0xffff, 'temperature', -0.01, '°C']] }, { partial: true }));
});
