import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describeWith, PYTHON, serialPair, start } from '../support/programs';
import { until } from '../support/scope';
import { listen } from '../support/wire';
import { sheetData, workbook } from '../support/workbook';
import { closeBrowser, openEditor, placed } from './browser';

const MAPS = join(__dirname, '..', 'fixtures', 'maps');
const MARKUP = '<img src=x onerror=window.ran=1>';
const SIMULATED = { id: 'line', type: 'field-connection', transport: 'simulated' };
const WITH_MONACO = { settings: { httpAdminRoot: '/admin' } };
const device = (properties = {}) =>
  placed({ id: 'device', type: 'modbus-device', connection: 'line', profile: 'profile', interval: 0, ...properties });
const textProfile = (document) => ({
  id: 'profile',
  type: 'device-profile',
  source: 'text',
  text: JSON.stringify({ format: 1, id: 'own', ...document }),
});

describeWith(['chromium', 'socat', 'pymodbus'], 'commissioning in the editor', function () {
  this.timeout(300_000);
  after(closeBrowser);

  it('goes from an unknown serial line to live values before anything is deployed', async () => {
    const { near, far } = await serialPair();
    const server = start(PYTHON, [join(__dirname, '..', 'support', 'pymodbus_server.py'), 'rtu', 'serial', far]);
    const editor = await openEditor([], WITH_MONACO);
    const { page } = editor;
    await until(() => server.output().includes('ready'));
    await page.evaluate((node) => void RED.nodes.import([node]), device({ connection: '', profile: '', unitId: '9' }));
    await editor.open('device');
    await page.click('#fieldline-read');
    await editor.shows('#fieldline-read-detail', 'Choose a connection first.');

    await page.click('#node-input-btn-connection-add');
    await page.fill('#node-config-input-path', near);
    assert.equal(await page.isVisible('#node-config-input-host'), false);
    await page.click('#fieldline-rates');
    await page.click('.fieldline-choices a:has-text("19200")');
    await editor.save();

    await page.click('#fieldline-scan-toggle');
    await page.fill('#fieldline-scan-timeout', '2000');
    await page.click('#fieldline-scan-start');
    assert.deepEqual(await editor.rows('#fieldline-scan-found'), [['1', 'Reference PLC', 'Use']]);
    assert.ok(Number(await page.getAttribute('#fieldline-scan-progress', 'value')) >= 1);
    await page.click('#fieldline-scan-found button');
    await editor.shows('#fieldline-scan-notes', 'The scan was stopped.');

    await editor.shows('#fieldline-line-notes', /set to 19200 8N1.*factory at 2400 8N1/);
    await page.click('#fieldline-line-notes button');
    await editor.shows('#fieldline-line-notes', 'will be set to 2400 8N1');

    await page.fill('#fieldline-point-search', 'cpu °c');
    assert.equal((await editor.rows('#fieldline-point-list')).length, 1);
    await page.click('#fieldline-point-list td:has-text("cpuTemperature")');
    await page.click('#fieldline-read');
    // The server holds the primer's example: -31.5 in the order CDAB.
    assert.deepEqual((await editor.rows('#fieldline-read-result'))[0].slice(1, 3), ['-31.5 °C', 'good']);
    await page.click('#fieldline-read-result button');
    const [orders] = await editor.rows('#fieldline-read-detail');
    assert.deepEqual([orders.length, orders[1]], [4, '-31.5']);
    await editor.shows('#fieldline-read-detail', '00 00 C1 FC');

    const lateAnswers = [
      ['#fieldline-read-result button', (route) => route.continue()],
      ['#fieldline-read', (route) => route.continue()],
      ['#fieldline-read', (route) => route.fulfill({ json: { failure: { reason: 'noServer', message: '' } } })],
    ] as const;
    for (const [button, answer] of lateAnswers) {
      const held = new Promise((resolve) => page.route(/fieldline\/(read|byte-orders)/, resolve, { times: 1 }));
      await page.click(button);
      await page.fill('#node-input-unitId', '2');
      await page.locator('#node-input-unitId').blur();
      await answer(await held);
      await page.waitForFunction(() => $.active === 0);
      await page.waitForSelector('#fieldline-read:enabled');
      const shown = await page.locator('#fieldline-read-result, #fieldline-read-detail').allTextContents();
      assert.deepEqual(shown, ['', ''], 'unit 1’s answer stands under unit 2');
      await page.fill('#node-input-unitId', '1');
    }

    await page.click('#fieldline-actions summary');
    await editor.shows('#fieldline-action-list tr', /^restartRestart the PLC needs msg.confirm$/);
    assert.equal(await page.isVisible('#node-input-password'), false);
    await editor.save();

    const saved = await editor.exported('device');
    assert.deepEqual([saved.unitId, saved.points], ['1', ['cpuTemperature']]);
    assert.equal((await editor.exported(saved.profile)).model, 'reference-plc');
    const { path, baudRate } = await editor.exported(saved.connection);
    assert.deepEqual([path, baudRate], [near, '2400']);
    assert.deepEqual(editor.problems, []);
  });

  it('offers the serial ports, leaves hand-written profiles alone, and ends a scan with its form', async () => {
    const silent = await listen((socket) => socket.resume());
    const text = 'format: 1\r\nid: tank\r\nmodbus:\r\n  points:\r\n    level: {table: input, address: 0}\r\n';
    const profiles = [
      { source: 'text', text },
      { source: 'text' },
      { source: 'file', path: 'tank.yaml' },
      { model: 'reference-plc', settings: '{"order": "${ORDER}", "gone": 1}' },
    ].map((properties, index) => ({ id: `profile${index}`, type: 'device-profile', ...properties }));
    const editor = await openEditor([], WITH_MONACO);
    const { page } = editor;
    const line = { id: 'line', type: 'field-connection' };
    await page.evaluate((nodes) => void RED.nodes.import(nodes), [line, ...profiles, device({ profile: '' })]);
    for (const profile of profiles) {
      await editor.open(profile.id);
      await editor.save();
      assert.deepEqual(await editor.exported(profile.id), profile);
    }

    const port = { path: '/dev/serial/by-id/usb-adapter', detail: MARKUP };
    await page.route(/fieldline\/serial-ports/, (route) => route.fulfill({ json: [port] }));
    await editor.open('line');
    await page.click('#fieldline-ports');
    await page.locator('.fieldline-choices a').filter({ hasText: MARKUP }).click();
    assert.equal(await page.inputValue('#node-config-input-path'), port.path);
    await page.selectOption('#node-config-input-transport', 'tcp');
    assert.equal(await page.isVisible('#node-config-input-parity'), false);
    await page.fill('#node-config-input-host', '127.0.0.1');
    await page.fill('#node-config-input-port', String(silent.port));
    await editor.save();

    await editor.open('device');
    await page.click('#fieldline-scan-toggle');
    await page.fill('#fieldline-scan-timeout', '60000');
    await page.click('#fieldline-scan-start');
    await until(() => silent.sockets.size === 1);
    await editor.cancel();
    await until(() => silent.sockets.size === 0);
    assert.deepEqual(editor.problems, []);
  });

  it('offers a Dingo its line settings, lists the breathalysers’ actions, and tells of garbage in a scan', async () => {
    const noisy = await listen((socket) => socket.on('data', () => socket.write(Buffer.from('fe80f8', 'hex'))));
    const editor = await openEditor([], { hurried: true });
    const { page } = editor;
    await page.evaluate(
      (nodes) => void RED.nodes.import(nodes),
      [
        { id: 'serial', type: 'field-connection', path: 'port' },
        { id: 'line', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: noisy.port },
        placed({ id: 'dingo', type: 'dingo-alcotester', connection: 'serial' }),
        placed({ id: 'barrier', type: 'alcobarrier' }),
        device({ profile: '', framing: 'rtu' }),
      ],
    );
    await editor.open('dingo');
    await editor.shows('#fieldline-line-notes', /set to 9600 8N1.*factory at 4800 8N1/);
    await page.click('#fieldline-line-notes button');
    await page.click('#fieldline-actions summary');
    await editor.shows('#fieldline-action-list', /readRead the state.*startTestStart a test.*switchOnSwitch on/);
    await editor.cancel();
    assert.equal((await editor.exported('serial')).baudRate, undefined);
    await editor.open('dingo');
    await page.click('#fieldline-line-notes button');
    await editor.save();
    assert.equal((await editor.exported('serial')).baudRate, '4800');

    await editor.open('barrier');
    await page.click('#fieldline-actions summary');
    await editor.shows('#fieldline-action-list tr', /^deleteFileDelete a file needs msg.confirm$/);
    await editor.cancel();

    await editor.open('device');
    await page.click('#fieldline-scan-toggle');
    await page.fill('#fieldline-scan-timeout', '500');
    await page.click('#fieldline-scan-start');
    await editor.shows('#fieldline-scan-notes', /Garbage came.*bytes of garbage/);
    assert.deepEqual(editor.problems, []);
  });

  it('imports register maps, in Russian', async () => {
    const editor = await openEditor(
      [SIMULATED, { id: 'profile', type: 'device-profile', model: 'reference-plc' }, device()],
      {
        language: 'ru',
        hurried: true,
      },
    );
    const { page } = editor;
    await editor.open('device');
    await editor.shows('#fieldline-point-list', 'Температура процессора');
    await page.click('#node-input-btn-profile-edit');
    await page.selectOption('#node-config-input-source', 'map');

    await page.fill('#fieldline-map-text', `Name\tAddress\tType\nLevel ${MARKUP}\t0010\tINT\nFlow\t0020\tNOSUCH\n`);
    await editor.shows('#fieldline-map-questions', /Строка 3: «NOSUCH» — неизвестный тип/);
    assert.equal(await page.inputValue('#fieldline-assume-addressing'), '');
    assert.equal(await page.isDisabled('#fieldline-map-use'), true);
    await page.selectOption('#fieldline-assume-addressing', 'hex');
    await editor.shows('#fieldline-map-preview', 'holding 16');
    await editor.shows('#fieldline-map-preview', MARKUP);
    await editor.shows('#fieldline-map-preview', 'Не прочитано: Flow');

    await page.setInputFiles('#fieldline-map-file', join(MAPS, 'excel-ru.csv'));
    await editor.shows('#fieldline-map-notes', 'Ошибок нет');
    assert.equal(await page.inputValue('#fieldline-assume-encoding'), 'windows-1251');
    const points = (await editor.rows('#fieldline-map-preview')).filter((cells) => cells.length > 2);
    assert.deepEqual(
      points.map((cells) => cells.slice(2)),
      [
        ['input 0', 'int16', '0.1', '°C', 'Чт'],
        ['holding 10', 'float32', '', '°C', 'Чт/Зп'],
      ],
    );
    await editor.save();

    await editor.shows('#fieldline-point-list', 'Температура подачи');
    await page.click('#fieldline-read');
    await editor.shows('#fieldline-read-result', /Температура подачи.*°Cнорма/);
    const { source, text } = await editor.exported('profile');
    assert.equal(source, 'text');
    assert.match(text, /title: Уставка/);
    assert.equal(await page.evaluate(() => window.ran), undefined);
    assert.deepEqual(editor.problems, []);
  });

  it('finds a model by its maker, its kind or a nameplate’s spelling, and changes it only on a choice', async () => {
    const editor = await openEditor([{ id: 'profile', type: 'device-profile', model: 'ls5' }], { hurried: true });
    const { page } = editor;
    await editor.open('profile');
    const find = async (text) => {
      await page.fill('#fieldline-model-search', text);
      return page.$$eval('#node-config-input-model optgroup option:not([hidden])', (options) =>
        options.map(({ value, parentElement }) => `${parentElement.label}: ${value}`),
      );
    };
    assert.deepEqual(await find('elemer sensor'), ['Sensors · Elemer: bpr03']);
    assert.deepEqual(await find('no such thing'), []);
    assert.deepEqual(await find('ТМ-5103'), ['Indicators · Elemer: tm510x']);
    assert.equal(await page.inputValue('#node-config-input-model'), 'ls5');
    await page.click('#node-config-input-model option[value=tm510x]');
    await editor.save();
    assert.equal((await editor.exported('profile')).model, 'tm510x');
    assert.deepEqual(editor.problems, []);
  });

  it('asks about a workbook, takes the user’s word for its columns, and puts the result in the table', async () => {
    const editor = await openEditor([{ id: 'profile', type: 'device-profile', model: 'reference-plc' }], {
      hurried: true,
    });
    const { page } = editor;
    const rows = [
      ['Register', 'Name', 'Type', 'Factor', 'Einh.'],
      [30003, 'Hours', '&lt;b>T4', 10, 'Std'],
    ];
    const upload = async () => {
      await editor.open('profile');
      await page.selectOption('#node-config-input-source', 'map');
      const buffer = workbook({ Map: sheetData(rows) });
      await page.setInputFiles('#fieldline-map-file', { name: 'HP 9.xlsx', mimeType: 'application/zip', buffer });
      await page.getByLabel('The type “<b>T4” is').selectOption('uint32');
      await editor.shows('#fieldline-map-questions', 'A factor of 10 may multiply or divide');
      assert.equal(await page.isDisabled('#fieldline-map-use'), true);
    };
    await upload();
    await page.getByLabel('The scale is a').selectOption('divisor');
    await editor.shows('#fieldline-map-notes', 'No faults');
    await page.selectOption('[data-option="column:Einh."]', 'unit');
    await editor.shows('#fieldline-map-preview', 'Std');
    await page.click('#fieldline-map-use');
    assert.equal(await page.locator('#fieldline-table td[data-column="scale"] input').first().inputValue(), '0.1');
    await editor.cancel();

    // Saved with its question open, it must not load on a guess.
    await upload();
    await editor.save();
    await editor.open('profile');
    await editor.shows('#fieldline-check .fieldline-error', /may multiply or divide. Answer in “The scale is a”/);
    await page.selectOption('#fieldline-settings #fieldline-assume-scaleIs', 'divisor');
    await editor.shows('#fieldline-check', 'No faults');
    assert.deepEqual(editor.problems, []);
  });

  it('copies a model, checks the text as it is typed, and has a field for each setting', async () => {
    const editor = await openEditor([{ id: 'profile', type: 'device-profile', model: 'reference-plc' }], WITH_MONACO);
    const { page } = editor;
    await editor.open('profile');
    assert.equal(await page.inputValue('#fieldline-setting-order'), 'CDAB');
    await page.selectOption('#fieldline-setting-order', 'DCBA');
    await page.click('#fieldline-copy');
    await page.click('#fieldline-text .view-lines');
    await page.keyboard.press('Control+Home');
    await page.keyboard.insertText('titel: x\n');
    await editor.shows('#fieldline-check', /Line 1: .*"titel"/);
    await page.keyboard.press('Control+Shift+Home');
    await page.keyboard.press('Delete');
    await editor.shows('#fieldline-check', 'No faults');
    await editor.save();
    const { source, text, settings } = await editor.exported('profile');
    assert.deepEqual([source, settings], ['text', { order: 'DCBA' }]);
    assert.match(text, /^format: 1\nid: reference-plc\n/);
    assert.deepEqual(editor.problems, []);
  });

  it('searches 2,000 points without drawing them all, and shows markup from profiles and devices as text', async () => {
    const profile = textProfile({
      settings: { count: { type: 'integer', default: 3, max: 5000, title: MARKUP, unit: MARKUP } },
      modbus: {
        points: {
          label: { table: 'holding', address: 0, type: 'string', length: 20, title: MARKUP, simulate: MARKUP },
          level$n: { table: 'input', address: 0, title: 'Tank $n', unit: 'm', repeat: { count: '=count' } },
        },
      },
    });
    const editor = await openEditor([SIMULATED, profile, device({ points: ['label', 'gone'] })], { hurried: true });
    const { page } = editor;
    await editor.open('device');
    await page.click('#node-input-btn-profile-edit');
    await editor.shows('#fieldline-settings label', MARKUP);
    await page.fill('#fieldline-setting-count', '6000');
    await editor.shows('#fieldline-check', 'The setting count must be');
    await page.fill('#fieldline-setting-count', '2000');
    await editor.save();

    await editor.shows('#fieldline-point-count', 'Ticked: 2 of 2001.');
    await editor.shows('#fieldline-point-notes', 'gone');
    const drawn = await editor.rows('#fieldline-point-list');
    assert.deepEqual(drawn[0], ['', 'label', MARKUP, '', 'R']);
    assert.ok(drawn.length < 200);
    await page.$eval('#fieldline-point-list', (list) => (list.scrollTop = list.scrollHeight));
    await page.locator('#fieldline-point-list tbody tr').nth(drawn.length).waitFor();

    await page.fill('#fieldline-points', 'label');
    await page.fill('#fieldline-point-search', 'tank 1999');
    assert.equal((await editor.rows('#fieldline-point-list')).length, 1);
    await page.click('#fieldline-point-all');
    await page.click('#fieldline-read');
    const values = await editor.rows('#fieldline-read-result');
    assert.deepEqual([values[0].slice(0, 2), values[1][0]], [[MARKUP, MARKUP], 'Tank 1999']);
    await editor.save();
    assert.deepEqual((await editor.exported('device')).points, ['label', 'level1999']);
    assert.deepEqual((await editor.exported('profile')).settings, { count: 2000 });
    assert.equal(await page.evaluate(() => window.ran), undefined);
    assert.deepEqual(editor.problems, []);
  });
});
