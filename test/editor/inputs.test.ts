import assert from 'node:assert/strict';
import { BOILER, onPort, servedBoilers } from '../support/boiler';
import { describeWith } from '../support/programs';
import { closeBrowser, openEditor, placed } from './browser';

describeWith(['chromium'], 'a Modbus form for a slider and a list of units', function () {
  this.timeout(180_000);
  after(closeBrowser);

  it('reads the chosen unit, adds what a scan finds, and offers the writable points', async () => {
    const far = await servedBoilers([1, 2, 3]);
    const editor = await openEditor(
      [
        { id: 'line', type: 'field-connection', ...onPort(far.port) },
        { id: 'profile', type: 'device-profile', source: 'text', text: BOILER },
        placed({ id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 0 }),
      ],
      { hurried: true },
    );
    const { page } = editor;
    await editor.open('device');
    await page.fill('#node-input-unitId', '1=kitchen, 1');
    await page.locator('#fieldline-list-notes .fieldline-error').waitFor();
    await page.fill('#node-input-unitId', '1=kitchen, 2=garage');
    await page.selectOption('#fieldline-read-unit', { label: 'garage' });
    await page.click('#fieldline-read');
    await editor.rows('#fieldline-read-result');
    assert.deepEqual([...new Set(far.asked.map((request) => request.slice(0, 2)))], ['02']);

    await page.click('#fieldline-scan-toggle');
    for (const end of ['from', 'to']) await page.fill(`#fieldline-scan-${end}`, '3');
    await page.fill('#fieldline-scan-timeout', '10000');
    await page.click('#fieldline-scan-start');
    await page.click('#fieldline-scan-found button');

    await page.selectOption('#node-input-onInput', 'write');
    await page.fill('#node-input-writePoint', 'temperature');
    await page.locator('#fieldline-write-notes .fieldline-error').waitFor();
    await page.click('#fieldline-write-points');
    await page.locator('.fieldline-choices a', { hasText: 'setpoint' }).click();
    await page.check('#node-input-latestWrite');
    await editor.save();
    const { unitId, onInput, writePoint, latestWrite, keepAction } = await editor.exported('device');
    assert.deepEqual(
      [unitId, onInput, writePoint, latestWrite, keepAction],
      ['1=kitchen, 2=garage, 3', 'write', 'setpoint', true, undefined],
    );
    assert.deepEqual(editor.problems, []);
  });
});
