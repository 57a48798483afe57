import assert from 'node:assert/strict';
import fc from 'fast-check';
import { keepingHeldRecords } from '../lib/operations/held-records';
import { archiveAction } from '../lib/operations/archive';
import { FieldError } from '../lib/base/errors';
import { actionContext } from './support/modbus';

/** Records with the timestamps 0 to `count` - 1, of which number 7 is damaged. */
function archiveOf(count, failAt = -1) {
  return archiveAction(async function* ({ cursor }) {
    for (let n = Number(cursor ?? 0); n < count; n++) {
      if (n === failAt) throw new FieldError('TIMEOUT', 'No answer.');
      yield {
        ...(n === 7 ? { damaged: 1 } : { record: { timestamp: n } }),
        cursor: String(n + 1),
        progress: n / count,
      };
    }
  });
}

async function download(action, payload) {
  const context = actionContext();
  const last = await action.run(payload, context).catch((error) => error);
  const batches = [...context.parts.map((part) => part.payload), ...(Array.isArray(last) ? [last] : [])];
  return { ...context, last, batches, times: batches.flat().map(({ timestamp }) => timestamp) };
}

const upTo = (count) => Array.from({ length: count }, (_, n) => n).filter((n) => n !== 7);

describe('readArchive', () => {
  it('sends batches oldest first, and marks only the last as complete', async () => {
    const { batches, times, parts, annotations } = await download(archiveOf(250), 1766300000000);
    assert.deepEqual([batches.map((batch) => batch.length), times], [[100, 100, 49], upTo(250)]);
    assert.ok(parts.every((part) => !('complete' in part)));
    assert.deepEqual(annotations, { complete: true, cursor: '250', damaged: 1, overrun: false });
  });

  it('leaves the cursor before the records that were too new', async () => {
    const first = await download(archiveOf(50), { from: 10, to: 19 });
    const rest = await download(archiveOf(50), { cursor: first.annotations.cursor });
    assert.deepEqual([...first.times, ...rest.times], upTo(50).slice(9));
  });

  it('gives each record once over downloads with `to` and the cursor, however the clock was set back', async () => {
    const times = fc.array(fc.nat(20), { maxLength: 15 });
    const downloads = fc.array(fc.tuple(fc.nat(20), fc.nat(15)), { maxLength: 6 });
    const property = fc.asyncProperty(times, downloads, async (stamps, rounds) => {
      const given = [];
      let cursor;
      for (const [to, failAt] of [...rounds, [undefined, -1]]) {
        const source = async function* (query) {
          for (let n = Number(query.cursor ?? 0); n < stamps.length; n++) {
            if (n === failAt) throw new FieldError('TIMEOUT', 'No answer.');
            yield { record: { timestamp: stamps[n], n }, cursor: String(n + 1) };
          }
        };
        const { batches, annotations, parts } = await download(archiveAction(keepingHeldRecords(source)), {
          to,
          cursor,
        });
        given.push(...batches.flat().map(({ n }) => n));
        cursor = annotations.cursor ?? parts.at(-1)?.cursor ?? cursor;
      }
      assert.deepEqual(
        given.sort((a, b) => a - b),
        [...stamps.keys()],
      );
      assert.equal(cursor, stamps.length > 0 ? String(stamps.length) : undefined);
    });
    await fc.assert(property, { seed: 12, numRuns: 1000 });
  });

  it('does not wait for a record dated years ahead, and refuses a cursor that was cut short', async () => {
    const action = archiveAction(
      keepingHeldRecords(async function* () {
        for (const [n, timestamp] of [1, Date.UTC(2190, 0), 2].entries())
          yield { record: { timestamp }, cursor: `${n}` };
      }),
    );
    const { times, annotations } = await download(action, { to: 5 });
    assert.deepEqual([times, annotations.cursor], [[1, 2], '2']);
    assert.equal((await download(action, { cursor: '["0",["2"' })).last.code, 'BAD_INPUT');
  });

  it('delivers what it has before a failure, so that going on gives no gap and no repeat', async () => {
    const first = await download(archiveOf(250, 130), {});
    assert.equal(first.last.code, 'TIMEOUT');
    const rest = await download(archiveOf(250), { cursor: first.parts.at(-1).cursor });
    assert.deepEqual([...first.times, ...rest.times], upTo(250));
  });

  it('refuses times that are swapped or unreadable', async () => {
    assert.match((await download(archiveOf(1), { from: 2, to: 1 })).last.message, /Swap them/);
    assert.match((await download(archiveOf(1), { from: 'yesterday' })).last.message, /ISO 8601/);
  });
});
