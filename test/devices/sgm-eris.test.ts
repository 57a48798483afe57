import assert from 'node:assert/strict';
import fc from 'fast-check';
import { modbus } from '../../lib/devices/sgm-eris/driver';
import { simulatedEris } from '../../lib/devices/sgm-eris/simulator';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { withCrc } from '../../lib/base/checksums';
import { TimeZone } from '../../lib/base/time-zone';
import { download, loseFrames, startDownload } from '../support/archives';
import { deploy } from '../support/flow';
import { actionContext, deviceOn, modbusRig } from '../support/modbus';
import { printedExchanges, replay } from '../support/printed';
import { bytes, until } from '../support/scope';
import { settle } from '../support/wire';

function erisRig(settings = {}, options = {}) {
  const rig = modbusRig('sgm-eris', { unitId: 2, settings: { channels: 2, ...settings }, ...options });
  const eris = simulatedEris(rig.simulator);
  return Object.assign(rig, {
    eris,
    files: eris.files.byName,
    /** Sets registers, and stops the simulated sensors from changing them. */
    poke(address, hex) {
      rig.simulator.beforeRead = undefined;
      rig.memory.write('holding', address, bytes(hex));
    },
    pdus: () => rig.wire.sent.map(({ request }) => request.subarray(1, -2)),
  });
}

// Archive structures from appendix B, packed and little-endian.
const T0 = Date.UTC(2025, 0, 1);
const header = (channel, config) => Buffer.of(0xfd, 0x41, 0x52, 0x48, channel, config, 100, 0, 200, 0);
function note(second, channel, tenths, event = 0) {
  const entry = Buffer.of(0xfc, 0, 0, 0, 0, channel, tenths & 0xff, tenths >> 8, event);
  entry.writeUInt32LE(T0 / 1000 + second, 1);
  return entry;
}
const upTo = (count, from = 0) => Array.from({ length: count - from }, (_, index) => from + index);
/** A channel's file whose notes hold their own numbers. */
const counting = (channel, count) =>
  Buffer.concat([header(channel, 0x51), ...upTo(count).map((index) => note(index, channel, index * 10))]);
const levels = (channel, first = 10, second = 20) => ({
  [`threshold1Level${channel}`]: first,
  [`threshold2Level${channel}`]: second,
});
const numbers = ({ records }) => records.map((record) => record[`concentration${record.channel}`]);

describe('SGM ERIS', () => {
  describe('registers', () => {
    it('decodes the manual’s worked examples', async () => {
      const rig = erisRig();
      rig.poke(2009, '0123 1211 0070 0000 0000 30A8 007B');
      rig.poke(3005, '01D3');
      rig.poke(4003, '44DD');
      rig.poke(5019, '004B 007D 807D 0000 1919 0000 0505');
      rig.poke(5031, '0123');
      rig.poke(6009, '8C1E 007D');
      rig.poke(0x104, 'C0A8 0105');
      const expected = {
        moduleSerialNumber2: 12110123,
        moduleType2: 'currentRack',
        current2: 12.456,
        concentration2: 12.3,
        calibrationConcentration2: 46.7,
        outputSetpoint2: 12.45,
        outputMode2: 'manual',
        supplyCurrent2: 75,
        threshold1Level2: 12.5,
        threshold1Direction2: 'rising',
        threshold2Level2: 12.5,
        threshold2Direction2: 'falling',
        threshold3Level2: null,
        threshold1Hysteresis2: 2.5,
        threshold2Hysteresis2: 2.5,
        threshold1Delay2: 5,
        threshold2Delay2: 5,
        gas2: 'H2S',
        unit2: 'ppm',
        failureReset2: 'manual',
        checkpointEnabled2: true,
        checkpointHour2: 12,
        checkpointMinute2: 30,
        archiveDelta2: 12.5,
        ipAddress: '192.168.1.5',
      };
      const { payload, units } = await rig.read(Object.keys(expected));
      assert.deepEqual(payload, expected);
      assert.equal(units.concentration2, 'ppm');
    });

    it('puts channel 40 and the masks where the manual’s tables do', () => {
      const { points } = erisRig({ channels: 40 }).device.map;
      const firsts = ['moduleSerialNumber', 'adcLow', 'outputMode', 'rangeLow', 'archiveMode', 'moduleAddress'];
      const addresses = firsts.map((name) => points.get(`${name}40`).spec.address);
      assert.deepEqual(addresses, [2351, 3117, 4117, 5624, 6273, 7078]);
      const { address, bit } = points.get('threshold1Active25').spec;
      assert.deepEqual([address, bit], [1009, 9]);
    });

    it('lets the status word and the gas decide whether a value can be used', async () => {
      const rig = erisRig();
      rig.poke(2006, '007B');
      const cases = [
        ['0001', null, 'sensorBreak'],
        ['020E', 12.3, 'good'],
        ['0010', null, 'service'],
        ['0026', null, 'overRange'],
        ['00A0', null, 'noLink'],
        ['0100', null, 'adcFault'],
        ['0400', null, 'serviceMode'],
        ['0800', 12.3, 'warning'],
        ['1000', null, 'noSensorLink'],
        ['2800', null, 'sensorFault'],
      ];
      for (const [word, ...expected] of cases) {
        rig.poke(2003, word);
        const { payload, quality } = await rig.read();
        assert.deepEqual([payload.concentration1, quality.concentration1], expected, word);
      }
      rig.poke(5015, '0000');
      await rig.clock.tickAsync(60_000);
      assert.equal((await rig.read()).quality.concentration1, 'channelOff');
    });

    it('polls 40 channels in five requests once it knows their gases', async () => {
      const rig = erisRig({ channels: 40 });
      await rig.read();
      rig.wire.sent.length = 0;
      assert.equal((await rig.read()).payload.gas40, 'O2');
      assert.equal(rig.wire.sent.length, 5);
    });
  });

  describe('alarms', () => {
    const watching = (rig) => {
      const watch = modbus.watch(rig.device);
      return async () => watch(await rig.read());
    };

    it('reports each once as it comes and goes, and those that stand at the start', async () => {
      const rig = erisRig();
      const poll = watching(rig);
      rig.poke(2012, '0002 0000 0000 00FA');
      const details = { channel: 2, gas: 'CO', value: 25, unit: 'mg/m³' };
      assert.deepEqual(await poll(), [{ event: 'alarm', payload: { alarm: 'threshold1', ...details } }]);
      rig.poke(2012, '0202');
      assert.deepEqual(await poll(), []);
      rig.poke(2012, '0001');
      rig.poke(4, '0002 0040');
      assert.deepEqual(await poll(), [
        { event: 'alarm', payload: { alarm: 'sensorBreak', ...details, value: null } },
        { event: 'alarmCleared', payload: { alarm: 'threshold1', ...details, value: null } },
        { event: 'alarm', payload: { alarm: 'threshold3', channel: null } },
        { event: 'alarm', payload: { alarm: 'framFault', channel: null } },
      ]);
    });

    for (const [fitted, code] of [
      [40, 2],
      [8, 2],
      [8, 4],
    ]) {
      it(`come in the next poll after a spell of exception 4, with ${fitted} channels and exception ${code} for the rest`, async () => {
        const rig = erisRig({ channels: 40 });
        const watch = modbus.watch(rig.device);
        const poll = async () => watch(await settle(rig.clock, rig.device.read(rig.device.select(), 'poll')));
        let failing = false;
        rig.poke(2003, '0000');
        rig.simulator.beforeRead = ({ address, length }) => {
          if (failing) throw new ExceptionAnswer(4);
          const end = address < 5000 ? 2000 + 9 * fitted : 5000 + 16 * fitted;
          if (address + length > end) throw new ExceptionAnswer(code);
        };
        await poll();
        failing = true;
        for (let count = 0; count < 4; count++) await poll().catch(() => undefined);
        failing = false;
        rig.memory.set('state7', ['threshold1']);
        rig.wire.sent.length = 0;
        const events = await poll();
        assert.deepEqual(
          events.map(({ payload }) => [payload.alarm, payload.channel]),
          [['threshold1', 7]],
        );
        assert.ok(rig.wire.sent.length <= 16, `${rig.wire.sent.length} requests`);
      });
    }

    it('come at once from a channel that has just been switched on', async () => {
      const rig = erisRig();
      const poll = watching(rig);
      rig.poke(5031, '0000');
      await poll();
      rig.poke(5031, '0009');
      rig.poke(2012, '0002 0000 0000 00FA');
      const payload = { alarm: 'threshold1', channel: 2, gas: 'CO', value: 25, unit: 'mg/m³' };
      assert.deepEqual(await poll(), [{ event: 'alarm', payload }]);
    });

    it('come from the reads of a node that does not poll', async () => {
      const { gas } = await deploy([
        { id: 'line', type: 'field-connection', transport: 'simulated' },
        { id: 'model', type: 'device-profile', source: 'builtin', model: 'sgm-eris', settings: { channels: 2 } },
        { id: 'gas', type: 'modbus-device', connection: 'line', profile: 'model', unitId: 2, interval: 0 },
      ]);
      await gas.ask({ action: 'simulate', payload: { channel: 2, value: 30 } });
      await gas.ask();
      await gas.ask();
      assert.deepEqual(
        gas.events.map(({ event }) => event),
        ['online', 'alarm'],
      );
    });

    it('clears none while the state can’t be read, and raises none on a channel that is off', () => {
      const watch = modbus.watch(erisRig().device);
      const poll = (payload) => watch({ payload, quality: {}, units: {} }).length;
      assert.equal(poll({ state1: ['threshold1'], state2: ['noLink'], gas2: 'off' }), 1);
      assert.equal(poll({ state1: null }), 0);
      assert.equal(poll({ state1: ['threshold1'] }), 0);
    });

    it('acknowledges with 0x0200 in register 5, and never twice, which would reset the alarm', async () => {
      const rig = erisRig();
      rig.eris.stage({});
      await rig.read();
      rig.wire.sent.length = 0;
      loseFrames(rig, 'answer', 0);
      await assert.rejects(rig.act('acknowledge'), { code: 'TIMEOUT' });
      assert.deepEqual(rig.pdus(), [bytes('06 0005 0200')]);
      assert.deepEqual((await rig.read()).payload.state, ['threshold1', 'threshold2', 'muted']);
    });

    it('come by themselves in the simulator, and go into its event archive', async () => {
      const rig = erisRig();
      const poll = watching(rig);
      const seen = [];
      for (let second = 0; second < 70; second += 2) {
        seen.push(...(await poll()).map(({ event, payload }) => `${event} ${payload.alarm}`));
        await rig.clock.tickAsync(2000);
      }
      assert.deepEqual(seen, [
        'alarm threshold1',
        'alarm threshold2',
        'alarmCleared threshold2',
        'alarmCleared threshold1',
      ]);
      const { records } = await download(rig, { archive: 'events' });
      assert.equal(records.map(({ event }) => event).join(), 'powerOn,threshold1,threshold2,normal');
    });

    it('reach output 3 after a simulate action', async () => {
      const { gas } = await deploy([
        { id: 'line', type: 'field-connection', transport: 'simulated' },
        { id: 'model', type: 'device-profile', source: 'builtin', model: 'sgm-eris', settings: { channels: 2 } },
        { id: 'gas', type: 'modbus-device', connection: 'line', profile: 'model', unitId: 2, interval: 20 },
      ]);
      await gas.ask({ action: 'simulate', payload: { channel: 2, value: 30 } });
      const { payload } = await until(() => gas.events.find(({ event }) => event === 'alarm'));
      assert.deepEqual(payload, { alarm: 'threshold1', channel: 2, gas: 'CO', value: 30, unit: 'mg/m³' });
    });

    it('can’t be staged on a real connection', async () => {
      await assert.rejects(erisRig().act('simulate'), { code: 'BAD_INPUT', message: /only on a simulated/ });
    });
  });

  describe('own functions', () => {
    const [printedLength, printedPortion, printedClock, printedSetting] = printedExchanges('sgm-eris');

    it('exchanges the printed frames', async () => {
      const rig = erisRig({}, { zone: new TimeZone('Asia/Tokyo') });
      const file = await replay(rig, printedLength, () => rig.act('fileLength', { name: '1.dat' }));
      assert.deepEqual(file, { name: '1.dat', length: 12800 });
      const { time } = await replay(rig, printedClock, () => rig.act('readClock'));
      assert.equal(time, Date.parse('2004-05-10T06:25:20+09:00'));
      const set = { time: '2004-05-17T17:30:05+09:00' };
      await replay(rig, printedSetting, () => rig.act('syncClock', set));
      assert.equal((await rig.act('readClock')).time, Date.parse(set.time));
      await rig.act('syncClock');
      assert.ok(Math.abs((await rig.act('readClock')).driftMs) < 1500);
    });

    it('downloads a file whose last portion is the printed one', async () => {
      const rig = erisRig();
      rig.files.set('1.dat', Buffer.alloc(1029, 7));
      rig.tamper = (request, answer) => (request.equals(printedPortion.request) ? printedPortion.answer : answer);
      const file = await rig.act('downloadFile', { name: '1.dat' });
      assert.deepEqual(file, Buffer.concat([Buffer.alloc(1024, 7), bytes('01 02 03 04 05')]));
      assert.deepEqual(rig.pdus(), ['55 05 31 2E 64 61 74 00', '5A 0000', '5A 0100', '5A 0200', '57'].map(bytes));
    });

    for (const framing of ['rtu', 'tcp']) {
      it(`downloads a long file in parts, in ${framing} framing`, async () => {
        const rig = erisRig({ firstPortion: 1 }, { framing });
        const context = actionContext();
        rig.files.set('ch1.arh', counting(1, 3000));
        const last = await rig.act('downloadFile', { name: 'ch1.arh' }, context);
        assert.deepEqual(Buffer.concat([...context.parts.map(({ payload }) => payload), last]), counting(1, 3000));
        assert.deepEqual(context.annotations, { complete: true, offset: 24_576, length: 27_010 });
        await assert.rejects(rig.act('downloadFile', { name: 'none' }), { code: 'REJECTED', message: /no file none/ });
      });
    }

    it('reads and writes comments in Windows-1251', async () => {
      const rig = erisRig();
      await rig.act('writeComment', { channel: 2, text: 'Цех 1' });
      await rig.act('writeComment', { channel: 1, text: '' });
      assert.deepEqual(await rig.act('readComments'), { comment1: '', comment2: 'Цех 1' });
      assert.equal(rig.actions.writeFile, undefined, 'its frame would overwrite a comment');
      assert.deepEqual(rig.pdus(), ['15 01 05 D6 E5 F5 20 31', '15 00 00', '14 00', '14 01'].map(bytes));
    });

    it('gives the comments of a controller that refuses some channels', async () => {
      const rig = erisRig();
      await rig.act('writeComment', { channel: 1, text: 'Hall' });
      rig.tamper = (request, answer) => (request[2] === 0 ? answer : withCrc(bytes('02 94 02')));
      assert.deepEqual(await rig.act('readComments'), { comment1: 'Hall', comment2: null });
      await assert.rejects(rig.act('readComments', { channel: 2 }), { code: 'EXCEPTION' });
    });

    it('identifies the controller, and understands its longer exception', async () => {
      const rig = erisRig();
      const { model, vendorName, vendorCode } = await rig.act('identify');
      assert.deepEqual([model, vendorName, vendorCode], ['ERIS-130', 'ООО Эрис', '5791']);
      const asked = rig.act('request', { function: 43, data: [14, 4, 9] });
      await assert.rejects(asked, { code: 'EXCEPTION', message: /exception 2:/ });
    });

    it('takes the error frame as the manual prints it, and asks for the basic identification', async () => {
      const rig = erisRig();
      const refuseFrom = (category) => (request, answer) =>
        request[1] === 43 && request[3] >= category ? withCrc(bytes('02 2B 0E 03')) : answer;
      rig.tamper = refuseFrom(2);
      assert.equal((await rig.act('identify')).vendorName, 'ООО Эрис');
      rig.tamper = refuseFrom(1);
      await assert.rejects(rig.act('identify'), { code: 'EXCEPTION', message: /exception 3:/ });
    });

    it('restarts without waiting for an answer', async () => {
      const rig = erisRig();
      await rig.act('restart');
      assert.deepEqual(rig.pdus(), [bytes('5C')]);
      assert.ok(rig.actions.restart.confirm && rig.actions.deleteFile.confirm);
    });

    it('deletes the named file, not one that was left open', async () => {
      const rig = erisRig();
      rig.files.set('1.dat', bytes('01')).set('2.dat', bytes('02'));
      await rig.act('request', { function: 0x55, data: '05 32 2E 64 61 74 00' });
      await rig.act('deleteFile', { name: '1.dat' });
      assert.deepEqual(rig.pdus().at(-1), bytes('5B 05 31 2E 64 61 74 00'));
      assert.deepEqual([rig.files.has('1.dat'), rig.files.has('2.dat')], [false, true]);
      await assert.rejects(rig.act('deleteFile', { name: '1.dat' }), { code: 'REJECTED', message: /no such file/ });
    });

    it('says truly whether a file was deleted, whichever frame is lost', async () => {
      const rig = erisRig();
      for (const kind of ['request', 'answer']) {
        for (const index of upTo(3)) {
          rig.files.set('1.dat', bytes('01'));
          rig.wire.sent.length = 0;
          loseFrames(rig, kind, index);
          const deleting = rig.act('deleteFile', { name: '1.dat' });
          const stays = kind === 'request' && index === 2;
          await (stays ? assert.rejects(deleting, /is still there/) : deleting);
          assert.equal(rig.files.has('1.dat'), stays);
          assert.equal(rig.pdus().filter(([code]) => code === 0x5b).length, 1);
        }
      }
    });

    it('refuses bad arguments before it sends anything', async () => {
      const rig = erisRig();
      const cases = [
        ['writeComment', { channel: 1, text: 'seventeen letters' }],
        ['writeComment', { channel: 41, text: '' }],
        ['fileLength', { name: 'архив' }],
        ['deleteFile', {}],
        ['syncClock', { time: 0 }],
        ['readArchive', { cursor: '17' }],
        ['readArchive', { channel: 0 }],
        ['readArchive', { archive: 'events', channel: 1 }],
      ];
      for (const [action, payload] of cases) await assert.rejects(rig.act(action, payload), { code: 'BAD_INPUT' });
      assert.equal(rig.wire.sent.length, 0);
    });
  });

  describe('archives', () => {
    it('gives records under the live names, each with the gas and unit of the header before it', async () => {
      const rig = erisRig();
      const file =
        'FD 415248 02 51 6400 C800  FC 80857467 02 7B00 02  FD 415248 02 29 6400 C800  FC BC857467 02 0000 01';
      rig.files.set('ch2.arh', bytes(file));
      const { records, damaged, complete } = await download(rig, { channel: 2 });
      assert.deepEqual(records, [
        {
          timestamp: T0,
          channel: 2,
          event: 'threshold1',
          concentration2: 12.3,
          gas2: 'CH',
          unit2: '%LEL',
          ...levels(2),
        },
        {
          ...{
            timestamp: T0 + 60_000,
            channel: 2,
            event: 'sensorBreak',
            concentration2: null,
            gas2: 'CO',
            unit2: 'ppm',
            ...levels(2),
          },
          quality: { concentration2: 'sensorBreak' },
        },
      ]);
      assert.deepEqual([damaged, complete], [0, true]);
    });

    it('tells a header with a note’s mark from a note whose time spells ARH', async () => {
      const rig = erisRig();
      rig.files.set('ch1.arh', bytes('FC 415248 01 01 0500 0A00  FC 41524867 01 7B00 00'));
      const { records, damaged } = await download(rig, { channel: 1 });
      const record = {
        channel: 1,
        event: 'none',
        concentration1: 12.3,
        gas1: 'CH',
        unit1: 'mg/m³',
        ...levels(1, 0.5, 1),
      };
      assert.deepEqual([records, damaged], [[{ timestamp: 0x67485241 * 1000, ...record }], 0]);
    });

    it('reads the event archive, on the controller’s own clock', async () => {
      const rig = erisRig({}, { zone: new TimeZone('Europe/Minsk') });
      rig.files.set('NS.arh', Buffer.concat([note(0, 0, 0, 8), note(5, 37, 250, 3)]));
      const start = T0 - 3 * 3_600_000;
      assert.deepEqual((await download(rig, { archive: 'events' })).records, [
        { timestamp: start, event: 'powerOn' },
        {
          timestamp: start + 5000,
          channel: 37,
          event: 'threshold2',
          concentration37: 25,
          gas37: null,
          unit37: null,
          ...levels(37, null, null),
        },
      ]);
    });

    it('keeps the channel of a muted alarm, and the thresholds through a cursor', async () => {
      const rig = erisRig();
      const start = Buffer.concat([bytes('FD 415248 07 12 BE80 0000'), note(0, 7, 185, 2)]);
      rig.files.set('NS.arh', start);
      const { cursor } = await download(rig, { archive: 'events' });
      rig.files.set('NS.arh', Buffer.concat([start, note(1, 7, 185, 12), note(2, 0, 0, 12)]));
      const muted = {
        timestamp: T0 + 1000,
        channel: 7,
        event: 'muted',
        concentration7: null,
        gas7: 'O2',
        unit7: '%vol',
      };
      assert.deepEqual((await download(rig, { archive: 'events', cursor })).records, [
        { ...muted, ...levels(7, 19, null), quality: { concentration7: 'muted' } },
        { timestamp: T0 + 2000, event: 'muted' },
      ]);
    });

    it('gives each record once over downloads with `to` and the cursor, however the clock was reset', async () => {
      const rig = erisRig();
      const seconds = fc.array(fc.nat(9), { maxLength: 12 });
      const property = fc.asyncProperty(seconds, seconds, fc.array(fc.nat(9), { maxLength: 4 }), async (a, b, ends) => {
        rig.files.set('ch1.arh', Buffer.concat([header(1, 0x51), ...a.map((at, index) => note(at, 1, index * 10))]));
        rig.files.set(
          'ch2.arh',
          Buffer.concat([header(2, 0x51), ...b.map((at, index) => note(at, 2, (a.length + index) * 10))]),
        );
        const seen = [];
        let cursor;
        let latest = -1;
        for (const end of [...ends, 9]) {
          const result = await download(rig, { to: T0 + end * 1000, cursor });
          seen.push(...numbers(result));
          ({ cursor } = result);
          latest = Math.max(latest, end);
          const due = upTo(a.length + b.length).filter((index) => [...a, ...b][index] <= latest);
          assert.deepEqual(
            seen.toSorted((x, y) => x - y),
            due,
          );
        }
      });
      await fc.assert(property, { seed: 12, numRuns: 60 });
    });

    it('follows the settings for another layout', async () => {
      const rig = erisRig({
        archiveIntSize: 4,
        archiveAlignment: 4,
        archiveByteOrder: 'big',
        archiveTime: 'local2000',
      });
      const file = 'FD415248 01510000 00000064 000000C8  FC000000 0000003C 01000000 0000007B 00000000';
      rig.files.set('ch1.arh', bytes(file));
      const [{ timestamp, concentration1, gas1 }] = (await download(rig, { channel: 1 })).records;
      assert.deepEqual([timestamp, concentration1, gas1], [Date.UTC(2000, 0, 1, 0, 1), 12.3, 'CH']);
    });

    it('merges all channels by time, passes over missing files, and keeps to from and to', async () => {
      const rig = erisRig({ channels: 3 });
      rig.files.set('ch1.arh', Buffer.concat([0, 3, 4].map((at) => note(at, 1, at * 10))));
      rig.files.set('ch3.arh', Buffer.concat([1, 2, 5].map((at) => note(at, 3, at * 10)))).delete('ch2.arh');
      assert.deepEqual(numbers(await download(rig)), upTo(6));
      const some = await download(rig, { from: T0 + 1000, to: T0 + 3000 });
      assert.deepEqual(numbers(some), [1, 2, 3]);
      assert.deepEqual(numbers(await download(rig, { cursor: some.cursor })), [4, 5]);
    });

    it('goes on from a cursor wherever it lies in a portion, and reads only what is new', async () => {
      const rig = erisRig();
      let cursor;
      for (const count of upTo(175, 110)) {
        rig.files.set('ch1.arh', counting(1, count));
        rig.wire.sent.length = 0;
        const next = await download(rig, { channel: 1, cursor });
        if (cursor) assert.deepEqual([numbers(next), next.records[0].gas1], [[count - 1], 'CH']);
        if (cursor) assert.ok(rig.wire.sent.length <= 4);
        ({ cursor } = next);
      }
      const nothingNew = { records: [], cursor, complete: true, damaged: 0, overrun: false };
      assert.deepEqual(await download(rig, { channel: 1, cursor }), nothingNew);
    });

    it('starts over when the file has been begun again since the cursor', async () => {
      const rig = erisRig();
      rig.files.set('ch1.arh', counting(1, 20));
      const { cursor } = await download(rig, { channel: 1 });
      for (const count of [3, 30]) {
        rig.files.set(
          'ch1.arh',
          Buffer.concat([header(1, 0x51), ...upTo(count).map((at) => note(99 + at, 1, at * 10))]),
        );
        const result = await download(rig, { channel: 1, cursor });
        assert.deepEqual([numbers(result), result.overrun], [upTo(count), true]);
      }
    });

    it('counts damaged and torn notes, and finds the next whole one', async () => {
      const rig = erisRig();
      const flawed = (at, byte) => note(2, 1, 999).fill(byte, at, at + 1);
      const torn = upTo(9, 1).map((length) => note(2, 1, 999).subarray(0, length));
      for (const bad of [flawed(0, 0x7c), flawed(5, 9), flawed(8, 200), Buffer.alloc(9, 0xfc), ...torn]) {
        rig.files.set('ch1.arh', Buffer.concat([counting(1, 2), bad, note(3, 1, 30), note(4, 1, 40)]));
        const result = await download(rig, { channel: 1 });
        assert.deepEqual([numbers(result), result.damaged], [[0, 1, 3, 4], 1], bad.toString('hex'));
      }
    });

    it('gives no unit after damage that may have been a header', async () => {
      const rig = erisRig();
      rig.files.set('ch1.arh', Buffer.concat([counting(1, 1), header(1, 0x29).fill(0, 1, 2), note(1, 1, 10)]));
      const { records } = await download(rig, { channel: 1 });
      assert.deepEqual([records[0].unit1, records[1].unit1], ['%LEL', null]);
    });

    for (const kind of ['request', 'answer']) {
      it(`has no gap, no repeat and no open file, whichever ${kind} is lost`, async () => {
        // With the long timeout the file closes itself before the retry. Two frames lost in a row end the download.
        const rig = erisRig({}, { timeoutMs: 3000 });
        rig.files.set('ch1.arh', counting(1, 1000));
        await download(rig, { channel: 1 });
        for (const index of upTo(rig.wire.sent.length)) {
          for (const count of [1, 2]) {
            loseFrames(rig, kind, index, count);
            const first = await download(rig, { channel: 1 });
            assert.equal(first.error?.code, count === 1 ? undefined : 'TIMEOUT');
            if (first.error) assert.match(first.error.message, /The file is closed|closes it by itself/);
            if (!/by itself/.test(first.error?.message ?? '')) assert.equal(rig.pdus().at(-1)[0], 0x57);
            assert.equal(rig.eris.files.open, undefined);
            const rest = await download(rig, { channel: 1, cursor: first.cursor });
            assert.deepEqual([...numbers(first), ...numbers(rest)], upTo(1000));
          }
        }
      });
    }

    it('serves two nodes’ downloads and a poll side by side', async () => {
      const rig = erisRig();
      rig.files.set('ch1.arh', counting(1, 4000)).set('ch2.arh', counting(2, 3000));
      const other = actionsOf(deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 2 }));
      const downloads = [startDownload(rig.actions, { channel: 1 }), startDownload(other, { channel: 2 })];
      await settle(rig.clock, rig.device.read(rig.device.select(['concentration1']), 'poll'));
      assert.ok(downloads.every(({ context }) => context.parts.length > 0 && !context.annotations.complete));
      const results = await settle(rig.clock, Promise.all(downloads.map(({ result }) => result)));
      assert.deepEqual(results.map(numbers), [upTo(4000), upTo(3000)]);
    });

    it('closes the file when the download is cancelled or its node closes', async () => {
      const rig = erisRig();
      rig.eris.stage({ archiveRecords: 1_000_000 });
      const stops = [({ controller }) => controller.abort(new Error('cancelled')), () => rig.device.channel.close()];
      for (const stop of stops) {
        rig.wire.sent.length = 0;
        const { context, result } = startDownload(rig.actions, { channel: 1 });
        rig.tamper = (_request, answer, index) => (index === 22 && stop(context), answer);
        const { error, records } = await settle(rig.clock, result);
        assert.match(error.message, /cancelled|stopped/);
        assert.ok(records.length > 0 && rig.wire.sent.length === 24);
        assert.equal(rig.eris.files.open, undefined);
      }
    });

    it('fails when the file is deleted under it', async () => {
      const rig = erisRig();
      rig.files.set('ch1.arh', counting(1, 3000));
      const { result } = startDownload(rig.actions, { channel: 1 });
      await rig.clock.tickAsync(3);
      await rig.act('deleteFile', { name: 'ch1.arh' });
      assert.match((await settle(rig.clock, result)).error.message, /deleted while it was being read/);
    });

    it('finds a record for each minute in the simulator, up to the present', async () => {
      const rig = erisRig();
      rig.eris.stage({ archiveRecords: 500 });
      const now = Date.now();
      const { records, damaged, cursor } = await download(rig);
      assert.deepEqual([records.length, damaged], [1000, 0]);
      assert.deepEqual([records[0].timestamp, records.at(-1).timestamp], [now - 499 * 60_000, now]);
      await rig.clock.tickAsync(180_000);
      assert.equal((await download(rig, { cursor })).records.length, 6);
    });
  });
});
