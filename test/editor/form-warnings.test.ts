import assert from 'node:assert/strict';
import { join } from 'node:path';
import { ROOT } from '../support/node-red';
import { describeWith, start } from '../support/programs';
import { until } from '../support/scope';
import { freePort } from '../support/wire';
import { closeBrowser, openEditor, placed } from './browser';

const profile = (id, points) => ({
  id,
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({ format: 1, id, modbus: { points } }),
});
const device = (id, properties) =>
  placed({ id, type: 'modbus-device', connection: 'serial', profile: 'good', ...properties });

describeWith(['chromium'], 'warnings in the editor', function () {
  this.timeout(300_000);
  after(closeBrowser);

  it('marks what would fail at deploy, and takes no profile that does not fit a scanned unit', async () => {
    const port = await freePort();
    const simulate = ['simulate', 'tm510x', '--listen', String(port), '--set', 'channels=8'];
    const simulator = start(process.execPath, [join(ROOT, 'dist/lib/cli/main.js'), ...simulate]);
    const editor = await openEditor([], { hurried: true });
    const { page } = editor;
    const level = { table: 'input', address: 0 };
    const sound = [
      { id: 'serial', type: 'field-connection', path: 'port' },
      { id: 'tcp', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
      { id: 'four', type: 'device-profile', model: 'tm510x', settings: { channels: 4 } },
      profile('good', { level, raw: { ...level, hidden: true } }),
      device('named', { points: ['level', 'raw'], timeZone: 'Europe/Minsk' }),
      device('broadcaster', { unitId: 0, interval: 0 }),
      device('tcpZero', { unitId: 0, connection: 'tcp' }),
      device('scanner', { connection: 'tcp', profile: '' }),
    ];
    const faulty = [
      profile('faulty', { level: { table: 'input' } }),
      device('user', { profile: 'faulty' }),
      device('unknownPoint', { points: ['levle'] }),
      device('readOnly', { onInput: 'write', writePoint: 'level' }),
      device('badZone', { timeZone: 'Europe/Mins' }),
      placed({ id: 'badDay', type: 'field-consumption', timeZone: 'Europe/Mins' }),
      device('pollsAll', { unitId: 0 }),
    ];
    const nodes = [...sound, ...faulty];
    await page.evaluate((nodes) => RED.nodes.import(nodes).nodes.forEach(RED.editor.validateNode), nodes);
    await page.waitForFunction(() => $.active === 0);
    const reasons = await page.evaluate(
      (nodes) => nodes.map(({ id }) => RED.nodes.node(id)).flatMap((each) => (each.valid ? [] : each.validationErrors)),
      nodes,
    );
    const expected = [
      /level: It needs an address/,
      /profile/,
      /levle/,
      /no writable point/,
      /Unknown time zone/,
      /Unknown time zone/,
      /broadcast/,
    ];
    assert.equal(reasons.length, expected.length, reasons.join('\n'));
    for (const [index, reason] of expected.entries()) assert.match(reasons[index], reason);

    await until(() => simulator.output() !== '');
    await editor.open('scanner');
    await page.click('#fieldline-scan-toggle');
    await page.fill('#fieldline-scan-to', '1');
    await page.fill('#fieldline-scan-timeout', '5000');
    await page.click('#fieldline-scan-start');
    await page.click('#fieldline-scan-found button');
    const taken = await page.inputValue('#node-input-profile');
    assert.deepEqual((await editor.exported(taken)).settings, { channels: 8 });

    for (const other of ['four', 'good']) {
      await page.selectOption('#node-input-profile', other);
      await editor.settled();
      await page.click('#fieldline-scan-found button');
      await editor.shows('#fieldline-scan-mismatch', /does not fit unit 1.*channels: 8/);
      await page.click('#fieldline-scan-mismatch button');
      assert.equal(await page.inputValue('#node-input-profile'), taken);
    }
    await page.selectOption('#node-input-connection', 'serial');
    assert.equal(await page.isVisible('#fieldline-scan-found'), false);
    assert.deepEqual(editor.problems, []);
  });
});
