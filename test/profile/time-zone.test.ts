import assert from 'node:assert/strict';
import { TimeZone } from '../../lib/base/time-zone';

const wall = (month, day, hour) => ({ year: 2026, month, day, hour, minute: 30, second: 0, millisecond: 0 });

describe('a device’s time zone', () => {
  const berlin = new TimeZone('Europe/Berlin');

  it('follows summer time', () => {
    assert.equal(berlin.fromWall(wall(1, 15, 12)), Date.parse('2026-01-15T12:30+01:00'));
    assert.equal(berlin.fromWall(wall(7, 15, 12)), Date.parse('2026-07-15T12:30+02:00'));
    assert.deepEqual(berlin.toWall(Date.parse('2026-07-12T12:30+02:00')), { ...wall(7, 12, 12), weekday: 7 });
  });

  it('tells the two halves of a repeated hour apart', () => {
    assert.equal(berlin.fromWall(wall(10, 25, 2), true), Date.parse('2026-10-25T02:30+02:00'));
    assert.equal(berlin.fromWall(wall(10, 25, 2), false), Date.parse('2026-10-25T02:30+01:00'));
  });

  it('refuses an unknown zone and an impossible date', () => {
    assert.throws(() => new TimeZone('Mars/Olympus'), { code: 'BAD_INPUT' });
    assert.equal(berlin.fromWall(wall(2, 30, 0)), null);
  });
});
