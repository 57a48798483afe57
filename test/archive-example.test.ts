import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, startNodeRed } from './support/node-red';
import { tempDir } from './support/programs';
import { until } from './support/scope';

describe('the example "Archive to CSV"', () => {
  it('writes nothing until it is clicked, and then adds each record once', async function () {
    this.timeout(120_000);
    const folder = tempDir();
    const [csv, cursor] = ['csv', 'cursor'].map((ending) => join(folder, `disk-250m-archive.${ending}`));
    const flow = JSON.parse(readFileSync(join(ROOT, 'examples', 'Archive to CSV.json'), 'utf8'));
    Object.assign(
      flow.find(({ type }) => type === 'debug'),
      { console: true },
    );
    const { url, output } = await startNodeRed(flow, { settings: { fileWorkingDirectory: folder } });
    const click = () => fetch(`${url}/inject/fl-archive-start`, { method: 'POST' });
    const runs = () => output().split('[debug:saved]').length - 1;
    const lines = () => readFileSync(csv, 'utf8').trimEnd().split('\r\n');
    assert.deepEqual(readdirSync(folder), []);

    await click();
    await until(() => runs() >= 1 && existsSync(cursor), 60_000);
    // Take the last row back, as if it had been recorded since the run. A cursor is the record's bytes.
    const saved = lines();
    const [time, value] = saved.at(-2).split(',');
    const local = new Date(time);
    const fields = [local.getHours(), local.getMinutes(), local.getSeconds(), local.getDate(), local.getMonth() + 1];
    const float = Buffer.alloc(4);
    float.writeFloatLE(Number(value));
    const bcd = [...fields, local.getFullYear() % 100].map((field) => String(field).padStart(2, '0')).join('');
    writeFileSync(cursor, `${bcd}${float.toString('hex')}30\n`);
    writeFileSync(csv, `${saved.slice(0, -1).join('\r\n')}\r\n`);
    const before = runs();
    // A click in the instant before the flow has reopened for the next run is dropped.
    for (let clicks = 0; runs() === before && clicks < 10; clicks++) {
      await click();
      await until(() => runs() > before, 3000).catch(() => undefined);
    }

    assert.ok(runs() > before, output());
    const [head, ...rows] = lines();
    assert.equal(head, 'time,value,unit,quality,relay1,relay2,relay3,relay4');
    assert.ok(rows.length >= saved.length - 1 && rows.length >= 360);
    assert.match(rows[0], /^\d{4}-\d\d-\d\dT[\d:.]+Z,[\d.]+,°C,good,false,false,false,false$/);
    const times = rows.map((row) => Date.parse(row.split(',')[0]));
    assert.deepEqual(new Set(times.slice(1).map((each, index) => each - times[index])), new Set([10_000]));
  });
});
