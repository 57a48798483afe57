import assert from 'node:assert/strict';
import { crc6, encodeFrame } from '../../lib/devices/ph-4122/frames';
import { simulatedMeter } from '../../lib/devices/ph-4122/simulator';
import { builtinProfile } from '../../lib/devices/catalogue';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { TimeZone } from '../../lib/base/time-zone';
import { download, loseFrames, startDownload } from '../support/archives';
import { deviceOn, modbusRig } from '../support/modbus';
import { refusalOf, requestsOf } from '../support/printed';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';

function meterRig(options = {}) {
  const rig = modbusRig('ph-4122', options);
  const meter = simulatedMeter(rig.simulator);
  return Object.assign(rig, { meter, ring: meter.ring });
}

// The manual's example: 2008-02-03 10:00:03, every 5 s, channel 1. Its own C function, compiled, gave these checksums.
const EXAMPLE = '42 09 02 03 0A 00 03 02  17D9AF8E 1801B1BD 1821B2E3';
const T0 = Date.UTC(2008, 1, 3, 10, 0, 3);

const UTC = new TimeZone('UTC');
const upTo = (count, from = 0) => Array.from({ length: count - from }, (_, index) => from + index);
const time = (second, { lap = false, channels = [1] } = {}) =>
  encodeFrame({ kind: 'time', lap, wall: UTC.toWall(T0 + second * 1000), channels, intervalS: 1 });
const data = (second, lap = false) =>
  encodeFrame({ kind: 'data', lap, main: 1024 + (second % 1400), temperature: 768 });

/** The ring after a meter has written channel 1 for this many seconds. Each value tells its own time. */
function ringAfter(count, firstLap = false) {
  const ring = Buffer.alloc(0x10000, 0xff);
  for (let second = 0, at = 0; second < count; second++) {
    const lap = firstLap !== ((at >> 16) % 2 === 1);
    if (at % 256 === 0) at += time(second, { lap }).copy(ring, at & 0xffff);
    at += data(second, lap).copy(ring, at & 0xffff);
  }
  return ring;
}
const PAGE = 62;
const LAP = 256 * PAGE;

/** The records' seconds, once each value is seen to have its own time. */
function seconds({ records, error }) {
  assert.ifError(error);
  return records.map(({ timestamp, value1 }) => {
    const second = (timestamp - T0) / 1000;
    assert.equal(value1, (second % 1400) / 100);
    return second;
  });
}

/** Sets the ring to these frames, followed by the lap before, and reads on from the first time frame. */
function downloadFrames(rig, ...frames) {
  rig.ring.freeze(Buffer.concat([...frames, data(0, true), data(0, true)]));
  return download(rig, { cursor: `0:${frames[0].toString('hex', 0, 8)}:0` });
}
const flipped = (frame, bit) =>
  Buffer.from(frame.map((byte, at) => (at === bit >> 3 ? byte ^ (0x80 >> (bit & 7)) : byte)));

describe('pH-4122', () => {
  describe('registers', () => {
    it('polls both channels in one request, each in its own unit', async () => {
      const rig = meterRig();
      rig.memory.write('holding', 5, bytes('0000 40F428F6 0000 41C80000  0003 43FA0000 0000 C0200000'));
      const { payload, units } = await rig.read();
      const values = { value1: 7.63, temperature1: 25, value2: 500, temperature2: -2.5 };
      assert.deepEqual(payload, { ...values, unit1: 'pH', unit2: 'µS', mode: 'measuring' });
      assert.deepEqual(units, { value1: 'pH', temperature1: '°C', value2: 'µS', temperature2: '°C' });
      assert.deepEqual(requestsOf(rig), ['03 00 05 00 0C']);
    });

    it('gives its values also while the meter is being programmed', async () => {
      const rig = meterRig();
      rig.memory.write('holding', 5, bytes('0100 40F428F6'));
      const { payload, quality } = await rig.read();
      assert.deepEqual(
        [payload.value1, quality.value1, payload.unit1, payload.mode],
        [7.63, 'good', 'pH', 'programming'],
      );
    });

    it('gives a value without a unit when the manual lacks its code', async () => {
      const rig = meterRig();
      rig.memory.write('holding', 5, bytes('0009 40F428F6'));
      const { payload, quality, units } = await rig.read();
      assert.deepEqual([payload.value1, quality.value1, units.value1], [7.63, 'good', undefined]);
    });

    it('writes relays and outputs where table 1 has them, at most 13 registers at a time', async () => {
      const rig = meterRig();
      await rig.write({ relaySource4: 'value2', relayMode4: 'below', relaySetpoint4: 7.63 });
      await rig.write({ outputSource2: 'temperature2', outputRange2: '0-5mA', outputHigh2: 7.63 });
      assert.deepEqual(requestsOf(rig), [
        '10 00 20 00 03 06 01 02 40 F4 28 F6',
        '06 00 2A 02 03',
        '10 00 2D 00 02 04 40 F4 28 F6',
      ]);
      const names = rig.device.map.spans
        .flatMap(({ points }) => points)
        .map(({ name }) => name)
        .filter((name) => /^(relay|output)/.test(name));
      const { payload } = await rig.read(names);
      rig.wire.sent.length = 0;
      await rig.write(payload);
      assert.deepEqual(
        rig.wire.sent.map(({ request }) => request.readUInt16BE(4)),
        [13, 13, 4],
      );
    });

    it('repeats a write that was refused as busy, but not one that got no answer', async () => {
      const rig = meterRig();
      rig.meter.drawingUntil = Date.now() + 250;
      await rig.write({ relaySetpoint1: 6 });
      assert.deepEqual([rig.memory.get('relaySetpoint1'), rig.wire.sent.length], [6, 4]);
      loseFrames(rig, 'answer', 0);
      await assert.rejects(rig.write({ relaySetpoint1: 5 }), { code: 'TIMEOUT' });
      assert.equal(rig.wire.sent.length, 5);
      rig.meter.drawingUntil = Infinity;
      await assert.rejects(rig.write({ relaySetpoint1: 4 }), { code: 'EXCEPTION', message: /hold mode/ });
    });

    it('broadcasts a baud rate, but no address, which meters ignore', async () => {
      const rig = meterRig({ unitId: 0 });
      await assert.rejects(rig.write({ unitId: 5 }, true), { code: 'BAD_INPUT', message: /ignores a new address/ });
      await rig.write({ baudRate: 19200 }, true);
      assert.deepEqual(requestsOf(rig), ['06 00 00 00 04']);
    });

    it('identifies the meter, and reads and clears its counters', async () => {
      const rig = meterRig();
      assert.deepEqual(await rig.act('identify'), { deviceId: 0x52, running: true, specification: 'PKC2U' });
      await rig.act('clearCounters');
      await assert.rejects(rig.act('readFile', { file: 0, record: 0, count: 1 }), /exception 5/);
      const { exceptions, acknowledges, crcErrors } = await rig.act('readCounters');
      assert.deepEqual([exceptions, acknowledges, crcErrors], [1, 1, 0]);
      const codes = requestsOf(rig).filter((request) => request.startsWith('08'));
      assert.deepEqual(
        codes,
        ['0A', '0B', '0C', '0D', '0E', '0F', '11'].map((code) => `08 00 ${code} 00 00`),
      );
    });

    it('is simulated with the meter’s refusals', () => {
      const rig = meterRig();
      const cases = {
        '03 0000 002F': 'answer',
        '03 002E 0002': 2,
        '04 0000 0001': 1,
        '06 0002 0001': 2,
        '06 0011 0300': 3,
        [`10 0011 000E 1C ${'0000'.repeat(14)}`]: 3,
        '14 07 06 0000 0000 0041': 3,
        '14 07 06 0001 0000 0040': 2,
        '14 07 06 0000 7FC0 0040': 5,
        '08 0010 0000': 1,
      };
      for (const [request, expected] of Object.entries(cases)) assert.equal(refusalOf(rig, request), expected, request);
    });
  });

  describe('clock', () => {
    it('is the time of the newest record, to within the archive’s interval', async () => {
      const rig = meterRig();
      rig.ring.freeze(bytes(EXAMPLE));
      const { time, resolutionMs } = await rig.act('readClock');
      assert.deepEqual([time, resolutionMs], [Date.UTC(2008, 1, 3, 10, 0, 13), 5000]);
    });

    it('is found in a few blocks, wherever the seam is', async () => {
      const rig = meterRig();
      for (const count of [1, PAGE, 77 * PAGE + 1, LAP, LAP + 1, LAP + 200 * PAGE + 40, 2 * LAP - 1, 2 * LAP]) {
        rig.ring.freeze(ringAfter(count));
        rig.wire.sent.length = 0;
        assert.equal((await rig.act('readClock')).time, T0 + (count - 1) * 1000, `after ${count}`);
        assert.ok(new Set(requestsOf(rig)).size <= 12);
      }
    });

    it('is found past a format mark, and in a few blocks when only marks follow', async () => {
      const rig = meterRig();
      const mark = bytes('40 00 00 00 00 00 00 00');
      mark[7] = crc6(mark);
      rig.ring.freeze(Buffer.concat([time(0), data(0), mark, data(5), time(50), data(50), data(51)]));
      assert.equal((await rig.act('readClock')).time, T0 + 51_000);
      const formatted = ringAfter(3 * PAGE);
      for (const page of upTo(256, 3)) mark.copy(formatted, page * 256);
      rig.ring.freeze(formatted);
      rig.wire.sent.length = 0;
      assert.equal((await rig.act('readClock')).time, T0 + (3 * PAGE - 1) * 1000);
      assert.ok(new Set(requestsOf(rig)).size <= 20);
    });

    it('is found past a damaged time frame, and never taken from an older record', async () => {
      const rig = meterRig();
      const ring = ringAfter(LAP + 130 * PAGE + 5);
      ring[128 * 256 + 5] ^= 1;
      rig.ring.freeze(ring);
      assert.equal((await rig.act('readClock')).time, T0 + (LAP + 130 * PAGE + 4) * 1000);
      ring[130 * 256 + 5] ^= 1;
      for (const contents of [ring, Buffer.alloc(0)]) {
        rig.ring.freeze(contents);
        await assert.rejects(rig.act('readClock'), { code: 'BAD_FRAME', message: /missing or damaged/ });
      }
    });
  });

  describe('archive', () => {
    it('decodes the manual’s example on the meter’s own clock', async () => {
      const rig = meterRig({ zone: new TimeZone('Asia/Tokyo') });
      // Then 7.52 pH at 25.6 °C, which the manual codes as 1776 and 768.
      rig.ring.freeze(bytes(`${EXAMPLE} 1801BC3A`));
      const { records, damaged } = await download(rig);
      const start = Date.parse('2008-02-03T10:00:03+09:00');
      assert.deepEqual(records, [
        { timestamp: start, value1: 7.02, temperature1: 25.1 },
        { timestamp: start + 5000, value1: 7.1, temperature1: 25.6 },
        { timestamp: start + 10_000, value1: 7.15, temperature1: 26 },
        { timestamp: start + 15_000, value1: 7.52, temperature1: 25.6 },
      ]);
      assert.equal(damaged, 0);
      const blocks = ['14 07 06 00 00 00 00 00 40', '14 07 06 00 00 00 00 00 40', '14 07 06 00 00 00 40 00 40'];
      assert.deepEqual(requestsOf(rig).slice(1, 4), blocks);
      assert.deepEqual(encodeFrame({ kind: 'data', lap: true, main: 1000, temperature: 412 }), bytes('8CE0FA3A'));
    });

    it('looks only at the heads of blank pages, and finds what lies past them', async () => {
      const rig = meterRig();
      for (const filler of [0, 0xff]) {
        const ring = Buffer.alloc(0x10000, filler);
        Buffer.concat([time(9, { lap: true }), data(9, true)]).copy(ring);
        Buffer.concat([time(0), data(0), data(1)]).copy(ring, 0xff00);
        rig.ring.freeze(ring);
        rig.wire.sent.length = 0;
        const result = await download(rig);
        assert.deepEqual([seconds(result), result.damaged], [[0, 1, 9], 0]);
        assert.equal(new Set(requestsOf(rig).filter((request) => /^14.*00 40$/.test(request))).size, 4);
      }
    });

    it('takes a time frame whose checksum leaves its own byte out', async () => {
      const { records } = await downloadFrames(meterRig(), bytes(EXAMPLE.replace('03 02 ', '03 20 ')));
      assert.equal(records.length, 3);
    });

    it('begins at the seam, with the first frames that have a time', async () => {
      const rig = meterRig();
      const cases = [
        [LAP, false, 0],
        [LAP + 100 * PAGE + 10, false, 101 * PAGE],
        [2 * LAP - 1, true, LAP],
      ];
      for (const [count, firstLap, oldest] of cases) {
        rig.ring.freeze(ringAfter(count, firstLap));
        const result = await download(rig);
        assert.deepEqual([seconds(result), result.damaged], [upTo(count, oldest), 0]);
      }
    });

    it('goes on from a cursor in a few requests, also past the ring’s end, and tells of an overrun', async () => {
      const rig = meterRig();
      let given = LAP - 70;
      rig.ring.freeze(ringAfter(given));
      let { cursor } = await download(rig);
      for (const count of [LAP, LAP + 1, LAP + 1, LAP + PAGE, LAP + 200]) {
        rig.ring.freeze(ringAfter(count));
        rig.wire.sent.length = 0;
        const next = await download(rig, { cursor });
        assert.deepEqual([seconds(next), next.overrun], [upTo(count, given), false]);
        assert.ok(rig.wire.sent.length < 12);
        [given, cursor] = [count, next.cursor];
      }
      rig.ring.freeze(ringAfter(2 * LAP + 10 * PAGE));
      const late = await download(rig, { cursor });
      assert.deepEqual([seconds(late)[0], late.overrun], [LAP + 10 * PAGE, true]);
      await assert.rejects(rig.act('readArchive', { cursor: '3:0:0' }), { code: 'BAD_INPUT' });
    });

    it('leaves what the meter writes during a download for the next one', async () => {
      const rig = meterRig();
      const [before, after] = [LAP + 2 * PAGE + 20, LAP + 4 * PAGE + 5];
      rig.ring.freeze(ringAfter(before));
      rig.tamper = (request, answer) => {
        if (request[1] === 20 && request.readUInt16BE(6) === 4 * 64) rig.ring.freeze(ringAfter(after));
        return answer;
      };
      const first = await download(rig);
      const second = await download(rig, { cursor: first.cursor });
      assert.deepEqual([...seconds(first), ...seconds(second)], upTo(after, 5 * PAGE));
      assert.equal(first.damaged, 0);
    });

    it('loses nothing that the meter writes into blank memory during a download', async () => {
      const rig = meterRig();
      const [before, after] = [PAGE + 20, 4 * PAGE + 5];
      for (const block of [3, 4, 6]) {
        for (const resumes of [false, true]) {
          rig.ring.freeze(ringAfter(before));
          rig.tamper = (request, answer) => {
            if (request[1] === 20 && request.readUInt16BE(6) >= block * 64) rig.ring.freeze(ringAfter(after));
            return answer;
          };
          const first = await download(rig, { cursor: resumes ? `0:${time(0).toString('hex')}:0` : undefined });
          const second = await download(rig, { cursor: first.cursor });
          assert.deepEqual([[...seconds(first), ...seconds(second)], first.damaged], [upTo(after), 0]);
        }
      }
    });

    it('keeps half a pair for the next download also before blank memory', async () => {
      const rig = meterRig();
      rig.ring.freeze(Buffer.concat([time(0, { channels: [1, 2] }), data(0), data(0), data(1)]));
      assert.deepEqual(seconds(await download(rig)), [0]);
    });

    it('loses no record between a download with `to` and the next, when the clock was set back', async () => {
      const rig = meterRig();
      rig.ring.freeze(Buffer.concat([time(10), data(10), data(11), data(12), time(5), data(5)]));
      const first = await download(rig, { to: T0 + 10_000 });
      assert.deepEqual(
        [seconds(first), seconds(await download(rig, { cursor: first.cursor }))],
        [
          [10, 5],
          [11, 12],
        ],
      );
    });

    it('pairs the channels, and keeps half a pair for the next download', async () => {
      const rig = meterRig();
      const frames = [
        time(0, { channels: [2] }),
        data(700),
        time(9, { channels: [1, 2] }),
        ...[1, 2, 3, 4].map((n) => data(n)),
      ];
      const first = await downloadFrames(rig, ...frames.slice(0, -1));
      assert.deepEqual(first.records, [
        { timestamp: T0, value2: 7, temperature2: 25.6 },
        { timestamp: T0 + 9000, value1: 0.01, temperature1: 25.6, value2: 0.02, temperature2: 25.6 },
      ]);
      await downloadFrames(rig, ...frames);
      const [{ timestamp, value1, value2 }] = (await download(rig, { cursor: first.cursor })).records;
      assert.deepEqual([timestamp, value1, value2], [T0 + 10_000, 0.03, 0.04]);
    });

    it('ignores all between a year 0 and the next time frame', async () => {
      const mark = bytes('40 00 00 00 00 00 00 00');
      mark[7] = crc6(mark);
      const junk = [data(5), data(6, true), data(7, true), bytes('12345678')];
      const result = await downloadFrames(meterRig(), time(0), data(0), mark, ...junk, time(50), data(50));
      assert.deepEqual([seconds(result), result.damaged], [[0, 50], 0]);
    });

    it('gives no wrong value or time, whichever bit of a frame is damaged', async () => {
      const rig = meterRig();
      const around = (frame) => [time(0), data(0), frame, data(2), time(9), data(9)];
      for (const bit of upTo(32)) {
        const result = await downloadFrames(rig, ...around(flipped(data(1), bit)));
        // With its second bit set the frame may be a time frame, and then the next one's time is unknown.
        assert.deepEqual([seconds(result), result.damaged], bit === 1 ? [[0, 9], 2] : [[0, 2, 9], 1]);
      }
      for (const bit of upTo(64)) {
        const result = await downloadFrames(rig, ...around(flipped(time(2), bit)));
        assert.deepEqual(seconds(result), [0, 9], `bit ${bit}`);
        assert.ok(result.damaged >= 2);
      }
    });

    it('keeps one channel when the other’s frame is damaged', async () => {
      const frames = [time(0, { channels: [1, 2] }), flipped(data(1), 20), data(2)];
      const { records, damaged } = await downloadFrames(meterRig(), ...frames);
      const quality = { value1: 'damaged', temperature1: 'damaged' };
      const record = { timestamp: T0, value1: null, temperature1: null, value2: 0.02, temperature2: 25.6, quality };
      assert.deepEqual([records, damaged], [[record], 1]);
    });

    it('takes neither a lone frame of the other lap for the seam, nor half a time frame for damage', async () => {
      const frames = [time(0), data(0), data(1, true), data(2), time(7, { lap: true }).subarray(4)];
      const result = await downloadFrames(meterRig(), ...frames);
      assert.deepEqual([seconds(result), result.damaged], [[0, 2], 1]);
    });

    it('gives a channel that is not pH a value only once its scale is set', async () => {
      const rig = meterRig();
      const scaled = meterRig({ clock: rig.clock, settings: { archiveScale1: 0.1 } });
      for (const { memory } of [rig, scaled]) memory.set('unit1', 'mV');
      const [{ value1, code1, quality }] = (await downloadFrames(rig, bytes(EXAMPLE))).records;
      assert.deepEqual([value1, code1, quality], [null, 1726, { value1: 'unknownScale' }]);
      assert.equal((await downloadFrames(scaled, bytes(EXAMPLE))).records[0].value1, 70.2);
    });

    it('names the setting when the meter counts addresses in bytes', async () => {
      const rig = meterRig({ settings: { archiveAddressing: 'bytes' } });
      const mistaken = actionsOf(deviceOn(rig.wire.line, builtinProfile('ph-4122')));
      const { error, records } = await download({ ...rig, actions: mistaken });
      assert.match(error.message, /archiveAddressing to bytes/);
      assert.deepEqual(records, []);
      rig.ring.freeze(ringAfter(LAP + 1));
      const cursor = `0:${rig.ring.bytes.toString('hex', 0, 8)}:0`;
      assert.deepEqual(seconds(await download(rig, { cursor })), [LAP]);
    });

    for (const kind of ['request', 'answer']) {
      it(`has no gap and no repeat, whichever ${kind} is lost`, async () => {
        const rig = meterRig();
        rig.ring.freeze(ringAfter(LAP + 250));
        const cursor = `0:${rig.ring.bytes.toString('hex', 0, 8)}:0`;
        await download(rig, { cursor });
        for (const index of upTo(rig.wire.sent.length)) {
          for (const count of [1, 2]) {
            loseFrames(rig, kind, index, count);
            const { error, ...first } = await download(rig, { cursor });
            assert.equal(error?.code, count === 1 ? undefined : 'TIMEOUT');
            const rest = await download(rig, { cursor: first.cursor });
            assert.deepEqual([...seconds(first), ...seconds(rest)], upTo(LAP + 250, LAP));
          }
        }
      });
    }

    it('waits while the display has the buffer, lets polls through, and says why it gave up', async () => {
      const rig = meterRig();
      rig.meter.drawingUntil = Date.now() + 3000;
      assert.equal((await downloadFrames(rig, bytes(EXAMPLE))).records.length, 3);
      rig.meter.drawingUntil = Infinity;
      const { result } = startDownload(rig.actions);
      await rig.clock.tickAsync(1000);
      const asked = Date.now();
      await settle(rig.clock, rig.device.read(rig.device.select(), 'poll'));
      assert.ok(Date.now() - asked < 200);
      assert.match((await settle(rig.clock, result)).error.message, /Close the archive or the graph/);
    });

    it('serves two nodes at once from the simulator’s full ring, and stops when cancelled', async () => {
      const rig = meterRig();
      const now = Date.now();
      const other = startDownload(actionsOf(deviceOn(rig.wire.line, rig.device.options.profile)));
      rig.tamper = (_request, answer, index) => {
        if (index === 400) other.context.controller.abort(new Error('cancelled'));
        return answer;
      };
      const { records, damaged } = await download(rig);
      assert.ok(records.length > 7900 && damaged === 0);
      assert.ok(records.every(({ timestamp }, index) => timestamp === now - (records.length - 1 - index) * 60_000));
      assert.ok(records.every(({ value1, temperature2 }) => Math.abs(value1 - 7) < 1 && temperature2 > 15));
      const stopped = await other.result;
      assert.match(stopped.error.message, /cancelled/);
      assert.ok(stopped.records.length > 0);
      assert.deepEqual(stopped.records, records.slice(0, stopped.records.length));
    });
  });
});
