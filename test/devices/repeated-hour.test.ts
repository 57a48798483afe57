import assert from 'node:assert/strict';
import { TimeZone } from '../../lib/base/time-zone';
import { encodeFrame } from '../../lib/devices/ph-4122/frames';
import { simulatedMeter } from '../../lib/devices/ph-4122/simulator';
import { simulatedEris } from '../../lib/devices/sgm-eris/simulator';
import { RecordTimes } from '../../lib/operations/record-times';
import { download } from '../support/archives';
import { modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock } from '../support/wire';

// On 25 October 2026 Berlin's clocks go from 03:00 back to 02:00, at 01:00 UTC.
const zone = new TimeZone('Europe/Berlin');
const CHANGE = Date.UTC(2026, 9, 25, 1);
const MINUTE = 60_000;
const at = (minutes) => CHANGE + minutes * MINUTE;
const shownAt = (minutes) => new Date(at(minutes) + (minutes < 0 ? 120 : 60) * MINUTE);
const every = (step, from, to) => Array.from({ length: (to - from) / step + 1 }, (_, index) => from + index * step);

/** Each gives a device that has written a record at each of these minutes from the change. */
const ARCHIVES = {
  'disk-250m'(minutes, clock) {
    const rig = modbusRig('disk-250m', { zone, clock });
    const records = minutes.map((minute) => {
      const [, year, month, day, hour, min, second] = shownAt(minute).toISOString().match(/\d\d/g);
      const record = bytes(`${hour} ${min} ${second} ${day} ${month} ${year} 00000000 30 00`);
      record.writeFloatLE(minute, 6);
      return record;
    });
    let place = 0;
    rig.simulator.functions.set(4, (request) => {
      const wanted = { 0x10: records.length, 0x16: 0, 0x1c: place - 1, 0x22: place + 1 }[request[2]];
      place = Math.max(0, Math.min(records.length - 1, wanted));
      return Buffer.concat([bytes('04 0C'), records[place]]);
    });
    return rig;
  },
  'ph-4122'(minutes, clock, perRun = 5) {
    const rig = modbusRig('ph-4122', { zone, clock });
    const frames = minutes.flatMap((minute, index) => {
      const wall = new TimeZone('UTC').toWall(shownAt(minute).getTime());
      const data = encodeFrame({ kind: 'data', lap: false, main: 1500 + minute, temperature: 768 });
      return index % perRun
        ? [data]
        : [encodeFrame({ kind: 'time', lap: false, wall, channels: [1], intervalS: 300 }), data];
    });
    simulatedMeter(rig.simulator).ring.freeze(Buffer.concat(frames));
    return rig;
  },
  'sgm-eris'(minutes, clock) {
    const rig = modbusRig('sgm-eris', { zone, clock, settings: { channels: 1 } });
    const notes = minutes.map((minute) => {
      const note = bytes('FC 00000000 01 0000 00');
      note.writeUInt32LE(shownAt(minute).getTime() / 1000, 1);
      return note;
    });
    simulatedEris(rig.simulator).files.byName.set('ch1.arh', Buffer.concat(notes));
    return rig;
  },
};

async function minutesOf(rig, query?) {
  const { records, cursor, error } = await download(rig, query);
  assert.ifError(error);
  return { minutes: records.map(({ timestamp }) => (timestamp - CHANGE) / MINUTE), cursor };
}

describe('the hour that comes twice', () => {
  for (const model of ['disk-250m', 'alfalog-100m', 'kp1m', 'tm510x', 'sgm-eris', 'uachr-12', 'ph-4122']) {
    it(`is told by the present in the clock of the ${model}`, async () => {
      const clock = fakeClock(at(-90));
      for (const minute of [-55, -5, 5, 55]) {
        clock.setSystemTime(at(minute));
        const { driftMs } = await modbusRig(model, { zone, clock }).act('readClock');
        assert.ok(Math.abs(driftMs) <= MINUTE, `${driftMs} ms at ${minute}`);
      }
    });
  }

  for (const [model, archiveOf] of Object.entries(ARCHIVES)) {
    const night = every(5, -90, 90);

    it(`is told by the order of the ${model}’s records, also with from and to`, async () => {
      const rig = archiveOf(night, fakeClock(at(600)));
      assert.deepEqual((await minutesOf(rig)).minutes, night);
      for (const [from, to] of [
        [-30, -10],
        [-10, 10],
        [20, 40],
      ]) {
        assert.deepEqual((await minutesOf(rig, { from: at(from), to: at(to) })).minutes, every(5, from, to));
      }
    });

    it(`is remembered by each cursor of the ${model}`, async () => {
      const clock = fakeClock(at(600));
      for (const until of [-65, -30, -5, 0, 5, 30, 55]) {
        const { cursor } = await minutesOf(archiveOf(every(5, -90, until), clock));
        assert.deepEqual((await minutesOf(archiveOf(night, clock), { cursor })).minutes, every(5, until + 5, 90));
      }
    });
  }

  for (const model of ['disk-250m', 'ph-4122']) {
    it(`is told by what follows, when the ${model}’s oldest record is in it`, async () => {
      const clock = fakeClock(at(0));
      for (const [from, to] of [
        [-40, 90],
        [20, 120],
        [-40, -10],
        [-40, 10],
        [10, 40],
      ]) {
        clock.setSystemTime(at(to));
        const minutes = every(5, from, to);
        assert.deepEqual((await minutesOf(ARCHIVES[model](minutes, clock))).minutes, minutes);
      }
    });
  }

  it('is told in a pH-4122 whose time frames are more than an hour apart', async () => {
    const minutes = every(5, -120, 200);
    assert.deepEqual((await minutesOf(ARCHIVES['ph-4122'](minutes, fakeClock(at(600)), 13))).minutes, minutes);
  });

  it('is told in hourly records of an ERIS, two of which show the same time', async () => {
    const minutes = every(60, -180, 120);
    assert.deepEqual((await minutesOf(ARCHIVES['sgm-eris'](minutes, fakeClock(at(600))))).minutes, minutes);
  });

  it('is not begun again by a clock that is set back a few seconds, nor by two events in one second', () => {
    const times = new RecordTimes(zone);
    const moments = [at(-30), at(-30), at(-30) - 5000, at(-20)];
    assert.deepEqual(
      moments.map((moment) => times.next(moment)),
      moments,
    );
  });
});
