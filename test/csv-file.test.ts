import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { deploy } from './support/flow';
import { tempDir } from './support/programs';

async function csvNode() {
  const filename = join(tempDir(), 'a.csv');
  const { csv } = await deploy([{ id: 'csv', type: 'field-csv-file' }]);
  return {
    filename,
    add: (...payload) => csv.ask({ filename, payload }),
    rows: () => parse(readFileSync(filename), { bom: true, columns: true }),
  };
}

describe('field-csv-file', () => {
  it('keeps a list, an object and a long integer each in one cell of the file that msg.filename names', async () => {
    const { add, rows } = await csvNode();
    const quality = { count: 'overflow', flags: 'good' };
    await add({ timestamp: 0, flags: ['low', 'fault'], place: { a: 1, b: 'x;y' }, count: 2n ** 63n, quality });
    const [{ place, ...others }] = rows();
    assert.deepEqual(JSON.parse(place), { a: 1, b: 'x;y' });
    assert.deepEqual(others, {
      time: '1970-01-01T00:00:00.000Z',
      flags: 'low fault',
      count: '9223372036854775808',
      quality: 'count: overflow',
    });
  });

  it('lets no list begin a formula', async () => {
    const { add, rows } = await csvNode();
    await add({ flags: ['=1+1', 'b'] });
    assert.equal(rows()[0].flags, "'=1+1 b");
  });

  it('adds nothing of a batch with a value that can’t be written', async () => {
    const { add, rows, filename } = await csvNode();
    await add({ value: 1 });
    const before = readFileSync(filename);
    await assert.rejects(add({ value: 2 }, { value: { count: 1n } }), { code: 'BAD_INPUT' });
    assert.deepEqual([readFileSync(filename), rows().length], [before, 1]);
  });
});
