import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock } from '../support/wire';

const holding = (rig, address, length = 1) => hex(rig.memory.read({ table: 'holding', address, length }));
const sentBy = (rig) => rig.wire.sent.map(({ request }) => request.toString().trim());
const namesOfSet = (payload) => Object.keys(payload).filter((name) => payload[name] === true);

describe('kp1m', () => {
  it('sends the manual’s request for three settings registers, and splits each into its two bytes', async () => {
    const rig = modbusRig('kp1m', { unitId: 17 });
    rig.tamper = () => Buffer.from(':110306000A000B000CC5\r\n');
    const wanted = { protocol: 'ascii', inputType: 'thermocoupleS', filterPeriod: 0, archivePeriod: 12 };
    assert.deepEqual((await rig.read(Object.keys(wanted))).payload, wanted);
    assert.deepEqual(sentBy(rig), [':110300010003E8']);
  });

  it('reads the manual’s exception 7 as a mask, and does not take 6 for "busy"', async () => {
    const rig = modbusRig('kp1m', { unitId: 5 });
    rig.tamper = () => Buffer.from(':05830771\r\n');
    await assert.rejects(rig.read(['rangeLow']), { code: 'EXCEPTION', message: /exception 7: bit 0.*bit 1.*bit 2/ });
    rig.tamper = () => Buffer.from(':05830672\r\n');
    await assert.rejects(rig.read(['rangeLow']), { code: 'EXCEPTION' });
    assert.equal(rig.wire.sent.length, 2);
  });

  for (const framing of ['ascii', 'rtu']) {
    it(`polls everything in one ${framing} request`, async () => {
      const rig = modbusRig('kp1m', { framing, settings: { unit: '°C' } });
      // -12.5 is the Disk 250M manual's example; 20 is 0x41A00000 and 100 is 0x42C80000.
      rig.memory.write('input', 4, bytes('0000 0000 0904 0000A041 0000C842 000048C1'));
      const { payload, units } = await rig.read();
      assert.deepEqual([payload.coldJunctionTemperature, payload.physicalValue, payload.value], [20, 100, -12.5]);
      assert.deepEqual(namesOfSet(payload), ['setpointActive1', 'setpointActive4', 'relay3']);
      assert.deepEqual(units, { value: '°C', coldJunctionTemperature: '°C' });
      assert.equal(rig.wire.sent.length, 1);
    });
  }

  it('follows the settings for what the manual leaves open', async () => {
    const rig = modbusRig('kp1m', { settings: { order: 'ABCD', firstStateBit: 3, valueRegister: 9 } });
    rig.memory.write('input', 6, bytes('0801 00000000 C1480000 00000000'));
    const { payload, units } = await rig.read();
    assert.deepEqual([payload.value, units.value], [-12.5, undefined]);
    assert.deepEqual(namesOfSet(payload), ['setpointActive1', 'relay4']);
  });

  it('gives no value with an error flag, and marks it with a warning flag', async () => {
    const rig = modbusRig('kp1m');
    rig.memory.set('value', 55);
    rig.memory.write('input', 4, bytes('0000 0200'));
    let { payload, quality } = await rig.read();
    assert.deepEqual([payload.value, quality.value, payload.warningFlags], [55, 'warning', 2]);
    rig.memory.write('input', 4, bytes('0080'));
    ({ payload, quality } = await rig.read());
    assert.deepEqual([payload.value, quality.value, payload.physicalValue], [null, 'deviceError', null]);
  });

  it('reads the clock in either coding, and offers no way to set it', async () => {
    const clock = fakeClock();
    for (const [bcdClock, wire] of [
      [false, '3B 2D 17 04 1F 0C 1A 00'],
      [true, '59 45 23 04 31 12 26 FF'],
    ]) {
      const rig = modbusRig('kp1m', { clock, settings: { bcdClock } });
      rig.simulator.read = () => bytes(wire);
      assert.equal((await rig.act('readClock')).time, Date.UTC(2026, 11, 31, 23, 45, 59));
      assert.equal(rig.actions.syncClock, undefined);
    }
  });

  it('keeps the other half of a shared register, and writes with function 16 only', async () => {
    const rig = modbusRig('kp1m');
    rig.memory.write('holding', 3, bytes('0A 63'));
    await rig.write({ filterPeriod: 5 });
    assert.deepEqual(sentBy(rig), [':010300030001F8', ':01100003000102056381']);
    rig.memory.write('holding', 1, bytes('01 00'));
    await rig.write({ inputType: 'resistance0to1000Ohm' });
    assert.equal(holding(rig, 1), '01 19');
  });

  it('puts each set-point at its decimal address, and keeps the spare bits of its flags', async () => {
    const rig = modbusRig('kp1m');
    for (const [n, address] of Object.entries({ 1: 13, 2: 18, 3: 23, 4: 28 })) {
      rig.memory.write('holding', address + 4, bytes('E3 55'));
      await rig.write({
        [`setpoint${n}`]: -12.5,
        [`hysteresis${n}`]: 20,
        [`setpointType${n}`]: 'below',
        [`relayOnBreak${n}`]: 'closed',
        [`setpointEnabled${n}`]: true,
      });
      assert.equal(holding(rig, address, 5), '00 00 48 C1 00 00 A0 41 FA 55');
    }
  });

  it('writes the limits with their bytes swapped, and the modes in the high byte', async () => {
    const rig = modbusRig('kp1m');
    await rig.write({ rangeLow: -1, rangeHigh: 999, barGraphLow: 1, barGraphHigh: 256, scaling: true });
    assert.equal(holding(rig, 4, 9), 'FF FF 00 00 E7 03 00 00 01 00 00 00 00 01 00 00 04 00');
  });

  it('checks a write before it sends anything', async () => {
    const rig = modbusRig('kp1m');
    for (const values of [{ filterPeriod: 11 }, { archivePeriod: 100 }, { protocol: 'rtu' }, { unitId: 2 }]) {
      await assert.rejects(rig.write(values), { code: 'BAD_INPUT' });
    }
    assert.equal(rig.wire.sent.length, 0);
  });

  it('restores the input type without touching the framing that shares its register', async () => {
    const rig = modbusRig('kp1m');
    const backup = await rig.act('backup');
    assert.equal(rig.wire.sent.length, 1);
    rig.memory.write('holding', 1, bytes('01 0B'));
    await rig.act('restore', backup);
    assert.equal(holding(rig, 1), '01 05');
  });

  it('is simulated without function 6, and with nothing past its last register', () => {
    const { simulator } = modbusRig('kp1m');
    assert.equal(hex(simulator.answer(bytes('06 0003 0000'))), '86 40');
    assert.equal(hex(simulator.answer(bytes('03 0020 0002'))), '83 20');
    assert.equal(hex(simulator.answer(bytes('04 000C 0002'))), '84 20');
  });
});
