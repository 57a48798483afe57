// The demo's dashboard in a real Chromium. With FIELDLINE_PICTURES set to a folder, it leaves screenshots there.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { onFreePorts, takenPorts } from '../scripts/demo-ports.mjs';
import { closeBrowser, newPage } from './editor/browser';
import { DASHBOARD, readDemo } from './support/demo';
import { redeploy, startNodeRed } from './support/node-red';
import { pause, until } from './support/scope';
import { edited } from './support/tap';
import { listen } from './support/wire';

const MARKUP = '<img>';

describe('the demo', function () {
  this.timeout(240_000);
  after(closeBrowser);

  it('moves its servers and their clients off ports that another program has', async () => {
    const [iec, modbus] = [await listen((socket) => socket.destroy()), await listen((socket) => socket.destroy())];
    const text = JSON.stringify(await readDemo({ 'gateway-iec104Port': iec.port, 'gateway-modbusPort': modbus.port }));
    assert.deepEqual(await takenPorts(text), [iec.port, modbus.port]);

    const told = [];
    const moved = await onFreePorts(text, (line) => told.push(line));
    const portOf = (name) => JSON.parse(moved).find(({ id }) => id === `gateway-${name}`).port;
    const dialled = [portOf('scadaLine'), portOf('plcLine')];
    assert.deepEqual(dialled, [portOf('iec104Port'), portOf('modbusPort')]);
    assert.equal(new Set([...dialled, iec.port, modbus.port]).size, 4);
    assert.equal(told[0], `Port ${iec.port} is taken, so the demo uses ${dialled[0]} in its place.`);
  });

  it('shows what its devices do, and no value once they are stopped', async () => {
    const stranger = await listen((socket) => socket.resume());
    const demo = await readDemo({ 'gateway-modbusPort': stranger.port });
    // What passes by itself in the demo lasts here, so that a slow machine can't miss it.
    const lasting = { payload: '{"duration": 600000}' };
    const flow = edited(demo, {
      'boiler-leak': lasting,
      'gateway-trip': lasting,
      'gate-result': { func: demo.find(({ id }) => id === 'gate-result').func.replace('ms: 3000', 'ms: 600000') },
      'metering-meters': { unitId: `1=Bakery, 2=${MARKUP}, 3=Workshop` },
    });
    assert.deepEqual([...new Set(flow.flatMap(({ host }) => host || []))], ['127.0.0.1']);
    const red = await startNodeRed(flow, { modules: [DASHBOARD] });
    const page = await newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(`${red.url}/dashboard/plant`);

    const panel = (title) => page.locator('.nrdb-ui-group', { hasText: title }).locator('.panel');
    const press = (name) => page.getByRole('button', { name, exact: true }).dispatchEvent('click');
    const shows = (title, pattern) => panel(title).filter({ hasText: pattern }).waitFor();
    const picture = async (name) => {
      const folder = process.env.FIELDLINE_PICTURES;
      if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
    };
    const showsOnly = async (...expected) => {
      const values = async () =>
        (await page.locator('.panel b').allTextContents()).filter((text) => text !== 'no data');
      await until(() => pause(200).then(async () => String(await values()) === String(expected)), 750).catch(() => 0);
      assert.deepEqual(await values(), expected);
    };

    await shows('Checkpoint', /ready/);
    await Promise.all(['Pump on', 'Open', 'Leak', 'Load off'].map(press));
    const workers = page.getByRole('button', { name: /worker/i });
    await workers.evaluateAll(([sober, drunk]) => [drunk, sober].forEach((button) => button.click()));
    await shows('Checkpoint', /Sober worker failed: somebody else/);
    await shows('Gas alarms', /CH: first threshold, second threshold\s*Sounder\s*sounding/);
    await press('Silence');
    await shows('Gas alarms', /second threshold\s*Sounder\s*silenced/);
    await shows('Checkpoint', /Turnstile\s*closed\s*Last card\s*2077\s*Its result\s*over the limit/);
    await shows('Boiler house', /Pump\s*running/);
    await shows('Temperatures', /4 of 4 working/);
    await shows('Substation', /Feeder breaker\s*open/);
    await shows('Gateway', /Modbus\s*no data.*2\d\d\.\d V.*at rest\s*Load\s*shed\s*Modbus port\s*can’t be opened/s);
    await press('Frequency drop');
    await shows('Gateway', /48\.50 Hz\s*UAChR 12\s*tripped/);
    await press('Load on');
    await shows('Gateway', /Load\s*shed.*Load on failed/s);
    await until(async () => {
      await press('Sober worker');
      await pause(500);
      return (await panel('Checkpoint').textContent()).includes('1042');
    }, 500);
    await shows('Checkpoint', /Turnstile\s*open\s*Last card\s*1042\s*Its result\s*passed/);
    await shows('Sub-metering', /Bakery\s*2\.\d\d kW/);
    await shows('Sub-metering', MARKUP);
    assert.equal(await page.locator('.panel img').count(), 0);
    await page.locator('.panel .bar i').first().waitFor();
    await picture('running');

    const dead = await listen((socket) => socket.destroy());
    const unplugged = flow.map((node) => {
      if (node.simulated) return { ...node, simulated: false, url: `http://127.0.0.1:${dead.port}` };
      return node.transport === 'simulated' ? { ...node, transport: 'tcp', host: '127.0.0.1', port: dead.port } : node;
    });
    await redeploy(red.url, unplugged, 'nodes');
    await showsOnly('can’t be opened', '1042', 'passed, 0 mg/L');
    await Promise.all(['Pump off', 'Close', 'Silence', 'Load off'].map(press));
    await shows('Boiler house', /Pump\s*no data\s*Pump off failed: ./);
    await shows('Substation', /Close failed: ./);
    await shows('Gas alarms', /Silence failed: ./);
    await shows('Gateway', /Load off failed: ./);
    await picture('stopped');

    await redeploy(red.url, flow, 'nodes');
    await shows('Boiler house', /Pump\s*(running|stopped)/);
    red.child.kill('SIGKILL');
    await shows('Boiler house', /No word from Node-RED/);
    await showsOnly();
  });
});
