import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { modbusRig } from '../support/modbus';
import { refusalOf, requestsOf } from '../support/printed';
import { bytes } from '../support/scope';

describe('TM510x', () => {
  for (const [channels, model, type, registers] of [
    [4, 'TM5102', 73, '10'],
    [8, 'TM5103', 74, '20'],
    [16, 'TM5104', 75, '40'],
  ]) {
    it(`polls the ${channels} channels of a ${model} in one request from 0x0520`, async () => {
      const rig = modbusRig('tm510x', { settings: { channels } });
      await rig.read();
      rig.wire.sent.length = 0;
      assert.equal(Object.keys((await rig.read()).payload).length, channels);
      assert.deepEqual(requestsOf(rig), [`03 05 20 00 ${registers}`]);
      assert.equal((await rig.act('identify')).model, model);
      assert.equal(rig.memory.read({ table: 'holding', address: 0x400, length: 1 }).readUInt16BE(), type);
    });
  }

  it('gives each temperature the quality of its own error code', async () => {
    const rig = modbusRig('tm510x', { settings: { channels: 4 } });
    const groups = '41BC0000 0000 1234  41BC0000 0001 1235  C1480000 0000 1236  41BC0000 0007 1237';
    rig.memory.write('holding', 0x520, bytes(groups));
    const { payload, quality, units } = await rig.read();
    assert.deepEqual(Object.values(payload), [23.5, null, -12.5, null]);
    assert.deepEqual(Object.values(quality), ['good', 'sensorBreak', 'good', 'deviceError']);
    assert.equal(units.temperature1, '°C');
    assert.deepEqual((await rig.read(['result1', 'result2'])).payload, { result1: 23.5, result2: null });
  });

  it('reads one temperature as a whole group of four registers', async () => {
    const rig = modbusRig('tm510x');
    await rig.read(['temperature2']);
    assert.deepEqual(
      requestsOf(rig).filter((request) => request.startsWith('03 05')),
      ['03 05 24 00 04'],
    );
  });

  it('never reads parameters of different sizes in one request', async () => {
    const rig = modbusRig('tm510x');
    await rig.read(['polynomialPoints', 'polynomialDivisor', 'polynomialA0', 'clock', 'clockTrim']);
    assert.deepEqual(requestsOf(rig), ['03 0A 50 00 01', '03 0A 51 00 04', '03 0E E0 00 02', '03 0E E2 00 01']);
    await rig.read(['result16', 'temperature1']);
    assert.ok(requestsOf(rig).includes('03 05 1E 00 02') && requestsOf(rig).includes('03 05 20 00 40'));
  });

  it('gives no temperature for a channel that is off, or that the model lacks', async () => {
    const rig = modbusRig('tm510x', { settings: { channels: 8 } });
    rig.memory.write('holding', 0x400, bytes('0049'));
    rig.memory.write('coil', 0xaf1, bytes('0000'));
    const { payload, quality } = await rig.read();
    assert.deepEqual(Object.values(quality), ['good', 'channelOff', 'good', 'good', ...Array(4).fill('noSuchChannel')]);
    assert.deepEqual([payload.temperature2, payload.temperature5], [null, null]);
  });

  it('gives its temperatures when it refuses to say which channels are on', async () => {
    const rig = modbusRig('tm510x', { settings: { channels: 4 } });
    rig.simulator.functions.delete(1);
    assert.deepEqual(Object.values((await rig.read()).quality), Array(4).fill('good'));
  });

  it('marks as °C only the channels that give an RTD’s or a thermocouple’s own reading', async () => {
    const rig = modbusRig('tm510x', { settings: { channels: 8 } });
    // Cu85, tc.E, i05, i420, U100, r320, a code that the manual lacks, and a Cu85 that gives a quotient.
    rig.memory.write('holding', 0x860, bytes('0000 0015 0016 0018 0019 001B 001C 0000'));
    rig.memory.write('holding', 0x887, bytes('0006'));
    const { quality, units } = await rig.read();
    assert.deepEqual(units, { temperature1: '°C', temperature2: '°C' });
    assert.deepEqual(Object.values(quality), Array(8).fill('good'));
    assert.deepEqual((await rig.read(['firstSetpoint2', 'firstSetpoint3'])).units, { firstSetpoint2: '°C' });
  });

  it('follows a new sensor type at once after a write, and within a minute after a change at the panel', async () => {
    const rig = modbusRig('tm510x');
    assert.equal((await rig.read()).units.temperature1, '°C');
    await rig.write({ sensorType1: 'i420' });
    assert.equal((await rig.read()).units.temperature1, undefined);
    rig.memory.write('holding', 0x860, bytes('000A'));
    await rig.clock.tickAsync(60_000);
    assert.equal((await rig.read()).units.temperature1, '°C');
  });

  for (const exception of ['02', '06']) {
    it(`gives its measurements, with no unit, when its settings get exception ${exception}`, async () => {
      const rig = modbusRig('tm510x', { settings: { channels: 4 } });
      const measurements = `03 20 ${'41BC0000 0000 0000'.repeat(4)}`;
      rig.simulator.functions.set(3, (request) => bytes(request[1] === 5 ? measurements : `83 ${exception}`));
      const { payload, quality, units } = await rig.read();
      assert.deepEqual([payload.temperature4, quality.temperature4, units], [23.5, 'good', {}]);
    });
  }

  it('ends each row of settings at the last address that the manual gives it', () => {
    const { points } = modbusRig('tm510x').device.map;
    // prettier-ignore
    const ends = {
      result16: 0x51f, timerCode16: 0x55f, firstSetpoint16: 0x71f, firstHysteresis16: 0x73f, secondSetpoint16: 0x75f,
      secondHysteresis16: 0x77f, setpointKind16: 0x78f, coldJunctionChannel16: 0x7ff, barMin16: 0x81f, barMax16: 0x83f,
      barKind16: 0x84f, displayColor16: 0x85f, sensorType16: 0x86f, operation16: 0x88f, firstOperand16: 0x89f,
      secondOperand16: 0x8af, shift16: 0x8cf, gain16: 0x8ef, decimals16: 0x8ff, averaging16: 0x90f, breakLow16: 0x92f,
      breakHigh16: 0x94f, rootLinearLimit16: 0x98f, sensorResistance16: 0x9af, leadResistance16: 0x9cf, wiring16: 0x9df,
      rangeLow16: 0x9ff, rangeHigh16: 0xa1f, coldJunctionType16: 0xa2f, text: 0x415, polynomialA9: 0xa66,
      relayTable: 0xd6f, relayMajority8: 0xd17, relayTimer8: 0xd27, clock: 0xee1, squareRoot16: 0x95f, testing16: 0x96f,
      negativeRootIsZero16: 0x97f, enabled16: 0xaff,
    };
    for (const [name, end] of Object.entries(ends)) {
      const { address, length } = points.get(name).place;
      assert.equal(address + length - 1, end, name);
    }
  });

  it('writes a set-point high byte first, and text in Windows-1251', async () => {
    const rig = modbusRig('tm510x');
    await rig.write({ secondSetpoint3: -12.5 });
    await rig.write({ text: 'Печь 1' });
    assert.deepEqual(requestsOf(rig), [
      '10 07 44 00 02 04 C1 48 00 00',
      hex(bytes('10 040E 0008 10 CFE5F7FC2031 00000000000000000000')),
    ]);
  });

  // 26 << 26 | 11 << 22 | 30 << 17 | 23 << 12 | 59 << 6 | 58: the day and the month count from 0.
  for (const [dateOrder, words] of [
    ['CDAB', '7E FA 6A FD'],
    ['ABCD', '6A FD 7E FA'],
  ]) {
    it(`packs 2026-12-31 23:59:58 as ${words} in the order ${dateOrder}`, async () => {
      const rig = modbusRig('tm510x', { settings: { dateOrder } });
      const time = Date.UTC(2026, 11, 31, 23, 59, 58);
      await rig.write({ clock: time });
      assert.deepEqual(requestsOf(rig), [`10 0E E0 00 02 04 ${words}`]);
      assert.equal((await rig.act('readClock')).time, time);
    });
  }

  it('gives a drift within the manual’s range for each clock correction, and refuses 32', async () => {
    const rig = modbusRig('tm510x');
    const rows = {
      0: [-2.17, 2.17],
      1: [2.18, 6.51],
      31: [132.38, 136.71],
      33: [-6.51, -2.18],
      63: [-136.71, -132.38],
    };
    for (const [clockTrim, [min, max]] of Object.entries(rows)) {
      await rig.write({ clockTrim });
      const { clockDrift } = (await rig.read(['clockDrift'])).payload;
      assert.ok(clockDrift > min && clockDrift < max, `${clockTrim} gives ${clockDrift}`);
    }
    await assert.rejects(rig.write({ clockTrim: 32 }), { code: 'BAD_INPUT' });
  });

  for (const [settings, word] of [
    [{}, 'FF 00'],
    [{ coilOn: 0xffff }, 'FF FF'],
  ]) {
    it(`switches a coil on with ${word}`, async () => {
      const rig = modbusRig('tm510x', { settings });
      await rig.write({ squareRoot2: true });
      assert.deepEqual(requestsOf(rig), [`05 09 51 ${word}`]);
    });
  }

  it('restarts only with confirmation', async () => {
    const rig = modbusRig('tm510x');
    assert.ok(rig.actions.restart.confirm);
    await rig.act('restart');
    assert.deepEqual(requestsOf(rig), ['06 04 18 00 01']);
  });

  it('names exceptions 20 and 21, whether they are decimal or hex', async () => {
    const rig = modbusRig('tm510x');
    for (const [code, message] of [
      [20, /wrong data length/],
      [0x20, /wrong data length/],
      [21, /read-only/],
      [0x21, /read-only/],
    ]) {
      rig.simulator.functions.set(6, () => Buffer.of(0x86, code));
      await assert.rejects(rig.write({ blink: true }), { code: 'EXCEPTION', message });
    }
  });

  it('has a simulator that refuses split floats and groups, and writes to read-only registers', () => {
    const rig = modbusRig('tm510x');
    const refusals = {
      '04 0520 0004': 1,
      '03 0600 0001': 2,
      '06 0860 001C': 3,
      '03 0520 0002': 0x20,
      '03 0701 0002': 0x20,
      '06 0700 0000': 0x20,
      '06 0400 0049': 0x21,
    };
    for (const [request, code] of Object.entries(refusals)) assert.equal(refusalOf(rig, request), code, request);
  });
});
