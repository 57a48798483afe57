// The images follow Wiren Board's wb-mqtt-serial templates and u236/homed-service-modbus.
import { assertGives, int16, int32, noReading } from '../support/register-image';

/** One character to a register. */
const text = (address, length, name, value) => [
  address,
  [...value.padEnd(length, '\0')].map((each) => each.charCodeAt(0)),
  name,
  value,
];
const identity = (model, firmware) => [text(200, 6, 'modelName', model), text(250, 16, 'firmware', firmware)];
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
