import assert from 'node:assert/strict';
import fc from 'fast-check';
import { MAX_COUNTERS, Meters } from '../../lib/operations/consumption/meters';
import { readOptions } from '../../nodes/field-consumption/options';
import { readingsIn } from '../../nodes/field-consumption/readings';

const MINUTE = 60_000;
const NOON = Date.parse('2025-06-02T12:00Z');
const reading = (timestamp, energy, unit = 'kWh') =>
  readingsIn({ timestamp, payload: { energy }, units: { energy: unit } }, ['energy']);
const optionsOf = (config = {}) => readOptions({ timeZone: 'UTC', ...config });

/** Takes readings as `[minutes after noon, value, unit]`, and gives periods as `[minutes after noon, gain, quality]`. */
function run(readings, config = {}) {
  const meters = new Meters(optionsOf(config));
  return readings
    .flatMap(([minutes, value, unit]) => meters.take('m', reading(NOON + minutes * MINUTE, value, unit)).ended)
    .map(({ from, payload, quality }) => [(from - NOON) / MINUTE, payload.energy, quality.energy]);
}

/** Readings every five minutes from noon. */
const each5 = (...values) => values.map((value, index) => [5 * index, ...[value].flat()]);

describe('consumption', () => {
  // prettier-ignore
  const cases = {
    'interpolates the ends of a period, and calls the first one partial':
      [[[10, 100], [20, 101], [28, 102], [32, 104]], [[0, 0.5, 'partial'], [15, 2.5, 'good']]],
    'has no binary noise':
      [[[0, 0.1], [15, 0.1 + 0.2], [30, 1234567.4]], [[0, 0.2, 'good'], [15, 1234567.1, 'good']]],
    'keeps all digits of a counter beyond 2^53':
      [[[0, '18446744073709551000'], [15, '18446744073709551003.5']], [[0, 3.5, 'good']]],
    'spreads a gap over its periods':
      [[[0, 0], [45, 1], [60, 2]], [[0, 0.333333, 'estimated'], [15, 0.333334, 'estimated'], [30, 0.333333, 'estimated'], [45, 1, 'good']]],
    'takes an outage across a period’s end for a gap, even if it is shorter than the period':
      [[[0, 0], [9.9, 9], [10, 10], [20, 20], [30, 30]], [[0, 15, 'estimated'], [15, 15, 'estimated']]],
    'counts through a rollover':
      [each5(9990, 9995, 9999.9, 4), [[0, 14, 'good']], { rollover: 10_000 }],
    'does not take a lone zero for a rollover':
      [each5(9000, 0, 9002, 9003), [[0, 3, 'good']], { rollover: 10_000 }],
    'does not take a new meter for a rollover':
      [each5(5000, 1, 2, 3), [[0, null, 'counterReset']], { rollover: 10_000 }],
    'leaves out a lone reading that goes back':
      [each5(100, 101, 102, 0, 104), [[0, 3, 'good']]],
    'leaves out a lone reading that gains too much':
      [each5(100, 101, 102, 9999, 104), [[0, 3, 'good']], { maxPerHour: 'energy=60' }],
    'leaves out a lone leap at a period’s end, also without a limit':
      [each5(100, 101, 102, 103, 104, 105, 99_999, 107), [[0, 3, 'good'], [15, 3, 'good']]],
    'counts a leap that the next reading bears out, in its own period':
      [each5(100, 101, 102, 103, 104, 105, 1605, 1606), [[0, 3, 'good'], [15, 1502, 'good']]],
    'does not take a lone fall for a rollover, if that would be a leap':
      [each5(9000, 9001, 9002, 9003, 9004, 9005, 5, 9007), [[0, 3, 'good'], [15, 3, 'good']], { rollover: 10_000 }],
    'ignores a message from before a rollover that comes again':
      [[[0, 9990], [5, 9995], [10, 1], [5, 9995], [15, 5]], [[0, 15, 'good']], { rollover: 10_000 }],
    'does not let a message that comes twice confirm itself':
      [[[0, 100], [5, 0], [5, 0], [15, 103]], [[0, 3, 'good']]],
    'takes the tick of a coarse counter once it fits the limit':
      [[[0, 7], [0.1, 8], [0.2, 8], [0.3, 8], [15, 8]], [[0, 1, 'good']], { maxPerHour: 5 }],
    'gives null for the period in which the meter was replaced':
      [each5(100, 101, 0, 1, 2, 3, 4), [[0, null, 'counterReset'], [15, 3, 'good']]],
    'gives null for each period of a gap in which the meter was replaced':
      [[[0, 100], [35, 1], [45, 2], [60, 3]], [[0, null, 'counterReset'], [15, null, 'counterReset'], [30, null, 'counterReset'], [45, 1, 'good']]],
    'takes a counter that stays far higher for a new meter':
      [each5(100, 5000, 5001, 5002, 5003, 5004, 5005), [[0, null, 'counterReset'], [15, 3, 'good']], { maxPerHour: 60 }],
    'does not bill the whole counter when it is back from a run of zeros':
      [each5(5000, 0, 0, 0, 0, 5005, 5006, 5007, 5008, 5009), [[0, null, 'counterReset'], [15, null, 'counterReset'], [30, 3, 'good']]],
    'gives null for the period in which the unit changed':
      [each5(1, 2, [3000, 'Wh'], [4000, 'Wh'], [5000, 'Wh'], [6000, 'Wh'], [7000, 'Wh']), [[0, null, 'unitChanged'], [15, 3000, 'good']]],
    'sends no period twice when the clock is put back, and loses nothing':
      [[[0, 0], [15, 15], [20, 20], [-35, 25], [15, 75], [25, 85], [30, 90]], [[0, 15, 'good'], [15, 75, 'estimated']], { maxPerHour: 61 }],
    'ignores a late message':
      [[[0, 0], [15, 15], [5, 5], [10, 10], [30, 30]], [[0, 15, 'good'], [15, 15, 'good']]],
    'ignores a lone timestamp years ahead':
      [[[0, 0], [5e6, 5], [15, 15]], [[0, 15, 'good']]],
  };
  for (const [title, [readings, periods, config]] of Object.entries(cases)) {
    it(title, () => assert.deepEqual(run(readings, config), periods));
  }

  it('gives a gap of years as one long period, and goes on when the clock comes back from it', () => {
    const far = 6e6;
    // prettier-ignore
    const periods = run([[0, 0], [far, 4], [far + 5, 5], [20, 6], [30, 8], [45, 9]]);
    assert.deepEqual(periods, [
      [0, 0.00001, 'estimated'],
      [15, 3.99999, 'estimated'],
      [15, 4, 'estimated'],
      [30, 1, 'good'],
    ]);
  });

  it('sends nothing again when a backlog of days, with a new meter in it, is delivered twice', () => {
    const backlog = [[1500, 5010], [1515, 5011], ...Array.from({ length: 120 }, (_, n) => [1530 + 15 * n, n])];
    assert.deepEqual(run([[0, 5000], ...backlog, ...backlog]), run([[0, 5000], ...backlog]));
  });

  it('calls a period partial that was opened with a shorter length', () => {
    const before = new Meters(optionsOf());
    for (const minutes of [0, 15, 20]) before.take('m', reading(NOON + minutes * MINUTE, minutes));
    const after = new Meters(optionsOf({ period: 60 * MINUTE }), before.stored);
    const [{ from, payload, quality }] = after.take('m', reading(NOON + 60 * MINUTE, 60)).ended;
    assert.deepEqual([from, payload.energy, quality.energy], [NOON + 15 * MINUTE, 45, 'partial']);
  });

  it('cuts days, shifts and months by the zone’s clock', () => {
    const hours = (period, timeZone, start, count) => {
      const { periods } = optionsOf({ period, timeZone });
      let time = Date.parse(start);
      assert.equal(periods.startOf(time + 1000), time);
      return Array.from({ length: count }, () => -(time - (time = periods.endOf(time))) / 3_600_000);
    };
    assert.deepEqual(hours('day', 'Europe/Berlin', '2025-03-29T00:00+01:00', 3), [24, 23, 24]);
    assert.deepEqual(hours('day', 'Europe/Berlin', '2025-10-25T00:00+02:00', 3), [24, 25, 24]);
    // In Havana the clock skips midnight in March, and shows it twice in November.
    assert.deepEqual(hours('day', 'America/Havana', '2025-03-08T00:00-05:00', 3), [24, 23, 24]);
    assert.deepEqual(hours('day', 'America/Havana', '2025-11-01T00:00-04:00', 3), [24, 25, 24]);
    assert.deepEqual(hours(8 * 3_600_000, 'Europe/Berlin', '2025-10-26T00:00+02:00', 3), [9, 8, 8]);
    assert.deepEqual(hours(3_600_000, 'Europe/Berlin', '2025-10-26T01:00+02:00', 4), [1, 1, 1, 1]);
    assert.deepEqual(hours(3_600_000, 'Asia/Kolkata', '2025-01-01T10:00+05:30', 1), [1]);
    assert.deepEqual(hours('month', 'Europe/Berlin', '2024-02-01T00:00+01:00', 2), [29 * 24, 31 * 24 - 1]);
  });

  it('ends an hour only when the clock shows a whole one, where it moves by half an hour', () => {
    // Lord Howe's clock goes from 02:00 back to 01:30 in April, and from 02:00 on to 02:30 in October.
    for (const start of ['2025-04-06T00:00+11:00', '2025-10-05T00:00+10:30']) {
      const first = (Date.parse(start) - NOON) / MINUTE;
      const readings = Array.from({ length: 22 }, (_, index) => [first + 10 * index, 10 * index]);
      assert.deepEqual(run(readings, { period: 3_600_000, timeZone: 'Australia/Lord_Howe' }), [
        [first, 60, 'good'],
        [first + 60, 90, 'good'],
        [first + 150, 60, 'good'],
      ]);
    }
  });

  it('keeps periods that do not divide an hour whole when summer time begins or ends', () => {
    for (const start of ['2025-03-30T00:00+01:00', '2025-10-26T00:00+02:00']) {
      const first = (Date.parse(start) - NOON) / MINUTE;
      const readings = Array.from({ length: 60 }, (_, index) => [first + 5 * index, index]);
      const periods = run(readings, { period: 45 * MINUTE, timeZone: 'Europe/Berlin' });
      assert.deepEqual(new Set(periods.map(([, , quality]) => quality)), new Set(['good']));
    }
  });

  it('adds up to the counter’s own gain, through gaps, summer time, restarts, rollovers, bad readings and a clock put back', () => {
    const event = fc.record({
      kind: fc.constantFrom('plain', 'plain', 'plain', 'gap', 'restart', 'zero', 'spike', 'clockBack', 'twice'),
      fraction: fc.double({ min: 0.01, max: 1, noNaN: true }),
      thousandths: fc.nat(40_000),
    });
    const plant = fc.record({
      period: fc.constantFrom(900_000, 3_600_000, 7_200_000, 'day', 'month'),
      timeZone: fc.constantFrom('UTC', 'Europe/Berlin', 'America/Havana', 'Australia/Lord_Howe'),
      start: fc.constantFrom('2025-03-08T20:00Z', '2025-03-29T22:00Z', '2025-10-25T22:00Z', '2025-04-05T12:00Z'),
      first: fc.constantFrom(1, 123_456_789, 999_900_001),
      events: fc.array(event, { minLength: 20, maxLength: 60 }),
    });
    const check = ({ period, timeZone, start, first, events }) => {
      const options = optionsOf({ period, timeZone, rollover: 1e6, maxPerHour: 20_000 });
      const { periods } = options;
      let meters = new Meters(options);
      let [time, latest, total] = [Date.parse(start), 0, first];
      const sent = [];
      const take = (value = (total % 1e9) / 1000) => {
        sent.push(...meters.take('m', reading(time, value)).ended);
        latest = Math.max(latest, time);
      };
      take();
      for (const { kind, fraction, thousandths } of events) {
        time += Math.ceil(fraction * (kind === 'gap' ? 5 : 0.3) * periods.lengthMs) + MINUTE;
        total += thousandths;
        if (kind === 'clockBack') time -= Math.ceil(fraction * Math.min(periods.lengthMs, 3_600_000));
        if (kind === 'restart') meters = new Meters(options, JSON.parse(JSON.stringify(meters.stored)));
        take();
        if (kind === 'twice') take();
        if ((kind === 'zero' || kind === 'spike') && time === latest) {
          time += 1000;
          take(kind === 'zero' ? 0 : 5e6);
          time += 1000;
          take();
        }
      }
      time = periods.endOf(latest + MINUTE);
      take();

      const millionths = sent.map(({ payload }) => {
        assert.match(String(payload.energy), /^\d+(\.\d{1,6})?$/);
        return Math.round(payload.energy * 1e6);
      });
      assert.equal(
        millionths.reduce((sum, each) => sum + each),
        (total - first) * 1000,
      );
      assert.deepEqual(
        sent.slice(1).map(({ from }) => from),
        sent.slice(0, -1).map(({ to }) => to),
      );
      assert.ok(JSON.stringify(meters.stored).length < 400);
    };
    fc.assert(fc.property(plant, check), { seed: 18, numRuns: 150 });
  });

  it('refuses counters past its limit, until some are reset', () => {
    const meters = new Meters(optionsOf());
    for (let index = 0; index < MAX_COUNTERS; index++) meters.take(`m${index}`, reading(NOON, 1));
    assert.throws(() => meters.take('more', reading(NOON, 1)), { code: 'QUEUE_FULL' });
    assert.equal(meters.take('m1', reading(NOON + 15 * MINUTE, 2)).ended.length, 1);
    meters.forget('m1');
    meters.take('more', reading(NOON, 1));
    assert.equal(Object.keys(meters.stored.counters).length, MAX_COUNTERS);
  });

  it('goes on from a state in format 1, and begins again where one is damaged', () => {
    const state = { last: { time: NOON + 5 * MINUTE, value: '7000000000' }, from: NOON, gained: '500000000' };
    const counters = { '["m","energy"]': { ...state, quality: 'good' }, '["n","energy"]': state };
    const meters = new Meters(optionsOf(), { format: 1, counters });
    assert.equal(meters.damaged, 1);
    assert.deepEqual(meters.take('m', reading(NOON + 15 * MINUTE, 8)).ended[0].payload, { energy: 1.5 });
  });
});
