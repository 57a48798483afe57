import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { parse } from 'csv-parse/sync';
import { describeWith } from '../support/programs';
import { until } from '../support/scope';
import { freePort } from '../support/wire';
import { closeBrowser, openEditor, placed } from './browser';

const METER = `format: 1
id: meter
modbus:
  points:
    voltage: {table: input, address: 0, scale: 0.1, unit: V, simulate: 229.5, title: {en: Voltage, ru: Напряжение}}
    energy: {table: input, address: 1, type: uint32, scale: 0.01, unit: kWh, simulate: 12345678.91}
    limit: {table: holding, address: 0, unit: A, writable: true, simulate: 16}
`;
const PANEL = 'Щит <b>1</b>';

describeWith(['chromium', 'mbpoll'], 'a server’s form', function () {
  this.timeout(300_000);
  after(closeBrowser);

  it('lays out the chosen devices so that clients find their values at the signal list’s addresses', async () => {
    const [modbusPort, iecPort] = [await freePort(), await freePort()];
    const meter = { type: 'modbus-device', connection: 'line', profile: 'meter', interval: 200 };
    const wires = [['modbus', 'iec'], [], []];
    const editor = await openEditor(
      [
        { id: 'line', type: 'field-connection', transport: 'simulated' },
        { id: 'meter', type: 'device-profile', source: 'text', text: METER },
        { id: 'modbusPort', type: 'field-listener', transport: 'tcp', host: '127.0.0.1', port: modbusPort },
        { id: 'iecPort', type: 'field-listener', transport: 'tcp', host: '127.0.0.1', port: iecPort },
        { id: 'scada', type: 'field-connection', transport: 'tcp', host: '127.0.0.1', port: iecPort },
        placed({ id: 'one', ...meter, name: PANEL, unitId: '1', wires }),
        placed({ id: 'list', ...meter, name: 'house', unitId: '2=kitchen, 3', output: 'points', y: 160, wires }),
        placed({ id: 'modbus', type: 'field-modbus-server', listener: 'modbusPort', profile: '', x: 450 }),
        placed({ id: 'iec', type: 'field-iec104-server', listener: 'iecPort', profile: '', x: 450, y: 160 }),
        placed({ id: 'client', type: 'field-iec104-client', connection: 'scada', y: 300, wires: [['log'], [], []] }),
        placed({ id: 'log', type: 'debug', active: true, console: true, complete: 'payload', x: 450, y: 300 }),
      ],
      { hurried: true },
    );
    const { page } = editor;
    const state = () => page.evaluate(() => JSON.stringify([RED.nodes.createCompleteNodeSet(), RED.nodes.dirty()]));
    const cell = (row, column) =>
      page.locator('#fieldline-table-rows tbody tr').nth(row).locator(`[data-column=${column}] > *`);
    const propose = async (summary) => {
      await page.click('#fieldline-layout-open');
      await editor.shows('#fieldline-layout-summary', summary);
      await page.click('#fieldline-layout-use');
      await editor.shows('#fieldline-check', /\d \(/);
    };
    const saveProfile = async () => {
      await editor.save();
      await page.locator('#fieldline-signal-list:enabled').waitFor();
    };
    const signalList = async () => {
      const [file] = await Promise.all([page.waitForEvent('download'), page.click('#fieldline-signal-list')]);
      return parse(readFileSync(await file.path()), { bom: true, columns: true });
    };

    const untouched = await state();
    await editor.open('modbus');
    await propose('Points: 9');
    await editor.cancel();
    assert.equal(await state(), untouched);
    await propose('Points: 9');
    await saveProfile();
    await editor.cancel();
    assert.equal(await state(), untouched);

    await editor.open('modbus');
    await propose('Points: 9');
    assert.equal(await cell(0, 'source').inputValue(), 'house/kitchen/voltage');
    await cell(0, 'register').fill('40051');
    await cell(0, 'register').press('Tab');
    await saveProfile();
    const first = await signalList();
    await editor.save();

    // It is not deployed, and has no name.
    const added = placed({ id: 'late', ...meter, unitId: '9', y: 220, wires: [[], [], []] });
    await page.evaluate((node) => {
      RED.nodes.import([node]);
      for (const id of ['modbus', 'iec'])
        RED.nodes.addLink({ source: RED.nodes.node('late'), sourcePort: 0, target: RED.nodes.node(id) });
    }, added);
    await editor.open('modbus');
    await propose('New points: 3. Kept as they are: 9');
    await saveProfile();
    const registers = await signalList();
    await editor.save();
    assert.deepEqual(registers.slice(0, 9), first);

    await editor.open('iec');
    await propose('Points: 12');
    await cell(1, 'address').fill('77');
    await cell(1, 'address').press('Tab');
    await saveProfile();
    const objects = await signalList();
    await editor.save();
    await page.evaluate(() => RED.actions.invoke('core:deploy-flows', true));

    const row = (rows, source) => rows.find((each) => each.Source === source);
    const poll = async (source, type) => {
      const { Address, Scale } = row(registers, source);
      const options = ['-1', '-0', '-B', '-p', String(modbusPort), '-t', `4:${type}`, '-r', Address, '127.0.0.1'];
      for (let tries = 0; ; tries++) {
        const { stdout, stderr } = await promisify(execFile)('mbpoll', options).catch((error) => error);
        const value = /^\[\d+\]:\s+([\d.]+)/m.exec(stdout)?.[1];
        if (value) return (value * Scale).toFixed(2);
        assert.ok(tries < 200, stderr);
        await new Promise((resolve) => setTimeout(resolve, 200));
      }
    };
    assert.equal(row(registers, 'house/kitchen/voltage').Address, '50');
    assert.equal(row(registers, `${PANEL}/voltage`).Title, `${PANEL}: Voltage`);
    for (const topic of [PANEL, 'house/kitchen', 'house/3', 'meter/9']) {
      assert.equal(await poll(`${topic}/voltage`, 'float'), '229.50');
      assert.equal(await poll(`${topic}/energy`, 'int'), '12345678.91');
    }

    const energy = row(objects, 'house/kitchen/energy');
    assert.deepEqual([energy.Address, energy.Type, energy.Scale], ['77', 'counter', '0.01']);
    assert.equal(objects.filter((each) => each['ASDU type'] === '50').length, 4);
    const heard = (address, value) => editor.output().includes(`'${address}': ${value}`);
    await until(() => heard(row(objects, 'meter/9/voltage').Address, 229.5) && heard(77, 1234567891), 60_000);
    assert.deepEqual(editor.problems, []);
  });
});
