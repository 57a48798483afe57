import assert from 'node:assert/strict';
import { decodeAsdu, encodeAsdu, sizesOf } from '../../lib/protocols/iec60870/asdu/asdu';
import { describeFrame } from '../../lib/protocols/iec60870/link101/describe';
import { encodeFrame, findAnswer, findFrame } from '../../lib/protocols/iec60870/link101/frame';
import { decodeTime, encodeTime } from '../../lib/protocols/iec60870/asdu/time-tag';
import { TimeZone } from '../../lib/base/time-zone';
import vectors from '../fixtures/iec101-frames.json';
import { bytes } from '../support/scope';
import { fixed, variable } from './rig';

const SIZES = sizesOf({});
const UTC = new TimeZone('UTC');
const BERLIN = new TimeZone('Europe/Berlin');

describe('IEC 101 frames printed in the manuals', () => {
  for (const { device, sender, frame, type, cause, objects } of vectors.frames) {
    it(`reads and writes type ${type} with cause ${cause}, from the ${sender} (${device})`, () => {
      const found = findFrame(bytes(frame), 1).frame;
      const asdu = decodeAsdu(found.asdu, SIZES);
      assert.deepEqual([asdu.type, asdu.cause, asdu.objects.length], [type, cause, objects.length]);
      objects.forEach(({ ioa, raw = 0, qds = 0, time }, index) => {
        const object = asdu.objects[index];
        assert.deepEqual([object.address, object.qualifier], [ioa, qds]);
        // The printed values are rounded to the manual's digits.
        assert.ok(Math.abs(object.raw - raw) < 1e-5, `${object.raw} is not ${raw}`);
        const shown = object.time && new Date(decodeTime(object.time, UTC, Date.now())).toISOString().slice(0, -1);
        assert.equal(time?.startsWith('xx') ? `xx${shown.slice(13)}` : shown, time);
      });
      assert.deepEqual(encodeFrame({ ...found, asdu: encodeAsdu(asdu, SIZES) }, 1), bytes(frame));
    });
  }

  it('writes the printed clock commands’ times, with their weekdays', () => {
    assert.deepEqual(encodeTime(Date.parse('2018-05-31T04:50:46.009Z'), UTC), bytes('B9 B3 32 04 9F 05 12'));
    assert.deepEqual(encodeTime(Date.parse('2012-07-29T10:34:55.640Z'), UTC), bytes('58 D9 22 0A FD 07 0C'));
  });

  it('puts them in words', () => {
    const words = (frame) => describeFrame(bytes(frame), SIZES);
    assert.equal(words('10 7B 01 7C 16'), 'request class 2, FCB 1');
    assert.equal(
      words('68 14 14 68 08 01 0B 84 01 01 61 00 06 00 00 09 00 00 07 00 00 87 13 00 AB 16'),
      'data: scaled value (11), periodic, 4 objects from 97',
    );
  });
});

describe('IEC 101 time tags', () => {
  const read = (tag, zone, now = '2026-01-15T12:00Z') => {
    const time = decodeTime(bytes(tag), zone, Date.parse(now));
    return time === null ? null : new Date(time).toISOString();
  };

  it('completes a short tag on either side of the turn of the hour, the day and the year', () => {
    assert.equal(read('78 E6 3B', UTC, '2026-01-01T00:00:01Z'), '2025-12-31T23:59:59.000Z');
    assert.equal(read('E8 03 00', UTC, '2025-12-31T23:59:59Z'), '2026-01-01T00:00:01.000Z');
  });

  it('puts an event that waited 45 minutes in the past', () => {
    assert.equal(read('00 00 0F', UTC), '2026-01-15T11:15:00.000Z');
  });

  it('takes a short tag’s minutes as those of a zone that is half an hour off', () => {
    assert.equal(read('00 00 1D', new TimeZone('Asia/Kolkata')), '2026-01-15T11:59:00.000Z');
  });

  it('tells the two half past twos of an autumn night by the summer-time bit', () => {
    assert.equal(read('00 00 1E 82 19 0A 1A', BERLIN), '2026-10-25T00:30:00.000Z');
    assert.equal(read('00 00 1E 02 19 0A 1A', BERLIN), '2026-10-25T01:30:00.000Z');
    assert.deepEqual(encodeTime(Date.parse('2026-10-25T00:30Z'), BERLIN), bytes('00 00 1E 82 F9 0A 1A'));
  });

  it('takes two-digit years as 2000 to 2099', () => {
    assert.equal(read('00 00 00 00 01 01 00', UTC), '2000-01-01T00:00:00.000Z');
    assert.equal(read('00 00 00 00 01 01 63', UTC), '2099-01-01T00:00:00.000Z');
  });

  it('gives no time for a tag that is marked invalid or is no date', () => {
    const tags = ['00 00 80', '00 00 80 00 01 01 1A', '60 EA 00', '00 00 00 00 1E 02 1A', '00 00 00 00 01 01 7E'];
    for (const tag of tags) assert.equal(read(tag, UTC), null, tag);
  });
});

describe('finding an IEC 101 answer', () => {
  const awaited = { address: 1, addressSize: 1, functions: [0, 8, 9], singleCharacter: true };
  const find = (parts, phase) => findAnswer(Buffer.concat(parts), awaited, phase);
  const EVENT = variable(8, '07 01 03 01 05 00 10 09 01 0A 16');

  it('skips noise, other stations’ frames and requests', () => {
    const found = find([bytes('E5 10 68 FF 10 09 02 0B 16'), fixed(0x49), EVENT], 'arriving');
    assert.deepEqual([found.start, found.value.control], [14, 8]);
  });

  it('takes the single character only once the line is quiet, and only alone', () => {
    assert.equal(find([bytes('E5')], 'arriving').kind, 'partial');
    assert.equal(find([bytes('00 E5')], 'quiet').kind, 'answer');
    assert.equal(find([bytes('3A E5 7C')], 'final'), undefined);
    assert.notEqual(find([bytes('E5'), EVENT.subarray(1, 9)], 'final')?.kind, 'answer');
  });

  it('takes no short frame from inside a long one that is damaged or unfinished', () => {
    assert.equal(find([EVENT.subarray(0, -2)], 'quiet').kind, 'partial');
    assert.equal(find([EVENT.subarray(0, -2), bytes('00 16')], 'final').kind, 'fault');
  });

  it('finds a frame behind noise that looks like the head of a long one', () => {
    assert.equal(find([bytes('68 F0 F0 68'), EVENT], 'quiet').start, 4);
  });
});
