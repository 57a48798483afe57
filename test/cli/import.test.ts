import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/node-red';
import { tempDir } from '../support/programs';
import { sheetData, workbook } from '../support/workbook';

const MAIN = join(ROOT, 'dist', 'lib', 'cli', 'main.js');
const run = (...args) => spawnSync(process.execPath, [MAIN, 'import', ...args], { encoding: 'utf8', timeout: 30_000 });

function saved(name, content) {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}

describe('fieldline import', function () {
  this.timeout(60_000);

  it('exits 1 while a question is open, names the --set that answers it, and then prints YAML', () => {
    const rows = [
      ['Name', 'Address', 'Type', 'Factor'],
      ['Level', 7, 's16', 10],
      ['Mode', 8, "T'9", 1],
    ];
    const path = saved('Tank 2.xlsx', workbook({ Map: sheetData(rows) }));
    const asked = run(path, '--skip-faulty');
    assert.deepEqual([asked.status, asked.stdout], [1, '']);
    assert.match(asked.stderr, /line 2: .* --set scaleIs=multiplier or --set scaleIs=divisor/);
    assert.ok(asked.stderr.includes(`--set 'type:T'\\''9=int16'`));

    const { status, stdout, stderr } = run(path, '--skip-faulty', '--set', 'scaleIs=divisor');
    assert.equal(status, 0);
    assert.match(
      stdout,
      /^format: 1\nid: tank-2\n[^]*level: \{title: Level, table: holding, address: 7, type: int16, scale: 0.1\}\n$/,
    );
    assert.match(stderr, /line 3: left out: Mode/);
  });

  it('prints JSON, and gives up no row unless told to', () => {
    const path = saved('tank.csv', 'Name,Address,Type\nlevel,7,s16\nmode,8,T9');
    assert.equal(run(path, '--json').status, 1);
    assert.equal(JSON.parse(run(path, '--json', '--set', 'type:T9=u32').stdout).modbus.points.mode.type, 'uint32');
  });
});
