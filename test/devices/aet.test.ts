// The frames are the manual's, with checksums from pymodbus.
import assert from 'node:assert/strict';
import { fromWords, hex } from '../../lib/base/bytes';
import { modbusRig } from '../support/modbus';
import { refusalOf } from '../support/printed';
import { bytes } from '../support/scope';

/** The manual's table of registers, from address 0. */
const REGISTERS = `voltageA voltageB voltageC zeroSequenceVoltage currentA currentB currentC zeroSequenceCurrent
  voltageAB voltageBC voltageCA activePowerA activePowerB activePowerC activePower
  reactivePowerA reactivePowerB reactivePowerC reactivePower apparentPowerA apparentPowerB apparentPowerC apparentPower
  reactivePowerFA reactivePowerFB reactivePowerFC frequency averageVoltage averageCurrent averageLineVoltage`.split(
  /\s+/,
);
const PRINTED_TIME = Date.UTC(2010, 9, 26, 8, 39, 1, 562);

const sent = (rig) => rig.wire.sent.map(({ request }) => hex(request));

function holding(words, settings = {}) {
  const rig = modbusRig('aet', { settings });
  rig.memory.write('input', settings.firstAddress ?? 0, fromWords(REGISTERS.map((name) => words[name] ?? 0)));
  return rig;
}

describe('aet', () => {
  for (const [framing, request, answer] of [
    ['rtu', bytes('01 04 00 07 00 01 80 0B'), bytes('01 04 02 00 2A 38 EF')],
    ['ascii', Buffer.from(':010400070001F3\r\n'), Buffer.from(':010402002ACF\r\n')],
  ]) {
    it('gets only functions 4 and 16, whatever it is asked', async () => {
      const rig = modbusRig('aet');
      await assert.rejects(rig.act('identify'), { code: 'BAD_INPUT' });
      await rig.read();
      await rig.act('syncClock');
      assert.deepEqual([...new Set(rig.wire.sent.map(({ request }) => request[1]))], [4, 16]);
      const raw = ['request', 'readRegisters', 'writeRegisters', 'flex'];
      assert.deepEqual(Object.keys(rig.actions), ['write', 'identify', ...raw, 'readClock', 'syncClock']);
    });

    it(`reads the manual’s example in ${framing}, as counts`, async () => {
      const rig = modbusRig('aet', { framing });
      rig.tamper = () => answer;
      const { payload, units } = await rig.read(['zeroSequenceCurrent']);
      assert.deepEqual([payload, units], [{ zeroSequenceCurrent: 42 }, { zeroSequenceCurrent: 'counts' }]);
      assert.deepEqual(sent(rig), [hex(request)]);
    });
  }

  it('polls all thirty quantities in one request, each from its register', async () => {
    const words = Object.fromEntries(REGISTERS.map((name, address) => [name, 100 + address]));
    const rig = holding(words);
    assert.deepEqual((await rig.read()).payload, words);
    assert.deepEqual(sent(rig), ['01 04 00 00 00 1E 70 02']);
  });

  it('applies the scales and the transformer ratios, and signs only active and reactive powers', async () => {
    const scales = { voltageScale: 0.01, currentScale: 0.001, powerScale: 0.1, frequencyScale: 0.001 };
    const words = { voltageA: 5774, voltageAB: 10_000, currentA: 5000, frequency: 0xc350 };
    const powers = { activePowerA: 0xfc18, reactivePower: 0xffff, apparentPower: 40_000 };
    const rig = holding({ ...words, ...powers }, { ...scales, voltageRatio: 100, currentRatio: 40 });
    const { payload, units } = await rig.read(Object.keys({ ...words, ...powers }));
    assert.deepEqual(Object.values(payload), [5774, 10_000, 200, 50, -400_000, -400, 16_000_000]);
    assert.deepEqual(Object.values(units), ['V', 'V', 'A', 'Hz', 'W', 'var', 'VA']);
  });

  it('gives line voltages and totals their own scales, and leaves counts alone where there is none', async () => {
    const words = { voltageA: 5000, voltageAB: 5000, activePowerA: 0x8000, activePower: 5000 };
    const rig = holding(words, { lineVoltageScale: 0.02, totalPowerScale: 0.3, voltageRatio: 10, signedPowers: false });
    const { payload, units } = await rig.read(Object.keys(words));
    assert.deepEqual(Object.values(payload), [5000, 1000, 32_768, 15_000]);
    assert.deepEqual(Object.values(units), ['counts', 'V', 'counts', 'W']);
  });

  for (const [model, lacking] of [
    ['AET100', /Power|frequency/],
    ['AET200', /reactive|apparent|frequency/],
    ['AET300', /apparent|frequency/],
  ]) {
    it(`polls only the quantities of an ${model}`, async () => {
      const { payload } = await modbusRig('aet', { settings: { model } }).read();
      assert.deepEqual(Object.keys(payload).sort(), REGISTERS.filter((name) => !lacking.test(name)).sort());
    });
  }

  it('reads the clock with function 4, in UTC, whatever its weekday says', async () => {
    const rig = modbusRig('aet');
    rig.tamper = () => bytes('01 04 08 06 1A 08 27 0A BA 00 0A 88 93');
    assert.equal((await rig.act('readClock')).time, PRINTED_TIME);
    assert.deepEqual(sent(rig), ['01 04 00 1E 00 04 91 CF']);
  });

  it('sets the clock as the manual’s example does, but with that date’s true weekday, Tuesday', async () => {
    const rig = modbusRig('aet');
    await rig.act('syncClock', { time: PRINTED_TIME });
    assert.deepEqual(sent(rig), ['01 10 00 1E 00 04 08 06 1A 08 27 0A 5A 00 0A 33 3A']);
    await rig.clock.tickAsync(60_000);
    assert.ok(Math.abs((await rig.act('readClock')).time - (PRINTED_TIME + 60_000)) < 10);
  });

  it('follows addresses that were moved in the transducer', async () => {
    const rig = holding({ voltageB: 7 }, { firstAddress: 0x100, clockAddress: 0x200 });
    assert.equal((await rig.read(['voltageB'])).payload.voltageB, 7);
    await rig.act('syncClock');
    assert.deepEqual(
      sent(rig).map((frame) => frame.slice(3, 11)),
      ['04 01 01', '04 02 00', '10 02 00'],
    );
  });

  for (const [what, request, exception] of [
    ['function 3', '03 0000 0001', 1],
    ['function 6', '06 001E 0000', 1],
    ['an address past the clock', '04 0022 0001', 2],
    ['101 registers', '04 0000 0065', 3],
    ['a write to a measurement', '10 0000 0001 02 0000', 2],
    ['a 13th month', '10 001E 0004 08 061A 0827 0DBA 000A', 3],
  ]) {
    it(`is simulated refusing ${what}`, () => assert.equal(refusalOf(modbusRig('aet'), request), exception));
  }
});
