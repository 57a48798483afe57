import assert from 'node:assert/strict';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { summaryOf } from '../../nodes/admin/summary';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';
import { asduOf, fixed, iecProfile, iecRig, variable } from './rig';

describe('the IEC 101 side of each built-in profile', () => {
  for (const model of MODELS.filter((each) => builtinProfile(each).iec101)) {
    it(`reads ${model} from its simulator, with every value named and good`, async () => {
      const rig = iecRig(model);
      await rig.clock.tickAsync(3000);
      const { quality } = await rig.read();
      const names = Object.keys(quality);
      assert.ok(names.length > 0 && rig.data.length > 0);
      assert.deepEqual(
        names.filter((name) => quality[name] !== 'good' || /^\d/.test(name)),
        [],
      );
      assert.deepEqual([rig.states, rig.events], [['online'], []]);
    });
  }
});

describe('the AE transducers', () => {
  const TYPE_143 = '8F 83 03 01 00 00 88 13 00 89 13 01 50 C3 40 20 B2 33 03 9F 05 12';

  it('gives counts until a scale is set, an unsigned frequency, and time on UTC', async () => {
    const clock = fakeClock();
    const [raw] = await (await iecRig('ae855', { clock, timeZone: '' }).ready()).receive(TYPE_143);
    assert.deepEqual(raw.payload, { voltage1: 5000, voltage2: null, frequency: 50 });
    assert.deepEqual(raw.quality, { voltage1: 'good', voltage2: 'overflow', frequency: 'notTopical' });
    assert.deepEqual(raw.units, { voltage1: 'counts', voltage2: 'counts', frequency: 'Hz' });
    assert.equal(raw.timestamps.voltage1, Date.parse('2018-05-31T03:51:45.600Z'));
    const [scaled] = await (await iecRig('ae855', { clock, settings: { scale: 0.05 } }).ready()).receive(TYPE_143);
    assert.deepEqual([scaled.payload.voltage1, scaled.units.voltage1], [250, 'V']);
  });

  it('has each object at the address in the manual’s table', () => {
    const last = { ae842m: [0, 0x100], ae854: [3, 0x106], ae855: [4, 0x108], ae856: [3, 0x106], ae857: [3, 0x106] };
    Object.assign(last, { ae875: [3, 0x106], ae3855: [3, 0x106], ae3857: [3, 0x106], ae4855: [6, 0x10c] });
    for (const [model, [integer, float]] of Object.entries(last)) {
      const addresses = builtinProfile(model).iec101.points.all.map(({ spec }) => spec.address);
      assert.deepEqual([addresses.length, addresses[integer], addresses.at(-1)], [2 * integer + 2, integer, float]);
    }
  });

  it('keeps the sign of a direct voltage, and reads the wide frequency range', async () => {
    const clock = fakeClock();
    const [direct] = await (await iecRig('ae856', { clock }).ready()).receive('15 83 03 01 00 00 FEFF 0100 FEFF');
    assert.deepEqual(direct.payload, { voltage1: -2, voltage2: 1, pulsatingVoltage1: 65_534 });
    const wide = await iecRig('ae3855', { clock, settings: { frequencyRange: 1000 } }).ready();
    assert.deepEqual((await wide.receive('15 01 03 01 03 00 E0 2E'))[0].payload, { frequency: 1200 });
  });

  it('polls once in an interval, although every answer has data', async () => {
    const rig = await iecRig('ae4855').ready();
    await rig.clock.tickAsync(10_000);
    assert.deepEqual([rig.wire.sent.length, rig.data.length], [10, 10]);
  });

  it('acquires the delay before it sets the clock, and offers no action that the device lacks', async () => {
    const rig = await iecRig('ae854').ready();
    await rig.act('syncClock');
    const sent = rig.wire.sent.flatMap(({ request }) => asduOf(request)?.subarray(0, 3).toString('hex') ?? []);
    assert.deepEqual(sent, ['6a0106', '6a0103', '670106']);
    assert.deepEqual(Object.keys(rig.actions), ['write', 'command', 'interrogate', 'syncClock']);
  });
});

describe('the CP8501 over IEC 101', () => {
  it('is offered two stop bits, and one in its other protocols', () => {
    const stopBits = (nodeType) => summaryOf(builtinProfile('cp8501'), nodeType).line.stopBits;
    assert.deepEqual([stopBits('iec101-slave-poll'), stopBits('modbus-device')], [2, 1]);
  });

  it('is read at once although it may send no termination', async () => {
    const rig = await iecRig('cp8501').ready();
    rig.station.take = () => undefined;
    assert.equal((await rig.read()).quality.value1, 'good');
    assert.equal(rig.wire.sent.length, 3);
  });

  it('takes 15000 as the nominal value, and a float as it is', async () => {
    const rig = await iecRig('cp8501', { settings: { nominal: 100, unit: 'A' } }).ready();
    const values = [];
    for (const asdu of ['09 01 03 01 00 00 98 3A 00', '15 01 03 01 00 00 B4 E2', '0D 01 03 01 00 00 00 00 48 42 00']) {
      const [{ payload, units }] = await rig.receive(asdu);
      values.push(`${payload.value1} ${units.value1}`);
    }
    assert.deepEqual(values, ['100 A', '-50 A', '50 A']);
  });
});

describe('the Simbi-10', () => {
  let rig;
  beforeEach(async () => (rig = await iecRig('simbi-10').ready()));

  it('fetches all events in one poll although ACD is never set', async () => {
    for (const address of [1, 2, 3]) rig.station.queueEvent({ address, raw: 1 });
    await rig.clock.tickAsync(200);
    assert.deepEqual(
      rig.data.slice(0, 3).map(({ payload }) => payload),
      [{ inputSignal1: true }, { inputSignal2: true }, { inputSignal3: true }],
    );
    assert.ok(rig.controls().every((control) => (control & 0x0f) === 11));
  });

  it('never takes E5 for its answer', async () => {
    rig.intercept = () => bytes('E5');
    await rig.clock.tickAsync(1000);
    assert.equal(rig.states.at(-1), 'offline');
  });

  it('switches by select and execute, whether or not the confirmation is the direct answer', async () => {
    await rig.act('write', { control2: true });
    await rig.act('command', { address: 2050, type: 58, value: false });
    assert.deepEqual(rig.sent(45), ['2d010601020881', '2d010601020801']);
    assert.deepEqual([rig.sent(58).length, rig.station.controls.executed], [2, 2]);
  });

  it('refuses an execution without a selection, by a negative termination', async () => {
    const command = { address: 2049, type: 45, value: true, select: false };
    await assert.rejects(rig.act('command', command), { code: 'REJECTED', message: /cause 10/ });
  });

  it('gives the cause of a refusal that comes with link function 1, directly or polled, and keeps the link', async () => {
    const refusal = variable(0x01, '2D 01 4A 01 01 08 81');
    for (const answers of [[refusal], [fixed(0x00), refusal]]) {
      rig.intercept = () => answers.shift() ?? fixed(0x09);
      await assert.rejects(rig.act('write', { control1: true }), { code: 'REJECTED', message: /cause 10/ });
      assert.ok(rig.master.link.isUp);
    }
  });

  it('writes at the read address + 0x8000, and reads back', async () => {
    await rig.act('write', { analogSetting1: 50, relayOutput2: true, programInteger0: 40_000 });
    assert.deepEqual(rig.sent(50), ['3201060181850000484200']);
    assert.deepEqual([rig.sent(45)[1], rig.sent(49)], ['2d01060131f001', ['3101060100f3409c00']]);
    const { payload } = await rig.read(['analogSetting1', 'relayOutput2', 'programInteger0']);
    assert.deepEqual(payload, { analogSetting1: 50, relayOutput2: true, programInteger0: 40_000 });
  });

  it('gives counters, and polls chosen channels with the read command', async () => {
    assert.equal((await rig.act('interrogateCounters')).objects, 127);
    const own = await iecRig('simbi-10', { clock: rig.clock, points: ['module10Channel16'] }).ready();
    await rig.clock.tickAsync(2000);
    assert.deepEqual(own.sent(102), ['66010501ff70', '66010501ff70']);
    assert.deepEqual(Object.keys(own.data[0].payload), ['module10Channel16']);
  });

  it('names the printed group data in the layout of eight groups', async () => {
    const own = await iecRig('simbi-10', { clock: rig.clock, settings: { layout: 'eightGroups' } }).ready();
    const [report] = await own.receive('0E 01 03 01 0B 00 EB 51 C2 42 00 20 DD 27');
    assert.equal(report.payload.group1Value11.toFixed(2), '97.16');
  });
});

describe('the UAChR 12 over IEC 101', () => {
  const inService = (rig) => rig.station.points.element(rig.master.map.points.get('inService'), 'single').raw === 1;

  it('works out the manual’s voltage, and has the rate of change in hundredths', async () => {
    const rig = await iecRig('uachr-12').ready();
    const [{ payload }] = await rig.receive('0B 84 03 01 05 00 CB0100 000000 881300 9CFF00');
    assert.deepEqual(payload, { voltage: 180.3, voltageRate: 0, frequency: 50, frequencyRate: -1 });
    assert.deepEqual(await rig.act('identify'), { serialNumber: 112_345, nominalVoltage: 380 });
  });

  it('gives contacts and trips their Modbus names, with the time of the event', async () => {
    const rig = await iecRig('uachr-12').ready();
    const [contacts] = await rig.receive('01 84 03 01 0E 00 01 00 01 00');
    const permitted = { operationPermitted: true, reclosingPermitted: true, closingPermitted: true };
    assert.deepEqual(contacts.payload, { ...permitted, healthy: true });
    const [fault] = await rig.receive('1E 01 03 01 11 00 01 20 B2 33 03 9F 05 12');
    assert.deepEqual(fault.payload, { healthy: false });
    assert.deepEqual(fault.timestamps, { healthy: Date.parse('2018-05-31T03:51:45.600Z') });
    const [{ payload, quality }] = await rig.receive('03 83 03 01 09 00 02 01 00');
    assert.deepEqual([payload.ufls1Tripped, payload.ufls2Tripped, payload.rocofTripped], [true, false, null]);
    assert.equal(quality.rocofTripped, 'intermediate');
  });

  it('follows the settings for what the manual leaves open', async () => {
    const rig = await iecRig('uachr-12', { settings: { stateCoding: 'bits', faultOnIsHealthy: true } }).ready();
    const [{ payload }] = await rig.receive('03 82 03 01 09 00 01 03');
    assert.deepEqual([payload.ufls1Started, payload.ufls1Tripped, payload.ufls2Tripped], [true, false, true]);
    assert.deepEqual((await rig.receive('01 01 03 01 11 00 01'))[0].payload, { healthy: true });
  });

  it('has the form ask for a password, as does any profile with a guarded command', () => {
    const key = { address: 1, command: 51, writable: true, role: 'password' };
    const relay = { address: 2, command: 45, writable: true };
    const asks = (points) => summaryOf(iecProfile({ points })).needsPassword;
    assert.deepEqual([asks({ key, relay: { ...relay, password: 'key' } }), asks({ relay })], [true, false]);
  });

  it('changes the group while stopped, with the password before each step, and waits for no termination', async () => {
    const rig = await iecRig('uachr-12').ready();
    const shown = [];
    rig.wire.line.watch(({ bytes: frame, secret }) => !secret && shown.push(frame.toString('hex')));
    const { now } = rig.clock;
    await rig.act('write', { activeGroup: 3 });
    const commands = rig.wire.sent.flatMap(({ request }) => asduOf(request)?.toString('hex') ?? []).slice(1);
    const password = '33010601640029090b00';
    assert.deepEqual(commands, [
      password,
      '2d010601650000',
      password,
      '310106016600030000',
      password,
      '2d010601650001',
    ]);
    assert.ok(rig.clock.now - now < 1000 && !shown.join().includes('29090b00'));
  });

  it('is in service afterwards, whichever frame of a group change starts an outage or closes the node', async () => {
    const clock = fakeClock();
    for (const mishap of ['outage', 'close']) {
      for (let at = 0, failed = true; failed || at < 20; at++) {
        const rig = await iecRig('uachr-12', { clock }).ready();
        rig.tamper = (_request, answer) => {
          const index = rig.wire.sent.length - 1;
          if (mishap === 'close' && index === at) rig.master.close();
          return mishap === 'outage' && index >= at && index < at + 8 ? undefined : answer;
        };
        const [outcome] = await settle(clock, Promise.allSettled([rig.start('write', { activeGroup: 3 })]));
        failed = outcome.status === 'rejected';
        assert.ok(inService(rig), `${mishap} at frame ${at}: ${outcome.reason?.message}`);
        rig.master.close();
      }
    }
  });

  it('is not started by a change of group when it was stopped on purpose', async () => {
    const rig = await iecRig('uachr-12').ready();
    await rig.act('write', { inService: false });
    await rig.act('write', { activeGroup: 3 });
    assert.deepEqual([rig.sent(45), rig.sent(49), inService(rig)], [['2d010601650000'], ['310106016600030000'], false]);
  });

  it('is said to be left off when it stays silent from the middle of a change of group', async () => {
    const rig = await iecRig('uachr-12').ready();
    rig.intercept = () => (rig.sent(49).length > 0 ? null : undefined);
    await assert.rejects(rig.act('write', { activeGroup: 3 }), { message: /inService MAY BE LEFT OFF/ });
    assert.equal(inService(rig), false);
  });

  it('is sent nothing with a password that is not up to eight digits', async () => {
    const rig = await iecRig('uachr-12', { password: '1122334455' }).ready();
    await assert.rejects(rig.act('write', { activeGroup: 3 }), {
      code: 'BAD_INPUT',
      message: /^(?!.*1122).*eight digits/,
    });
    assert.deepEqual([rig.sent(51), rig.sent(45), rig.sent(49)], [[], [], []]);
  });

  it('refuses a wrong password without showing it, and stops only when confirmed', async () => {
    const rig = await iecRig('uachr-12', { password: '00119999' }).ready();
    await assert.rejects(rig.act('write', { inService: false }, {}), /msg.confirm/);
    await assert.rejects(
      rig.act('write', { inService: false }),
      ({ code, message }) => code === 'REJECTED' && !/9999/.test(message),
    );
    assert.ok(inService(rig));
  });
});
