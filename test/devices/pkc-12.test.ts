import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { modbusRig } from '../support/modbus';
import { printedExchanges, refusalOf, replay, requestsOf } from '../support/printed';
import { bytes } from '../support/scope';

const [coils, gain, setpoint, identification] = printedExchanges('pkc-12');
const MODE = '03 00 CC 00 01';
/** The manual's channel 5, with the digit that its low set-point lost in print. */
const CHANNEL_5 = '53F00200 032B 0003 1A800006 8480001E 4240000F 4F800012 27100000 2EE00000';

/** One channel at the start of its scale, read once, whose scale is then moved up by 100 from the panel. */
async function rescaledRig() {
  const rig = modbusRig('pkc-12', { settings: { channels: 1 } });
  rig.memory.set('adc1', 811);
  assert.equal((await rig.read()).payload.reading1, 0);
  rig.memory.write('holding', 4, bytes('86A0 0001 0D40 0003'));
  rig.memory.set('memoryWritten', true);
  return rig;
}

describe('PKC-12', () => {
  for (const [adcMin, adc, quality] of [
    [811, 4095, 'overRange'],
    [811, 4094, 'good'],
    [811, 0, 'sensorBreak'],
    [811, 710, 'sensorBreak'],
    [811, 770, 'good'],
    [5, 0, 'good'],
  ]) {
    it(`gives the quality ${quality} for the code ${adc} in a range that begins at ${adcMin}`, async () => {
      const rig = modbusRig('pkc-12', { settings: { channels: 1 } });
      rig.memory.set('adcMin1', adcMin);
      rig.memory.set('adc1', adc);
      const snapshot = await rig.read();
      assert.deepEqual([snapshot.quality.reading1, snapshot.payload.reading1 === null], [quality, quality !== 'good']);
    });
  }

  it('computes the manual’s example as 1951.33', async () => {
    const rig = modbusRig('pkc-12');
    rig.memory.write('holding', 0x40, bytes(CHANNEL_5));
    rig.memory.write('holding', 0xc4, bytes('0EFF'));
    assert.equal((await rig.read()).payload.reading5.toFixed(2), '1951.33');
    const expected = {
      gain5: 33575920,
      adcMin5: 811,
      decimals5: 0,
      scaleMin5: 400,
      scaleMax5: 2000,
      lowSetpoint5: 1000,
      highSetpoint5: 1200,
      lowHysteresis5: 10,
      highHysteresis5: 12,
    };
    assert.deepEqual((await rig.read(Object.keys(expected))).payload, expected);
  });

  it('takes the sign of the gain from the direction of the scale', async () => {
    const rig = modbusRig('pkc-12');
    rig.memory.write('holding', 0, bytes('AA58 8E6E'));
    // From 100 down to 0 over 3200 codes: -65536 × 100000 / 3200 is 0xFFE0C000.
    rig.memory.write('holding', 0x10, bytes('C000 FFE0 0320 0001 86A0 0001 0000 0000'));
    rig.memory.set('adc2', 1600);
    assert.deepEqual((await rig.read(['gain1', 'gain2', 'reading2'])).payload, {
      gain1: 2389617240,
      gain2: -2048000,
      reading2: 75,
    });
  });

  it('reads a gain, writes a set-point and identifies itself by the printed frames', async () => {
    const rig = modbusRig('pkc-12', { unitId: 9 });
    rig.tamper = (request, answer) => (request.equals(gain.request) ? gain.answer : answer);
    assert.equal((await rig.read(['gain2'])).payload.gain2, 0x0f847acd);
    await replay(rig, setpoint, () => rig.write({ lowSetpoint3: 2330.397 }));
    const other = modbusRig('pkc-12', { unitId: 0x23, clock: rig.clock });
    assert.deepEqual(await replay(other, identification, () => other.act('identify')), {
      model: 'PKC-12',
      running: true,
      channels: 12,
      accuracyPercent: 0.5,
      version: 1,
    });
  });

  it('writes the manual’s set-points one to a request, giving the meter time to store each', async () => {
    const rig = modbusRig('pkc-12');
    await rig.write({ lowSetpoint1: -9784, highSetpoint1: 96.22 });
    assert.deepEqual(requestsOf(rig), ['10 00 08 00 02 04 B5 40 FF 6A', '10 00 0A 00 02 04 77 DC 00 01']);
  });

  for (const [what, channel] of [
    // The manual's channel 5 has 3123 codes to 16 mA, so 976 to 5 mA; 65536 × 100000 / 976 is 0x00667582.
    ['a 0 to 5 mA input', '7582 0066 0000 0001 0000 0000 86A0 0001'],
    ['the manual’s gain above 2^31', 'AA58 8E6E 032B 0003 0000 0000 9298 0098'],
  ]) {
    it(`takes a restore when channel 1 has ${what}`, async () => {
      const rig = modbusRig('pkc-12', { settings: { channels: 1 } });
      rig.memory.write('holding', 0, bytes(channel));
      const backup = await rig.act('backup');
      await rig.write({ lowSetpoint1: 5 });
      assert.deepEqual((await rig.act('restore', backup)).written, ['lowSetpoint1']);
    });
  }

  it('restores nothing to a device whose registers give a scale of more than four digits', async () => {
    const rig = modbusRig('pkc-12', { settings: { channels: 1 } });
    const backup = await rig.act('backup');
    rig.memory.write('holding', 0, bytes('03E8 03E9 03EA 03EB 03EC 03ED 03EE 03EF'));
    await assert.rejects(rig.act('restore', backup), { code: 'REJECTED', message: /not a pkc-12/ });
  });

  it('says so when another device answers the identification', async () => {
    const rig = modbusRig('pkc-12');
    rig.simulator.functions.set(17, () => bytes('11 02 01 FF'));
    await assert.rejects(rig.act('identify'), { code: 'BAD_FRAME', message: /01 FF, not as a PKC-12/ });
  });

  it('reads the coefficients once, and then only the codes, the mode and the alarms', async () => {
    const rig = modbusRig('pkc-12');
    await rig.read();
    assert.equal(rig.wire.sent.splice(0).length, 14 + 48);
    await rig.read();
    const codes = Array.from({ length: 13 }, (_, index) => hex(Buffer.of(3, 0, 0xc0 + index, 0, 1)));
    assert.deepEqual(requestsOf(rig), ['01 00 00 00 30', ...codes]);
  });

  it('uses new coefficients in the very poll that finds the change flag', async () => {
    const rig = await rescaledRig();
    assert.equal((await rig.read()).payload.reading1, 100);
    assert.equal(rig.memory.get('memoryWritten'), false);
  });

  it('uses new coefficients when the answer with the change flag is lost', async () => {
    const rig = await rescaledRig();
    const modeAt = rig.wire.sent.length + 2;
    rig.tamper = (_, answer, index) => (index === modeAt ? undefined : answer);
    assert.equal((await rig.read()).payload.reading1, 100);
    assert.equal(requestsOf(rig)[modeAt], MODE);
  });

  it('finds new coefficients within ten minutes when another program took the flag', async () => {
    const rig = await rescaledRig();
    rig.simulator.answer(bytes(MODE));
    await rig.clock.tickAsync(600_000);
    assert.equal((await rig.read()).payload.reading1, 100);
  });

  it('reads the mode word, and marks the readings while the panel is being programmed', async () => {
    const rig = modbusRig('pkc-12');
    rig.memory.write('holding', 0xcc, bytes('45 0C'));
    const { payload, quality } = await rig.read(['autoSwitching', 'displayMode', 'displayedChannel', 'reading1']);
    assert.deepEqual([payload.autoSwitching, payload.displayMode, payload.displayedChannel], [false, 'scaleMax', 12]);
    assert.equal(quality.reading1, 'programming');
  });

  it('tries a read again after exception 4', async () => {
    const rig = modbusRig('pkc-12');
    const read = rig.simulator.functions.get(3);
    rig.simulator.functions.set(3, (request) => (rig.wire.sent.length === 1 ? bytes('83 04') : read(request)));
    assert.equal((await rig.read(['highSetpoint1'])).payload.highSetpoint1, 90);
  });

  it('has the alarms of the printed answer where the manual has them', async () => {
    const rig = modbusRig('pkc-12');
    const channels = [4, 5, 6, 7, 8, 9];
    for (const channel of channels) rig.memory.set(`adc${channel}`, 811);
    assert.deepEqual(rig.simulator.answer(coils.request.subarray(1, -2)), coils.answer.subarray(1, -2));
    const { payload } = await rig.read();
    assert.deepEqual(
      Object.keys(payload).filter((name) => payload[name] === true),
      channels.map((channel) => `lowAlarm${channel}`),
    );
  });

  it('tells of an alarm once as it comes and once as it goes, and the meter remembers it', async () => {
    const rig = modbusRig('pkc-12', { settings: { channels: 2 } });
    const watch = rig.device.options.driver.watch(rig.device);
    // 25 codes to 1, so that the set-point of 90 with its hysteresis of 1 switches at 2275 and 2225.
    rig.memory.write('holding', 0x10, bytes('0000 0028 0000'));
    const events = [];
    for (const code of [2274, 2275, 2226, 2225]) {
      rig.memory.set('adc2', code);
      events.push(...watch(await rig.read()));
    }
    assert.deepEqual(events, [
      { event: 'alarm', payload: { channel: 2, level: 'high', active: true, reading: 91 } },
      { event: 'alarm', payload: { channel: 2, level: 'high', active: false, reading: 89 } },
    ]);
    assert.equal(rig.simulator.answer(bytes('01 0018 0004'))[2], 0b1000);
  });

  it('names the bits of the diagnostic register, and clears it', async () => {
    const rig = modbusRig('pkc-12');
    assert.deepEqual(await rig.act('readFaults'), { faults: [] });
    await rig.act('clearFaults');
    assert.deepEqual(requestsOf(rig), ['08 00 02 00 00', '08 00 0A 00 00']);
    rig.simulator.functions.set(8, () => bytes('08 0002 0009'));
    assert.deepEqual(await rig.act('readFaults'), { faults: ['watchdog', 'keyboard'] });
  });

  it('fails the link test when other data comes back', async () => {
    const rig = modbusRig('pkc-12');
    await rig.act('echo');
    rig.simulator.functions.set(8, () => bytes('08 0000 0000'));
    await assert.rejects(rig.act('echo'), { code: 'BAD_FRAME' });
  });

  it('brings a silenced meter back, though it does not answer the restart', async () => {
    const rig = modbusRig('pkc-12');
    await rig.act('listenOnly');
    await assert.rejects(rig.read(), { code: 'TIMEOUT' });
    rig.loseRequest = (request) => request[3] === 1;
    await assert.rejects(rig.act('restartPort'), { code: 'TIMEOUT' });
    rig.loseRequest = () => false;
    await rig.act('restartPort');
    assert.equal((await rig.read()).quality.reading1, 'good');
  });

  it('broadcasts a new baud rate', async () => {
    const rig = modbusRig('pkc-12');
    await assert.rejects(rig.act('setBaudRate', { baudRate: 38400 }), { code: 'BAD_INPUT' });
    await rig.act('setBaudRate', { baudRate: 19200 });
    assert.deepEqual(
      rig.wire.sent.map(({ request }) => hex(request.subarray(0, -2))),
      ['00 13 04'],
    );
  });

  it('has a simulator that takes only whole parameters, and is silent or busy as the meter is', () => {
    const rig = modbusRig('pkc-12');
    const outcomes = [
      ['03 0000 0001', 2],
      ['03 00C0 0002', 2],
      ['03 0000 0004', 3],
      ['01 0028 0009', 2],
      ['10 0004 0002 04 0000 0000', 2],
      ['10 0008 0004 08 0000 0000 0000 0000', 'silence'],
      ['06 0008 0000', 'silence'],
      ['10 0008 0002 04 0000 0000', 'answer'],
      ['10 000A 0002 04 0000 0000', 4],
    ];
    for (const [request, outcome] of outcomes) assert.equal(refusalOf(rig, request), outcome, request);
  });
});
