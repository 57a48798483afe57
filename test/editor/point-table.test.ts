import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeWith, PYTHON, start } from '../support/programs';
import { until } from '../support/scope';
import { freePort } from '../support/wire';
import { closeBrowser, openEditor, placed } from './browser';

const MARKUP = '<img src=x onerror=window.ran=1>';
const DASHBOARD = [
  { id: 'base', type: 'ui-base', path: '/dashboard', includeClientData: true, acceptsClientConfig: [] },
  { id: 'theme', type: 'ui-theme', colors: { primary: '#0094ce', surface: '#fff', bgPage: '#eee', groupBg: '#fff' } },
  { id: 'page', type: 'ui-page', name: 'Page', ui: 'base', path: '/page', layout: 'grid', theme: 'theme' },
  { id: 'group', type: 'ui-group', name: 'Group', page: 'page', width: 6, height: 1 },
];

const cellsOf = (page) => (row, column) =>
  page.locator('#fieldline-table-rows tbody tr').nth(row).locator(`[data-column=${column}] > *`);
const chosenIn = (list) => list.evaluate((select) => select.selectedOptions[0].text);
const reads = (cell, text) => cell.filter({ hasText: new RegExp(`^${text}$`) }).waitFor();

async function type(cell, text) {
  await cell.fill(text);
  await cell.press('Tab');
}

describeWith(['chromium', 'pymodbus', 'mbpoll'], 'the table of points', function () {
  this.timeout(300_000);
  after(closeBrowser);

  it('turns two lines of a manual into two right values and a working slider', async () => {
    const port = await freePort();
    // 12.5 is the float 41 48 00 00, here with its low word first. FF 83 is -125.
    const registers = ['107=0x0000', '108=0x4148', '119=0xFF83'];
    const script = join(__dirname, '..', 'support', 'pymodbus_server.py');
    const server = start(PYTHON, [script, 'tcp', 'tcp', String(port), ...registers]);
    const slider = { type: 'ui-slider', group: 'group', min: -20, max: 30, step: 0.1, outs: 'end', passthru: true };
    const editor = await openEditor(
      [
        ...DASHBOARD,
        { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port },
        placed({ id: 'slider', ...slider, width: 0, height: 0, y: 200, wires: [['device']] }),
        placed({ id: 'device', type: 'modbus-device', connection: 'line', profile: '', wires: [['debug'], [], []] }),
        placed({ id: 'debug', type: 'debug', active: true, console: true, complete: 'payload', x: 400 }),
      ],
      { hurried: true, modules: ['@flowfuse/node-red-dashboard'] },
    );
    const { page } = editor;
    const cell = cellsOf(page);
    await until(() => server.output().includes('ready'));
    await editor.open('device');
    await page.click('#node-input-btn-profile-add');
    await page.selectOption('#node-config-input-source', 'text');

    await type(cell(0, 'register'), '40108');
    await cell(0, 'type').selectOption('float32');
    await type(cell(0, 'unit'), 'kW');
    assert.equal(await chosenIn(cell(0, 'wire')), 'holding 107');
    await page.click('#fieldline-row-orders button:has(b:text-is("12.5"))');
    assert.equal(await cell(0, 'order').inputValue(), 'CDAB');
    await reads(cell(0, 'value'), '12.5 kW');

    await type(cell(1, 'register'), '40120');
    await cell(1, 'type').selectOption('int16');
    await type(cell(1, 'scale'), '× 0.1');
    await cell(1, 'writable').check();
    await reads(cell(1, 'value'), '-12.5');

    // The other reading is a register that the server lacks.
    await page.click('#fieldline-row-readings [data-choice="holding 40120"]');
    await reads(cell(1, 'value'), ' refused');
    await page.click('#fieldline-row-readings [data-choice="holding 119"]');
    await reads(cell(1, 'value'), '-12.5');
    await editor.save();

    await editor.shows('#fieldline-point-list', 'register40120');
    await page.selectOption('#node-input-onInput', 'write');
    await page.click('#fieldline-write-points');
    await page.click('.fieldline-choices a:has-text("register40120")');
    await editor.save();
    await page.evaluate(() => RED.actions.invoke('core:deploy-flows', true));
    await until(() => editor.output().includes('{ register40108: 12.5, register40120: -12.5 }'), 30_000);
    assert.deepEqual(editor.problems, []);

    await page.goto(`${editor.url}/dashboard/page`);
    const thumb = await page.locator('.v-slider-thumb__surface').boundingBox();
    await page.mouse.move(thumb.x + thumb.width / 2, thumb.y + thumb.height / 2);
    await page.mouse.down();
    await page.mouse.move(1390, thumb.y, { steps: 3 });
    await page.mouse.up();
    await until(() => editor.output().includes('{ register40108: 12.5, register40120: 30 }'), 30_000);
    const polled = execFileSync('mbpoll', ['-1', '-p', String(port), '-r', '120', '127.0.0.1']).toString();
    assert.match(polled, /\[120\]:\s+300\n/);
  });

  it('is a second view of the text, also with 2,000 rows', async () => {
    const many = Array.from({ length: 2000 }, (_, n) => `    p${n}: {table: input, address: ${n}}\n`).join('');
    const text = `# Our boiler\nformat: 1\nid: boiler\nmodbus:\n  points:
    mode:   {table: holding, address: 0x6B, enum: {0: "off", 1: "on"}, unit: "${MARKUP}"} # see page 4\n${many}`;
    const station = 'format: 1\nid: station\niec101:\n  points:\n    a: {address: 1}\n';
    const editor = await openEditor([]);
    const { page } = editor;
    const cell = cellsOf(page);
    const profiles = Object.entries({ profile: text, station }).map(([id, each]) => ({ id, text: each }));
    await page.evaluate(
      (nodes) => void RED.nodes.import(nodes),
      profiles.map((each) => ({ ...each, type: 'device-profile', source: 'text' })),
    );
    await editor.open('profile');
    assert.ok((await page.locator('#fieldline-table-rows tbody tr').count()) < 40);
    assert.deepEqual([await cell(0, 'register').inputValue(), await cell(0, 'unit').inputValue()], ['0x6B', MARKUP]);
    await editor.shows('#fieldline-table-panel', 'Also has: enum');
    await cell(0, 'writable').check();

    await page.click('#fieldline-table-add');
    for (const typed of ['Flow rate', '108']) {
      await page.keyboard.type(typed);
      await page.keyboard.press('Tab');
    }
    // It is read as the row above it was.
    await editor.shows('#fieldline-row-readings [aria-pressed=true]', 'input 108');
    await page.click('#fieldline-row-readings [data-choice="input 107"]');

    await page.fill('#fieldline-table-search', 'p1500');
    await cell(0, 'remove').click();
    await page.click('#fieldline-table-notes button:has-text("Undo")');
    await page.fill('#fieldline-table-search', 'p1500');
    assert.equal(await cell(0, 'name').inputValue(), 'p1500');
    await cell(0, 'remove').click();
    await page.fill('#fieldline-table-search', 'p1800');
    await type(cell(0, 'scale'), '1,000');
    await editor.shows('#fieldline-check', /Line 1806, p1800: scale must be a number/);

    await page.click('#fieldline-view-text');
    await page.click('#fieldline-check .fieldline-note');
    await editor.shows('#fieldline-text .view-line', /p1800/);
    await editor.shows('#fieldline-text .active-line-number', /^1806$/);
    await page.keyboard.insertText('#');
    await page.click('#fieldline-view-table');
    await editor.shows('#fieldline-check', 'No faults. Points: 2000');

    await page.selectOption('#node-config-input-source', 'map');
    await page.click('.red-ui-notification button:has-text("Keep mine")');
    assert.equal(await page.inputValue('#node-config-input-source'), 'text');
    await page.selectOption('#node-config-input-source', 'builtin');
    await page.selectOption('#node-config-input-model', 'reference-plc');
    await page.click('#fieldline-copy');
    await page.locator('.red-ui-notification:has-text("The copy") button:has-text("Keep mine")').click();
    await page.selectOption('#node-config-input-source', 'text');
    await editor.save();
    const expected = text
      .replace('>"} #', '>", writable: true} #')
      .replace(/ {4}p1500.*\n/, '')
      .replace(/ {4}p1800.*/, '#    p1800: {table: input, address: 1800, scale: "1,000"}');
    const added = '    flowRate: {table: input, address: 107, title: Flow rate, printedAs: 108}\n';
    assert.equal((await editor.exported('profile')).text, expected + added);

    await editor.open('station');
    await page.click('#fieldline-view-table');
    await editor.shows('#fieldline-table-notes', 'no Modbus points');
    await editor.save();
    assert.equal((await editor.exported('station')).text, station);
    assert.equal(await page.evaluate(() => window.ran), undefined);
    assert.deepEqual(editor.problems, []);
  });
});
