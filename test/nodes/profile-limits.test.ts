import assert from 'node:assert/strict';
import { startNodeRed } from '../support/node-red';

const HEAD = 'format: 1\nid: test\nmodbus:\n  points:\n';
const many = (count, item, separator = '') => Array.from({ length: count }, (_, index) => item(index)).join(separator);

describe('a profile in a Node-RED with a heap of 256 MB', function () {
  this.timeout(180_000);

  it('is loaded or refused, and Node-RED lives on', async () => {
    const doubtful = { id: 'p', type: 'device-profile', source: 'text', text: `${HEAD}    x: {formula: -2**2}` };
    const { url, output } = await startNodeRed([doubtful], { env: { NODE_OPTIONS: '--max-old-space-size=256' } });
    const inspect = async (text) => {
      const request = { method: 'POST', headers: { 'content-type': 'application/json', connection: 'close' } };
      const body = JSON.stringify({ source: 'text', text });
      return (await fetch(`${url}/fieldline/profile`, { ...request, body })).json();
    };
    assert.match(output(), /\[warn\].*line 5, point x: In "-2\*\*2"/);
    assert.equal((await inspect(doubtful.text)).profile.warnings.length, 1);

    const codes = many(500, (code) => `${code}: state${code}`, ', ');
    const repeated = `${HEAD}    p$n: {table: input, address: 0, repeat: {count: 20000}, enum: {${codes}}}`;
    assert.equal((await inspect(repeated)).profile.points.modbus.length, 20_000);
    const written = HEAD + many(100_000, (index) => `    p${index}: {table: input, address: 0}\n`);
    assert.match((await inspect(written)).faults[0].message, /at most 20000 points/);
    assert.match((await inspect('['.repeat(500_000))).faults[0].message, /nests too deeply/);
  });
});
