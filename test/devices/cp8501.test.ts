// The manual prints no frames. These follow its tables, with floats from Python's struct and CRCs from pymodbus.
import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { withCrc } from '../../lib/base/checksums';
import { isModel } from '../../lib/protocols/modbus/client/identify';
import { modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';

const sent = (rig) => rig.wire.sent.map(({ request }) => hex(request));

describe('cp8501 over Modbus', () => {
  it('reads each item alone, at its byte address and in its exact size', async () => {
    const rig = modbusRig('cp8501', { settings: { parameters: 3 } });
    await rig.read(rig.device.map.points.all.filter(({ readable }) => readable).map(({ name }) => name));
    const sized = (size, addresses) => addresses.map((address) => [3, address, size]);
    assert.deepEqual(
      rig.wire.sent.map(({ request }) => [request[1], request.readUInt16BE(2), 2 * request.readUInt16BE(4)]),
      [
        ...sized(4, [0, 4, 8]),
        ...sized(8, [100, 108, 116]),
        ...sized(2, [200, 202, 204, 1000, 1002, 1004, 1006, 1008, 1010, 1012]),
        ...sized(64, [1100]),
        ...sized(2, [2040]),
      ],
    );
  });

  it('gives a value with the unit from its characteristics', async () => {
    const rig = modbusRig('cp8501', { settings: { parameters: 2 } });
    const answers = {
      '01 03 00 04 00 02 85 CA': '01 03 04 C1 48 00 00 47 D9',
      '01 03 00 6C 00 04 84 14': '01 03 08 44 16 00 00 00 02 00 03 06 14',
    };
    rig.tamper = (request) => bytes(answers[hex(request)]);
    const { payload, units } = await rig.read(['value2', 'fullScale2', 'decimalPoint2']);
    assert.deepEqual([payload, units], [{ value2: -12.5, fullScale2: 600, decimalPoint2: 3 }, { value2: 'A' }]);
  });

  for (const [what, characteristics] of [
    ['unit code 0', '01 03 08 0000 0000 0000 0000'],
    ['a unit code that the manual lacks', '01 03 08 437A 0000 000D 0002'],
    ['no characteristics', '01 83 02'],
  ]) {
    it(`gives a good value without a unit when the meter has ${what}`, async () => {
      const rig = modbusRig('cp8501');
      const answers = { 0: '01 03 04 4365 CCCD', 100: characteristics, 2040: '01 83 02' };
      rig.tamper = (request) => withCrc(bytes(answers[request.readUInt16BE(2)]));
      assert.deepEqual(await rig.read(), { payload: { value1: 229.8 }, quality: { value1: 'good' }, units: {} });
    });
  }

  it('takes the unit from the setting, and then asks for the value alone', async () => {
    const rig = modbusRig('cp8501', { settings: { unit: '°C' } });
    assert.deepEqual((await rig.read()).units, { value1: '°C' });
    assert.equal(rig.wire.sent.length, 1);
  });

  for (const [wideByteCount, request] of [
    [false, '01 10 00 6C 00 04 08 44 16 00 00 00 05 00 03 04 E8'],
    [true, '01 10 00 6C 00 04 00 08 44 16 00 00 00 05 00 03 AF F2'],
  ]) {
    it(`writes the characteristics whole, with a ${wideByteCount ? 'two' : 'one'}-byte count`, async () => {
      const rig = modbusRig('cp8501', { settings: { parameters: 2, wideByteCount } });
      await rig.write({ fullScale2: 600, decimalPoint2: 3 });
      await rig.write({ unit2: 'kV' });
      assert.equal(sent(rig).at(-1), request);
    });
  }

  it('writes single words with function 6, and line settings only when confirmed', async () => {
    const rig = modbusRig('cp8501');
    await assert.rejects(rig.write({ baudRate: 4800 }), { code: 'BAD_INPUT' });
    await rig.write({ brightness: 4, baudRate: 4800 }, true);
    await rig.write({ parity: 'even' }, true);
    assert.deepEqual(sent(rig), ['01 06 03 EE 00 04 E8 78', '01 06 03 F6 00 03 29 BD', '01 06 03 F8 00 02 89 BE']);
  });

  for (const [what, functionCode, data, reason, code] of [
    ['the middle of a float', 3, '0002 0002', 'misalignedAddress', 0x40],
    ['two floats at once', 3, '0000 0004', 'sizeTooLarge', 0x41],
    ['a parameter that it lacks', 3, '0004 0002', 'absentOrClosed', 0x42],
    ['to give its baud rate', 3, '03F6 0001', 'absentOrClosed', 0x42],
    ['a write to its version', 6, '03F4 0001', 'absentOrClosed', 0x42],
    ['function 16 for a word', 16, '03EE 0001 02 0001', 'absentOrClosed', 0x42],
    ['half of the characteristics', 3, '0064 0002', 'inexactSize', 0x43],
    ['address 248', 6, '03EA 00F8', 'invalidNetworkAddress', 0x44],
    ['brightness 5', 6, '03EE 0005', 'invalidValue', 0x45],
  ]) {
    it(`refuses ${what}, and the error says why`, async () => {
      const rig = modbusRig('cp8501');
      const message = new RegExp(`Its reason: ${reason}`);
      await assert.rejects(rig.act('request', { function: functionCode, data }), { code: 'EXCEPTION', message });
      assert.deepEqual([...(await rig.act('request', { function: 3, data: '07F8 0001' })).data], [2, 0, code]);
    });
  }

  it('is not taken for a device that holds 1 in every register', async () => {
    const rig = modbusRig('cp8501');
    const matches = () => settle(rig.clock, isModel(rig.device.client(), rig.device.map));
    assert.equal(await matches(), true);
    rig.tamper = (request) => withCrc(Buffer.of(1, 3, 2 * request[5], ...bytes('0001'.repeat(request[5]))));
    assert.equal(await matches(), false);
  });

  it('leaves the meter’s identity out of a backup', async () => {
    const { settings } = await modbusRig('cp8501', { unitId: 7 }).act('backup');
    assert.deepEqual(Object.keys(settings), [
      'fullScale1',
      'unit1',
      'decimalPoint1',
      'nCoeff',
      'brightness',
      'info',
      'address',
    ]);
    assert.equal(settings.address, 7);
  });
});
