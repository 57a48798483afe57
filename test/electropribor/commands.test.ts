// The manual prints no frames. These follow its tables, with floats from Python's struct and CRCs from pymodbus.
import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { hex } from '../../lib/base/bytes';
import { bytes } from '../support/scope';
import { meterRig } from './rig';

const INFO = `C2 E2 EE E4 20 31${' 00'.repeat(58)}`;
const READ_VALUE = '34 12 40 00 9F D1';
const READ_CHARACTERISTICS = '34 12 41 00 9E 41';
const SET_ADDRESS = '34 12 00 02 01 50 1C';
const READS = {
  [READ_VALUE]: '34 12 40 CD CC 65 43 00 4D 82',
  [READ_CHARACTERISTICS]: '34 12 41 00 00 16 44 05 03 00 6D B3',
  '34 12 43 7D 5F': '34 12 43 01 5E E1',
  '34 12 44 3C 9D': '34 12 44 39 30 13 03 DC 1C',
  '34 12 45 FD 5D': `34 12 45 ${INFO} 61 22`,
};
const WRITES = [
  [{ address: 0x0102 }, SET_ADDRESS, '02 01 00 00 50 5C'],
  [{ fullScale1: 600, unit1: 'kV', decimalPoint1: 3 }, '34 12 01 00 00 00 16 44 05 03 23 4D', '34 12 01 00 AF 81'],
  [{ baudRate: 4800 }, '34 12 02 03 EF 70', '34 12 02 00 AF 71'],
  [{ brightness: 2 }, '34 12 03 02 2F 20', '34 12 03 00 AE E1'],
  [{ info: 'Ввод 1' }, `34 12 05 ${INFO} 50 EE`, '34 12 05 00 AD 41'],
];

function simulated() {
  const answers = [];
  const factory = simulateElectropribor({ profile: builtinProfile('cp8501'), address: 0x1234 });
  const server = factory((frame) => answers.push(hex(frame)));
  return { server, ask: (request) => [server.receive(bytes(request)), answers.pop()][1] };
}

describe('Electropribor commands', () => {
  it('reads a value with the unit that the meter is set to', async () => {
    assert.deepEqual(await meterRig({ answers: READS }).read(), {
      payload: { value1: 229.8 },
      quality: { value1: 'good' },
      units: { value1: 'kV' },
    });
  });

  it('reads the characteristics in one command, and the brightness', async () => {
    const rig = meterRig({ answers: READS });
    const { payload } = await rig.read(['fullScale1', 'unit1', 'decimalPoint1', 'brightness']);
    assert.deepEqual(payload, { fullScale1: 600, unit1: 'kV', decimalPoint1: 3, brightness: 1 });
    assert.equal(rig.sent().length, 2);
  });

  it('identifies the meter, taking the year from the serial number’s high byte', async () => {
    assert.deepEqual(await meterRig({ answers: READS }).act('identify'), {
      parameterCount: 3,
      serialNumber: 12345,
      yearMade: 2019,
      info: 'Ввод 1',
    });
  });

  for (const [values, request, answer] of WRITES) {
    it(`writes ${Object.keys(values).join(', ')}, and the simulator answers as the manual says`, async () => {
      const rig = meterRig({ answers: { ...READS, [request]: answer } });
      assert.deepEqual(await rig.write(values, true), values);
      assert.deepEqual(rig.sent(), values.baudRate || values.brightness ? [READ_VALUE, request] : [request]);
      assert.equal(simulated().ask(request), answer);
    });
  }

  it('has a simulator that gives the same answers to reads', () => {
    const { server, ask } = simulated();
    const raws = { value1: 229.8, fullScale1: 600, unit1: 5, decimalPoint1: 3, brightness: 1, info: 'Ввод 1' };
    for (const [name, raw] of Object.entries({ ...raws, serialNumber: 12345, yearMade: 19, parameterCount: 3 })) {
      server.device.setRaw(name, raw);
    }
    for (const [request, answer] of Object.entries(READS)) assert.equal(ask(request), answer);
    assert.equal(ask('34 12 40 00 9F D0'), undefined);
  });

  it('keeps the characteristics that a write leaves out', async () => {
    const request = '34 12 01 00 00 00 16 44 02 03 21 7D';
    const rig = meterRig({ answers: { ...READS, [request]: '34 12 01 00 AF 81' } });
    await rig.write({ unit1: 'A' });
    assert.deepEqual(rig.sent(), [READ_CHARACTERISTICS, request]);
  });

  it('broadcasts the brightness and the baud rate, and waits for no answer', async () => {
    const rig = meterRig({ address: 0xffff, answers: {} });
    await rig.write({ baudRate: 4800, brightness: 2 }, true);
    assert.deepEqual(rig.sent(), ['FF FF 03 02 81 31', 'FF FF 02 03 41 61']);
  });

  it('sends the baud rate last, and to the new address', async () => {
    const rig = meterRig();
    await rig.write({ baudRate: 4800, address: 0x0102, brightness: 2 }, true);
    assert.deepEqual(rig.sent(), [READ_VALUE, '34 12 03 02 2F 20', SET_ADDRESS, '02 01 02 03 11 3D']);
  });

  it('hears a refusal of a new address from the old one', async () => {
    const rig = meterRig({ answers: { [SET_ADDRESS]: '34 12 00 01 6F D1' } });
    await assert.rejects(rig.write({ address: 0x0102 }, true), {
      code: 'REJECTED',
      message: /the address, with code 1/,
    });
  });

  it('gives no value that comes with a result code', async () => {
    const rig = meterRig({ answers: { ...READS, [READ_VALUE]: '34 12 40 00 00 00 00 07 3F EF' } });
    await assert.rejects(rig.read(), { code: 'REJECTED', message: /reading of parameter 0, with code 7/ });
    const { payload, quality } = await rig.read(['value1', 'brightness']);
    assert.deepEqual([payload, quality.value1], [{ value1: null, brightness: 1 }, 'refused']);
  });

  it('follows the settings for what the manual leaves open', async () => {
    const settings = { unit: 'Hz', firstParameter: 1, electropriborOrder: 'ABCD', crcOrder: 'highFirst' };
    const rig = meterRig({ settings, answers: { '34 12 40 01 11 5E': '34 12 40 43 65 CC CD 00 81 B1' } });
    const { payload, units } = await rig.read();
    assert.deepEqual([payload, units], [{ value1: 229.8 }, { value1: 'Hz' }]);
  });
});
