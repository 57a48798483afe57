import assert from 'node:assert/strict';
import { fromWords, hex, toWords } from '../../lib/base/bytes';
import { modbus as driver } from '../../lib/devices/uachr-12/driver';
import { TimeZone } from '../../lib/base/time-zone';
import { actionContext, deviceOn, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';

// The manual's example: 0011 is 0x000B, the high word, and 2345 is 0x0929, the low one.
const PASSWORD = '00112345';
const ENTER_PASSWORD = '10 01 02 00 02 04 09 29 00 0B';
const [STOP, START] = ['06 01 06 49 44', '06 01 06 4E 45'];

const relayRig = (options = {}) => modbusRig('uachr-12', { password: PASSWORD, ...options });
const pduOf = (frame) => hex(frame.subarray(1, -2));
const sentBy = (rig) => rig.wire.sent.map(({ request }) => pduOf(request));
const commandsOf = (rig) => sentBy(rig).filter((pdu) => pdu.startsWith('06'));
const holding = (rig, address, length = 1) => toWords(rig.memory.read({ table: 'holding', address, length }));
const failureOf = (promise) =>
  promise.then(
    () => undefined,
    (error) => error,
  );

/** A group's registers from 0x0121 on, asked of the simulator itself. */
function storedGroup({ simulator, clock }, group) {
  clock.tick(100);
  simulator.answer(bytes(ENTER_PASSWORD));
  simulator.answer(bytes(`06 0104 720${group}`));
  clock.tick(100);
  return toWords(simulator.answer(bytes('03 0121 001E')).subarray(2));
}

describe('uachr-12', () => {
  describe('measurements', () => {
    it('decodes the manual’s printed answer', async () => {
      const rig = relayRig();
      rig.tamper = () => bytes('01 04 1C 00B4 0000 1388 0000 0000 0000 0003 0003 01CB 0000 000B 001C FFFF 017C 74CA');
      const wanted = {
        coarseVoltage: 180,
        voltage: 180.3,
        voltageRate: 0,
        frequency: 50,
        frequencyRate: 0,
        ufls1Started: false,
        operationPermitted: true,
        reclosingPermitted: true,
        closingPermitted: true,
        healthy: true,
        loadOffRelay: false,
        loadOnRelay: false,
        nominalVoltage: 380,
      };
      assert.deepEqual((await rig.read(Object.keys(wanted))).payload, wanted);
      assert.deepEqual(
        rig.wire.sent.map(({ request }) => hex(request)),
        ['01 04 00 00 00 0E 71 CE'],
      );
    });

    it('decodes the manual’s second example, a trip on low voltage, in two requests a poll', async () => {
      const rig = relayRig();
      rig.memory.write('input', 0, bytes('0108 0000 1388 0000 0808 0008 0003 0007 02A1 0000 000B 001C FFFF 017C'));
      const { payload } = await rig.read();
      assert.equal(payload.voltage, 264.4);
      assert.deepEqual(
        Object.keys(payload).filter((name) => /Started|Tripped|Relay/.test(name) && payload[name]),
        ['uvlsStarted', 'uvlsTripped', 'loadOffRelay'],
      );
      assert.equal(rig.wire.sent.length, 2);
    });

    it('gives no clock and no serial number for 0xFFFF, though the clock’s low word passes through it', async () => {
      const rig = relayRig();
      const names = ['clockSeconds', 'clockMilliseconds', 'serialNumber'];
      const answerWith = (clock) => {
        rig.simulator.functions.set(3, () => bytes(`03 06 ${clock}`));
        rig.simulator.functions.set(4, () => bytes('04 04 FFFF FFFF'));
      };
      answerWith('FFFF FFFF FFFF');
      assert.deepEqual(Object.values((await rig.read(names)).quality), ['invalid', 'invalid', 'invalid']);
      answerWith('FFFF FFFF 0000');
      await assert.rejects(rig.act('readClock'), { code: 'BAD_FRAME' });
      answerWith('FFFF 0001 0000');
      assert.equal((await rig.read(names)).payload.clockSeconds, 0x1ffff);
      assert.equal((await rig.act('readClock')).time, Date.UTC(2000, 0) + 0x1ffff * 1000);
    });

    it('takes signed inputs as two’s complement, and gives null for each kind of NaN', async () => {
      const rig = relayRig();
      rig.memory.write('input', 0, bytes('FFFF FFFF FFFF FFFF FFFF 0000 0003 0003 01CB 8000'));
      const wanted = { coarseVoltage: null, coarseVoltageRate: -1, frequency: null, frequencyRate: -0.1 };
      const { payload, quality } = await rig.read([...Object.keys(wanted), 'voltageRate', 'ufls1Started']);
      assert.deepEqual(payload, { ...wanted, voltageRate: null, ufls1Started: null });
      assert.equal(quality.ufls1Started, 'invalid');
    });

    it('keeps the measurements while the relay signals its own fault', async () => {
      const rig = relayRig();
      rig.memory.write('input', 0, bytes('00B4 0000 1388 0000 0000 0000 0000 0000 01CB 0000 000B 001C'));
      const { payload, quality } = await rig.read();
      assert.deepEqual([payload.healthy, payload.frequency, payload.voltage], [false, 50, 180.3]);
      assert.deepEqual([quality.frequency, quality.voltage], ['good', 'good']);
    });

    it('gives none then, if so set', async () => {
      const rig = relayRig({ settings: { nullOnFault: true } });
      rig.memory.write('input', 7, bytes('0001'));
      const { payload, quality } = await rig.read();
      assert.deepEqual([payload.frequency, quality.frequency, quality.voltage], [null, 'deviceFault', 'deviceFault']);
    });

    it('tells of trips, faults, stops and a change of group, once each', async () => {
      const rig = relayRig();
      const watch = driver.watch(rig.device);
      const poll = async () => watch(await rig.read());
      assert.deepEqual(await poll(), []);
      rig.memory.write('input', 5, bytes('0008 0003 0001'));
      rig.memory.write('holding', 0x105, bytes('0002 0000'));
      assert.deepEqual(await poll(), [
        { event: 'trip', payload: { function: 'uvls' } },
        { event: 'fault' },
        { event: 'stopped' },
        { event: 'groupChanged', payload: { group: 2 } },
      ]);
      rig.memory.write('input', 5, bytes('FFFF'));
      assert.deepEqual(await poll(), []);
      rig.memory.write('input', 5, bytes('0000'));
      assert.deepEqual(await poll(), [{ event: 'tripReset', payload: { function: 'uvls' } }]);
    });

    it('sends the printed echo test, which has no data', async () => {
      const rig = relayRig();
      assert.deepEqual(await rig.act('test'), { answered: true });
      assert.equal(hex(rig.wire.sent[0].request), '01 08 00 00 80 1A');
    });

    it('reads the serial number in each coding that it may have', async () => {
      const clock = fakeClock();
      for (const [settings, wire] of [
        [{}, 'B6D9 0001'],
        [{ identityOrder: 'ABCD' }, '0001 B6D9'],
        [{ serialInGroups: true }, '0929 000B'],
      ]) {
        const rig = relayRig({ settings, clock });
        rig.memory.write('input', 0x300, bytes(wire));
        assert.equal((await rig.act('identify')).serialNumber, 112345);
      }
    });
  });

  describe('clock', () => {
    // 2026-01-15 15:00:00 is 9511 days and 15 hours after the start of 2000: 821804400 s, or 0x30FBBD70.
    it('is set on a whole second, low word first, in the relay’s zone', async () => {
      const rig = relayRig({ zone: new TimeZone('Europe/Moscow'), clock: fakeClock(Date.UTC(2026, 0, 15, 12) - 400) });
      assert.deepEqual(await rig.act('syncClock'), { time: Date.UTC(2026, 0, 15, 12) });
      assert.equal(sentBy(rig).at(-1), '10 00 1C 00 02 04 BD 70 30 FB');
      assert.equal(rig.wire.sent.at(-1).at, 400);
    });

    it('is set a second later when the low word would be 0xFFFF, which means no value', async () => {
      const rig = relayRig({ clock: fakeClock(Date.UTC(2000, 0) + 0x30fbffff * 1000 - 400) });
      await rig.act('syncClock');
      assert.equal(sentBy(rig).at(-1), '10 00 1C 00 02 04 00 00 30 FC');
    });

    it('is read in one request, with its milliseconds', async () => {
      const rig = relayRig();
      rig.simulator.beforeRead = () => rig.memory.write('holding', 0x1c, bytes('BD70 30FB 00FA'));
      assert.equal((await rig.act('readClock')).time, Date.UTC(2026, 0, 15, 15, 0, 0, 250));
      assert.deepEqual(sentBy(rig), ['03 00 1C 00 03']);
    });

    it('is set by a broadcast, and refuses a time before 2000', async () => {
      const rig = relayRig();
      const everyone = driver.actions(deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 0 }));
      await settle(rig.clock, everyone.syncClock.run({ time: '2030-05-01T10:00:00Z' }));
      assert.ok(Math.abs((await rig.act('readClock')).time - Date.UTC(2030, 4, 1, 10)) < 1000);
      await assert.rejects(rig.act('syncClock', { time: '1999-12-31T23:00:00Z' }), { code: 'BAD_INPUT' });
    });
  });

  describe('settings', () => {
    const ALL = {
      ufls1Frequency: 45,
      ufls1BlockingRate: -0.1,
      ufls1Delay: 0.08,
      ufls2StartFrequency: 51,
      ufls2ResetFrequency: 49.01,
      ufls2StartVoltage: 418,
      ufls2Delay: 99.99,
      ufls2LowVoltageDelay: 1.23,
      rocofFrequency: 47.5,
      rocofRate: -20,
      rocofDelay: 1,
      uvlsVoltage: 190,
      uvlsRate: -30,
      uvlsDelay: 4.56,
      reclosingFrequency: 49,
      reclosingVoltage: 266,
      reclosingDelay: 120,
      ufls1Enabled: false,
      ufls2Enabled: true,
      rocofEnabled: true,
      uvlsEnabled: false,
      reclosingEnabled: false,
      voltageAcceleration: true,
      frequencyRateBlocking: false,
      voltageRateCheck: false,
      voltageCheck: true,
      enableInputBlocks: false,
      reclosingInputPermits: true,
    };

    it('are changed by stop, write, commit, check and start, with the password before each command', async () => {
      const rig = relayRig();
      assert.deepEqual(await rig.write(ALL), ALL);
      const [load, store, select] = ['06 01 04 72 01', '06 01 04 77 01', '06 01 05 00 01'];
      assert.deepEqual(commandsOf(rig), [load, STOP, store, load, select, START, load]);
      const sent = sentBy(rig);
      sent.forEach((pdu, index) => assert.equal(pdu.startsWith('06'), sent[index - 1] === ENTER_PASSWORD));
      assert.deepEqual(storedGroup(rig, 1), [
        ...[4500, 0x7ffe, 8, 5100, 4901, 418, 9999, 123, 4750, 0x7fff - 200, 100, 190, 0x7fff - 30, 342, 456],
        ...[4900, 266, 12000, ...Array(11).fill(0xffff), 0x8126],
      ]);
      assert.deepEqual((await rig.read(Object.keys(ALL))).payload, ALL);
    });

    it('are changed in ASCII too', async () => {
      const rig = relayRig({ framing: 'ascii' });
      await rig.write({ uvlsDelay: 2 });
      assert.deepEqual(holding(rig, 0x12f), [200]);
    });

    it('go to the group that is named, and leave the others and the active one’s points alone', async () => {
      const rig = relayRig();
      const before = await rig.act('readGroup');
      await rig.act('writeGroup', { group: 5, settings: { ufls1Frequency: 47, uvlsEnabled: true } });
      assert.deepEqual(await rig.act('readGroup', { group: 5 }), {
        group: 5,
        settings: { ...before.settings, ufls1Frequency: 47, uvlsEnabled: true },
      });
      assert.deepEqual((await rig.read(Object.keys(ALL))).payload, before.settings);
      await rig.act('selectGroup', { group: 5 });
      const wanted = { activeGroup: 5, ufls1Frequency: 47, inService: true };
      assert.deepEqual((await rig.read(Object.keys(wanted))).payload, wanted);
    });

    it('are null while the buffer holds another group, is busy or is invalid', async () => {
      const rig = relayRig();
      const quality = async () => Object.values((await rig.read(['ufls1Delay', 'ufls1Enabled'])).quality).join();
      storedGroup(rig, 2);
      assert.equal(await quality(), 'otherGroup,otherGroup');
      await rig.act('readGroup');
      assert.equal(await quality(), 'good,good');
      rig.memory.write('holding', 0x13f, bytes('0005'));
      assert.equal(await quality(), 'loading,loading');
      rig.memory.write('holding', 0x13f, bytes('0000'));
      assert.equal(await quality(), 'invalidGroup,invalidGroup');
    });

    it('cause no stop when they are as asked, or out of the model’s own range', async () => {
      const rig = relayRig();
      await rig.write((await rig.read(['ufls1Delay'])).payload);
      await assert.rejects(rig.write({ reclosingVoltage: 265 }), { code: 'BAD_INPUT', message: /from 266 up to 380/ });
      await assert.rejects(rig.act('writeGroup', { group: 9, settings: ALL }), { code: 'BAD_INPUT' });
      await assert.rejects(rig.act('writeGroup', { group: 2, settings: { activeGroup: 2 } }), { code: 'BAD_INPUT' });
      assert.ok(!commandsOf(rig).includes(STOP));
    });

    it('fill a group that fails the relay’s check only when all are given', async () => {
      const rig = relayRig();
      // The stored voltages are too high for this model.
      rig.memory.set('nominalVoltage', 100);
      await assert.rejects(rig.act('readGroup', { group: 3 }), { code: 'REJECTED', message: /no valid settings/ });
      await assert.rejects(rig.write({ ufls1Delay: 0.1 }), { code: 'REJECTED', message: /Write all of them/ });
      const settings = { ...ALL, ufls2StartVoltage: 110, uvlsVoltage: 50, reclosingVoltage: 70 };
      await rig.act('writeGroup', { group: 3, settings });
      assert.deepEqual(await rig.act('readGroup', { group: 3 }), { group: 3, settings });
    });

    it('are not made active, and cause no stop, when they fail the relay’s check', async () => {
      const rig = relayRig();
      rig.memory.set('nominalVoltage', 100);
      await assert.rejects(rig.act('selectGroup', { group: 0 }), {
        code: 'REJECTED',
        message: /no valid settings in group 0.*The relay is in service\. Group 1 is active\.$/,
      });
      assert.ok(!commandsOf(rig).includes(STOP));
    });

    it('are backed up for all eight groups, and restored to another relay in one stop', async () => {
      const old = relayRig();
      await old.act('writeGroup', { group: 8, settings: ALL });
      await old.write({ activeGroup: 3, rocofRate: -0.5 });
      const backup = await old.act('backup');
      assert.equal(Object.keys(backup.settings).length, 1 + 8 * 28);
      assert.doesNotMatch(JSON.stringify(backup), /2345/);

      const spare = relayRig({ clock: old.clock });
      await spare.act('restore', backup);
      assert.deepEqual(
        commandsOf(spare).filter((pdu) => !pdu.startsWith('06 01 04 72')),
        [STOP, '06 01 04 77 03', '06 01 04 77 08', '06 01 05 00 03', START],
      );
      assert.equal((await spare.read(['rocofRate'])).payload.rocofRate, -0.5);
      assert.deepEqual((await spare.act('readGroup', { group: 8 })).settings, ALL);
    });

    it('are refused while a function has tripped', async () => {
      const rig = relayRig();
      rig.memory.set('ufls1Tripped', true);
      await assert.rejects(rig.write({ ufls1Delay: 0.1 }), {
        code: 'EXCEPTION',
        message: /tripped\. The relay is in service\. Group 1 keeps its old settings\. Group 1 is active\.$/,
      });
    });

    it('start the relay again when only its answers are lost after the stop', async () => {
      const rig = relayRig();
      rig.tamper = (_, answer) => (sentBy(rig).includes(STOP) ? undefined : answer);
      await assert.rejects(rig.write({ ufls1Frequency: 48.6 }), /MAY BE STOPPED/);
      assert.equal(rig.memory.get('inService'), true);
    });

    it('send the start action to a relay whose answers are lost', async () => {
      const rig = relayRig();
      await rig.act('stop');
      rig.tamper = () => undefined;
      await assert.rejects(rig.act('start'), /MAY BE STOPPED/);
      assert.equal(rig.memory.get('inService'), true);
    });

    it('say in their replies that a relay is still stopped', async () => {
      const rig = relayRig();
      const settings = { ufls1Frequency: 48.6 };
      const backup = await rig.act('backup');
      await rig.act('stop');
      const changes = { write: settings, writeGroup: { group: 2, settings }, selectGroup: 2, restore: backup };
      for (const [action, payload] of Object.entries(changes)) {
        const context = actionContext({ confirm: true });
        assert.equal((await rig.act(action, payload, context)).inService, false, action);
        assert.match(context.annotations.warning, /IS STOPPED/);
      }
      await rig.act('start');
      assert.deepEqual(await rig.act('write', settings), settings);
    });

    it('leave a relay stopped that was stopped on purpose', async () => {
      const rig = relayRig();
      assert.ok(rig.actions.stop.confirm);
      assert.deepEqual(await rig.act('stop'), { inService: false });
      await rig.write({ ufls1Delay: 0.1 });
      assert.deepEqual([holding(rig, 0x106), holding(rig, 0x123)], [[0], [10]]);
      assert.deepEqual(await rig.act('start'), { inService: true });
      assert.deepEqual(holding(rig, 0x106), [1]);
    });

    /** The relay confirms this command, and does nothing. */
    function ignoring(command) {
      const rig = relayRig();
      rig.loseRequest = (request) => pduOf(request) === command;
      rig.tamper = (request, answer) => (pduOf(request) === command ? request : answer);
      return rig;
    }

    it('are not believed on the relay’s confirmation alone', async () => {
      for (const [command, action, payload, message] of [
        [STOP, 'stop', undefined, /did not carry out the command.*is in service/],
        ['06 01 05 00 02', 'selectGroup', { group: 2 }, /did not make group 2 active.*is in service/],
        ['06 01 04 72 02', 'readGroup', { group: 2 }, /group 2/],
        ['06 01 04 77 02', 'writeGroup', { group: 2, settings: { ufls1Frequency: 47.3 } }, /group 2.*is in service/],
      ]) {
        const rig = ignoring(command);
        await rig.act('readGroup');
        await assert.rejects(rig.act(action, payload), { code: 'REJECTED', message });
        assert.ok(commandsOf(rig).includes(command));
        assert.deepEqual(holding(rig, 0x105, 2), [1, 1]);
        rig.clock.restore();
      }
    });

    it('do not call a relay in service that has gone silent behind a stop', async () => {
      const rig = relayRig();
      rig.tamper = (request, answer) =>
        commandsOf(rig).includes(STOP) && pduOf(request) !== STOP ? undefined : answer;
      await assert.rejects(rig.act('stop'), { code: 'TIMEOUT', message: /MAY BE STOPPED/ });
    });

    it('are not taken by the simulator out of turn', () => {
      const { simulator, clock } = relayRig();
      const ask = (...pdus) => hex(pdus.map((pdu) => simulator.answer(bytes(pdu))).at(-1));
      assert.equal(ask(STOP), '86 04');
      assert.equal(ask(ENTER_PASSWORD, '06 0104 7701'), '86 04');
      assert.equal(ask(ENTER_PASSWORD, '06 0105 0002'), '86 04');
      assert.equal(ask(ENTER_PASSWORD, STOP, START), '86 04');
      assert.equal(ask('06 0121 1193', '06 0121 FFFF', '03 0121 0001'), '03 02 11 93');
      assert.equal(ask(ENTER_PASSWORD, '06 0104 7701', '03 013F 0001'), '03 02 00 10');
      clock.tick(100);
      assert.equal(ask('03 013F 0001'), '03 02 00 00');
      assert.equal(ask('06 0107 0000'), '86 02');
    });
  });

  describe('password', () => {
    it('is needed before anything is sent, and is not repeated when it is malformed', async () => {
      const clock = fakeClock();
      for (const password of [undefined, '7654321', '7654321x']) {
        const rig = relayRig({ password, clock });
        const error = await failureOf(rig.write({ activeGroup: 2 }));
        assert.equal(error.code, 'BAD_INPUT');
        assert.doesNotMatch(error.message, /7654/);
        assert.equal(rig.wire.sent.length, 0);
      }
    });

    it('leads to no stop when it is wrong', async () => {
      const rig = relayRig({ password: '87654321' });
      const error = await failureOf(rig.write({ ufls1Delay: 0.1 }));
      assert.match(error.message, /Check the password.*The relay is in service\. Group 1 is active\.$/);
      assert.doesNotMatch(error.message, /8765|4321/);
      assert.ok(!commandsOf(rig).includes(STOP));
    });

    it('travels only in frames that are marked secret, and can be neither read nor written as a point', async () => {
      const rig = relayRig();
      const carrying = [];
      rig.wire.line.watch((traffic) => traffic.bytes.includes(bytes('0929 000B')) && carrying.push(traffic));
      await rig.write({ ufls1Delay: 0.1 });
      assert.ok(carrying.length > 0 && carrying.every(({ exchange }) => exchange.secret));
      assert.throws(() => rig.device.select(['password']), { code: 'BAD_INPUT' });
      await assert.rejects(rig.write({ password: 1 }), { code: 'BAD_INPUT' });
      assert.deepEqual(holding(rig, 0x102, 2), [0, 0]);
    });
  });

  describe('a change that fails part-way', () => {
    const CHANGE = { activeGroup: 2, ufls1Frequency: 47 };
    const FAULTS = {
      'a lost request': (rig, at) => (rig.loseRequest = (_, index) => index === at),
      'a lost answer': (rig, at) => (rig.tamper = (_, answer, index) => (index === at ? undefined : answer)),
      'five lost requests in a row': (rig, at) => (rig.loseRequest = (_, index) => index >= at && index < at + 5),
      'the node closing': (rig, at) => during(rig, at, () => rig.device.channel.close()),
      'the connection closing': (rig, at) => during(rig, at, () => void rig.wire.line.close()),
      'the port being away for 3 s': (rig, at) =>
        during(rig, at, () => {
          rig.wire.refusal = 'unplugged';
          rig.wire.lose();
          setTimeout(() => (rig.wire.refusal = undefined), 3000);
        }),
    };

    function during(rig, at, event) {
      rig.tamper = (_, answer, index) => {
        if (index === at) queueMicrotask(event);
        return answer;
      };
    }

    /** Makes the change once for each of its requests, with the fault at that request. */
    async function* eachStep(fault) {
      const clock = fakeClock();
      const clean = relayRig({ clock });
      await clean.write(CHANGE);
      for (let at = 0; at < clean.wire.sent.length; at++) {
        const rig = relayRig({ clock });
        fault(rig, at);
        const error = await failureOf(rig.write(CHANGE));
        const [activeGroup, inService] = holding(rig, 0x105, 2);
        const changed = storedGroup(rig, 2)[0] === 4700;
        yield { rig, error, activeGroup, inService, changed, context: `request ${at}: ${error?.message}` };
      }
    }

    function assertTruthful({ error, activeGroup, inService, changed, context }) {
      const said = (pattern) => pattern.test(error?.message ?? '');
      if (!error) assert.deepEqual([activeGroup, inService, changed], [2, 1, true], context);
      if (said(/Nothing was changed/)) assert.deepEqual([activeGroup, inService, changed], [1, 1, false], context);
      else if (error) assert.ok(said(/is active|active group is 1 or 2/), context);
      assert.ok(inService || said(/STOPPED/), context);
      assert.ok(!said(inService ? /IS STOPPED/ : /relay is in service/), context);
      assert.ok(!said(changed ? /keeps its old/ : /holds the new/), context);
      assert.ok(!changed || !error || said(/Group 2 (holds|may hold)/), context);
      assert.ok(!said(new RegExp(`Group ${3 - activeGroup} is active`)), context);
      assert.ok(!said(/2345|09 ?29/), context);
    }

    for (const [name, fault] of Object.entries(FAULTS)) {
      it(`leaves the relay in service after ${name} at any step, and says what it holds`, async () => {
        const outcomes = new Set();
        for await (const step of eachStep(fault)) {
          assertTruthful(step);
          assert.equal(step.inService, 1, step.context);
          if (!/five|port/.test(name)) assert.doesNotMatch(step.context, /may hold|STOPPED|1 or 2/);
          const once = commandsOf(step.rig).filter((pdu) => /^06 01 (04 77|05|06 49)/.test(pdu));
          assert.equal(new Set(once).size, once.length, step.context);
          if (step.error) outcomes.add(step.changed);
        }
        assert.equal(outcomes.size, 2, 'it fails both before the commit and after it');
      });
    }

    it('warns when the relay falls silent for good while it is stopped', async () => {
      let stopped = 0;
      for await (const step of eachStep((rig, at) => (rig.loseRequest = (_, index) => index >= at))) {
        assertTruthful(step);
        if (!step.inService) stopped++;
      }
      assert.ok(stopped > 0);
    });

    it('ends a restore when the node closes, and starts the relay before the next group', async () => {
      const rig = relayRig();
      const settings = { 'group2.ufls1Frequency': 47, 'group3.ufls1Frequency': 47 };
      rig.tamper = (request, answer) => {
        if (pduOf(request) === '06 01 04 77 02') queueMicrotask(() => rig.device.channel.close());
        return answer;
      };
      await assert.rejects(rig.act('restore', { model: 'uachr-12', settings }), {
        code: 'CLOSED',
        message: /The relay is in service\. Group 2 holds the new settings\. Group 3 keeps its old settings\./,
      });
      assert.deepEqual(holding(rig, 0x106), [1]);
    });

    it('says that the relay is stopped when it refuses to start', async () => {
      const rig = relayRig();
      rig.loseRequest = (request) => {
        // Another protected write uses up the password.
        if (pduOf(request) === START) rig.simulator.answer(bytes(STOP));
        return false;
      };
      await assert.rejects(rig.write(CHANGE), { code: 'EXCEPTION', message: /IS STOPPED.*holds the new settings/ });
    });

    it('starts the relay again when it finds the new settings invalid', async () => {
      const rig = relayRig();
      rig.loseRequest = (request) => {
        if (pduOf(request) === '06 01 04 77 02') rig.memory.write('holding', 0x123, fromWords([7]));
        return false;
      };
      await assert.rejects(rig.write(CHANGE), {
        code: 'REJECTED',
        message: /invalid.*The relay is in service\. Group 2 keeps its old settings\. Group 1 is active\.$/,
      });
    });

    it('lets no other node’s request in between', async () => {
      const rig = relayRig();
      const other = deviceOn(rig.wire.line, rig.device.options.profile);
      let seen;
      rig.loseRequest = (request) => {
        if (pduOf(request) === STOP) seen = other.read(other.select(['inService', 'ufls1Frequency']));
        return false;
      };
      await rig.write(CHANGE);
      const wanted = { inService: true, ufls1Frequency: 47 };
      assert.deepEqual((await settle(rig.clock, seen)).payload, wanted);
    });
  });
});
