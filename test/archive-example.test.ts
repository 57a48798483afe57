import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, rmSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { serveSocket } from '../lib/cli/serve';
import { simulatorOf } from '../lib/cli/simulators';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { tempDir } from './support/programs';
import { cleanUp, until } from './support/scope';

const HEAD = 'time,value,unit,quality,relay1,relay2,relay3,relay4';
const linesOf = (path) => readFileSync(path, 'utf8').split('\r\n').slice(0, -1);

/** The example, with a recorder that outlives Node-RED. */
async function example() {
  const recorder = await serveSocket(simulatorOf('disk-250m', {}).factory, '127.0.0.1', 0);
  cleanUp(() => recorder.close());
  const flow = readExample('Archive to CSV.json', 0);
  const node = (name) => flow.find(({ id }) => id === `fl-archive-${name}`);
  const userDir = tempDir();
  const folder = join(tempDir(), 'archives');
  const csv = join(folder, 'a.csv');
  Object.assign(node('line'), { transport: 'tcp', host: '127.0.0.1', port: recorder.place.split(':')[1] });
  Object.assign(node('file'), { filename: csv });
  for (const name of ['saved', 'problems']) node(name).console = true;
  let red;
  return {
    flow,
    node,
    folder,
    csv,
    red: () => red,
    start: async (env = {}) => (red = await startNodeRed(flow, { userDir, linked: !red, env })),
    /** Clicks the Inject node, and gives what is printed until the run has ended. */
    async run() {
      const before = red.output().length;
      const printed = () => red.output().slice(before);
      await fetch(`${red.url}/inject/fl-archive-start`, { method: 'POST' });
      await until(() => /\[debug:(saved|errors)\][^]*\n|holding/.test(printed()), 60_000);
      return printed();
    },
  };
}

/** The simulated recorder starts with 360 records, 10 s apart. */
function assertWhole(rows) {
  assert.ok(rows.length >= 360, `${rows.length} rows`);
  for (const row of rows) assert.match(row, /^\d{4}-\d\d-\d\dT[\d:.]+Z,[\d.]+,°C,good,false,false,false,false$/);
  const times = rows.map((row) => Date.parse(row.split(',')[0]));
  assert.deepEqual(new Set(times.slice(1).map((each, index) => each - times[index])), new Set([10_000]));
}

describe('the example "Archive to CSV"', function () {
  this.timeout(180_000);

  it('loses and doubles nothing through a missing folder, a full disk and a removed file', async function () {
    if (process.platform !== 'linux') this.skip();
    const { start, run, folder, csv } = await example();
    const { child } = await start();
    const limitFiles = (bytes) => execFileSync('prlimit', [`--pid=${child.pid}`, `--fsize=${bytes}:`]);
    assert.match(await run(), /debug:errors[^]*Its folder is missing/);

    mkdirSync(folder);
    limitFiles(10);
    assert.match(await run(), /debug:errors[^]*The cursor can’t be stored/);
    // Room for one batch and a part of the next.
    limitFiles(10_000);
    assert.match(await run(), /debug:errors[^]*EFBIG/);
    const first = linesOf(csv);
    assert.equal(first.length, 101);

    limitFiles('unlimited');
    rmSync(csv);
    assert.match(await run(), /debug:saved/);
    assert.match(await run(), /debug:saved/);
    const second = linesOf(csv);
    assert.deepEqual([first[0], second[0]], [HEAD, HEAD]);
    assertWhole([...first.slice(1), ...second.slice(1)]);
  });

  it('loses and doubles nothing when Node-RED is killed at each step of a batch', async () => {
    const { flow, node, start, run, folder, csv, red } = await example();
    mkdirSync(folder);
    // Holds the second message that passes, so that each life of Node-RED gets one batch further.
    const trap = (id, wires) => {
      const func = `context.set('seen', (context.get('seen') ?? 0) + 1);
        if (env.get('HOLD') !== '${id}' || context.get('seen') < 2) return msg;
        node.log('holding');`;
      flow.push({ id, type: 'function', z: 'fl-archive', x: 0, y: 0, func, outputs: 1, wires: [wires] });
      return [id];
    };
    node('sort').wires[1] = trap('unwritten', node('sort').wires[1]);
    node('file').wires[0] = trap('unconfirmed', node('file').wires[0]);
    const killAt = async (step) => {
      await start({ HOLD: step });
      assert.match(await run(), /holding/);
      red().child.kill('SIGKILL');
      await once(red().child, 'exit');
      return linesOf(csv).length - 1;
    };
    assert.equal(await killAt('unwritten'), 100);
    assert.equal(await killAt('unconfirmed'), 300);
    // As if it had been killed during the write.
    truncateSync(csv, statSync(csv).size - 1000);
    await start();
    assert.match(await run(), /debug:saved/);
    assertWhole(linesOf(csv).slice(1));
  });
});
