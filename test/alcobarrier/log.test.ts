import assert from 'node:assert/strict';
import { TimeZone } from '../../lib/base/time-zone';
import { logSource } from '../../lib/breathalysers/alcobarrier/log';
import { moduleRig } from './rig';

const START = Date.UTC(2021, 0, 1);
const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** The log holds events `first` to `end` − 1. Event n has the address n mod 65536, and came n seconds after START. */
async function logRig(log) {
  const recordOf = (n) => {
    const [Date, Time] = new globalThis.Date(START + n * 1000 + 3 * 3_600_000).toISOString().split(/[T.]/);
    return { MemAddr: n % 65_536, Date, Time, Code: 1, ...log.fields?.[n] };
  };
  const rig = await moduleRig({
    getLogInf: () => ({
      QTY: log.end - log.first,
      FirstRecord: recordOf(log.first),
      LastRecord: recordOf(log.end - 1),
    }),
    getLog({ MemAddr, QTY }, response) {
      log.beforePage?.();
      const from = log.first + ((MemAddr - (log.first % 65_536) + 65_536) % 65_536);
      if (from >= log.end) return void response.writeHead(422).end('{"Error":"Empty"}');
      return { Records: range(from, Math.min(from + Math.min(QTY, 20), log.end)).map(recordOf) };
    },
  });
  return async (query = {}) => {
    const { payload, parts, notes } = await rig.run('readArchive', query);
    const records = [...parts.flatMap((part) => part.payload), ...payload];
    assert.deepEqual(rig.results, []);
    return { ...notes, records, events: records.map(({ timestamp }) => (timestamp - START) / 1000) };
  };
}

describe('the Alcobarrier’s log', () => {
  it('goes on from a cursor across the wrap, without gap or repeat, from a module with short pages', async () => {
    const log = { first: 65_400, end: 65_536 };
    const read = await logRig(log);
    const first = await read();
    assert.deepEqual([first.events, first.progress], [range(65_400, 65_536), 1]);
    assert.deepEqual((await read({ cursor: first.cursor })).events, []);
    Object.assign(log, { first: 65_432, end: 65_600 });
    const second = await read({ cursor: first.cursor });
    assert.deepEqual([second.events, second.overrun, second.damaged], [range(65_536, 65_600), false, 0]);
    assert.deepEqual((await read()).events, range(65_432, 65_600));
  });

  it('tells the hour that comes twice by the records’ order, also from a cursor', async () => {
    const log = ['02:10', '02:50', '02:05', '02:55', '03:01'].map((Time, MemAddr) => ({
      MemAddr,
      Date: '2026-10-25',
      Time,
      Code: 1,
    }));
    const json = async ({ MemAddr, QTY }) => ({
      QTY: 5,
      FirstRecord: log[0],
      LastRecord: log[4],
      Records: log.slice(MemAddr, MemAddr + QTY),
    });
    const read = async (cursor?) => {
      const steps = [];
      for await (const step of logSource({ json }, new TimeZone('Europe/Berlin'))({ cursor, options: {} }))
        steps.push(step);
      return { steps, utc: steps.map(({ record }) => new Date(record.timestamp).toISOString().slice(11, 16)) };
    };
    const { steps, utc } = await read();
    assert.deepEqual(utc, ['00:10', '00:50', '01:05', '01:55', '02:01']);
    for (const given of [1, 2, 3]) assert.deepEqual((await read(steps[given - 1].cursor)).utc, utc.slice(given));
  });

  it('starts from the oldest record, and says so, when the cursor’s is erased or its address used again', async () => {
    const log = { first: 0, end: 10 };
    const read = await logRig(log);
    const { cursor } = await read();
    for (const first of [32, 65_536]) {
      Object.assign(log, { first, end: first + 20 });
      const { events, overrun } = await read({ cursor });
      assert.deepEqual([events, overrun], [range(first, first + 20), true]);
    }
  });

  it('reads the newest or the oldest few of a full log in one page', async () => {
    let pages = 0;
    const read = await logRig({ first: 32, end: 65_560, beforePage: () => pages++ });
    assert.deepEqual([(await read({ toLast: 10 })).events, pages], [range(65_550, 65_560), 1]);
    const { events, cursor } = await read({ fromFirst: 3 });
    assert.deepEqual(
      [events, (await read({ fromFirst: 2, cursor })).events],
      [
        [32, 33, 34],
        [35, 36],
      ],
    );
  });

  it('skips a block that is erased during the download', async () => {
    let pages = 0;
    const log = { first: 0, end: 70, beforePage: () => ++pages === 2 && (log.first = 32) };
    const { events, overrun } = await (await logRig(log))();
    assert.deepEqual([events, overrun], [[...range(0, 20), ...range(32, 70)], true]);
  });

  it('names the events, gives results in mg/L, and counts a record without a date as damaged', async () => {
    const fields = [
      { Code: '5', Result: '0.42', WiegandLSB: 1042, Date: '01.01.2021', Time: '03:00' },
      { Code: 11, Result: 0.1, Temp: 34 },
      { Code: 9, WiegandLSB: 1, WiegandMSB: 2 ** 31 },
      { Date: '2021-13-01' },
    ];
    const { records, damaged } = await (await logRig({ first: 0, end: 4, fields }))();
    assert.deepEqual(records, [
      {
        timestamp: START,
        address: 0,
        kind: 'fail',
        code: 5,
        passed: false,
        outcome: 'fail',
        value: 0.42,
        unit: 'mg/L',
        card: 1042,
        cardBits: 32,
      },
      {
        timestamp: START + 1000,
        address: 1,
        kind: 'checkMeasurement',
        code: 11,
        value: 0.1,
        unit: 'mg/L',
        serviceTemperature: 34,
      },
      { timestamp: START + 2000, address: 2, kind: 'card', code: 9, card: '9223372036854775809' },
    ]);
    assert.equal(damaged, 1);
  });
});
