import assert from 'node:assert/strict';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { describeWith } from '../support/programs';
import { serve } from '../support/wire';
import { closeBrowser, openEditor, placed } from './browser';

const add = ({ page }, ...nodes) => page.evaluate((all) => void RED.nodes.import(all), nodes);

describeWith(['chromium'], 'the IEC 60870-5 nodes in the editor', function () {
  this.timeout(300_000);
  after(closeBrowser);

  it('offers the field sizes that would fit, and marks a link address that is too big for its size', async () => {
    const { port } = await serve(simulateIec101({ causeSize: 2, commonAddressSize: 2, objectAddressSize: 3 }));
    const editor = await openEditor([], { hurried: true });
    const { page } = editor;
    const line = { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port };
    await add(editor, line, placed({ id: 'rtu', type: 'iec101-slave-poll', connection: 'line' }));
    await editor.open('rtu');
    await page.click('#fieldline-read');
    await editor.shows('#fieldline-read-detail', 'causeSize 2, commonAddressSize 2, objectAddressSize 3');
    await page.click('#fieldline-read-detail button:has-text("2, 2, 3")');
    assert.deepEqual((await editor.rows('#fieldline-read-result'))[1].slice(0, 3), ['2', 'on', 'good']);

    const isMarked = () => page.$eval('#node-input-linkAddress', (field) => field.classList.contains('input-error'));
    await page.fill('#node-input-linkAddress', '300');
    await page.dispatchEvent('#node-input-linkAddress', 'change');
    assert.equal(await isMarked(), true);
    await page.selectOption('#node-input-linkAddressSize', '2');
    assert.equal(await isMarked(), false);
    assert.deepEqual(editor.problems, []);
  });

  it('reads an IEC 104 station before it is deployed, and keeps its k and w', async () => {
    const editor = await openEditor([], { hurried: true });
    const line = { id: 'line', type: 'field-connection', transport: 'simulated' };
    await add(editor, line, placed({ id: 'rtu', type: 'field-iec104-client', connection: 'line' }));
    await editor.open('rtu');
    await editor.page.click('#fieldline-read');
    assert.deepEqual((await editor.rows('#fieldline-read-result'))[1].slice(0, 3), ['2', 'on', 'good']);
    await editor.page.fill('#node-input-sendWindow', '6');
    await editor.page.fill('#node-input-ackWindow', '4');
    await editor.save();
    const { sendWindow, ackWindow } = await editor.exported('rtu');
    assert.deepEqual([sendWindow, ackWindow, editor.problems], ['6', '4', []]);
  });

  it('keeps the k and w of a flow written as JSON, and gives only new nodes a periodic interrogation', async () => {
    const line = { id: 'line', type: 'field-connection', transport: 'simulated' };
    const client = (id, more) => placed({ id, type: 'field-iec104-client', connection: 'line', ...more });
    const station = placed({ id: 'old', type: 'iec101-slave-poll', connection: 'line', d: true });
    const editor = await openEditor([line, station, client('stored', { k: 6, w: '4' })], { hurried: true });
    const pasted = JSON.stringify([client('pasted', { k: 5, w: 3, sendWindow: '7' })]);
    await editor.page.evaluate((text) => void RED.view.importNodes(text, { touchImport: true }), pasted);
    const windows = ({ sendWindow, ackWindow }) => [sendWindow, ackWindow].map(String);
    assert.deepEqual(windows(await editor.exported('stored')), ['6', '4']);
    assert.deepEqual(windows(await editor.exported('pasted')), ['7', '3']);

    await editor.open('old');
    await editor.save();
    assert.ok(!(await editor.exported('old')).interrogationInterval);
    for (const type of ['iec101-slave-poll', 'field-iec104-client']) {
      const period = await editor.page.evaluate((type) => RED.view.createNode(type).node.interrogationInterval, type);
      assert.equal(period, '600000');
    }
    assert.deepEqual(editor.problems, []);
  });
});
