import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import http from 'node:http';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { SimulatedAlcobarrier } from '../lib/breathalysers/alcobarrier/simulator/device';
import { moduleListener } from '../lib/breathalysers/alcobarrier/simulator/server';
import { DingoSimulator } from '../lib/breathalysers/dingo/simulator';
import { listenOn } from './alcobarrier/rig';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { stop } from './support/programs';
import { cleanUp, until } from './support/scope';
import { listen } from './support/wire';

const FORMULA = '=1+1, "Пётр"';

/** Runs an example with some properties replaced, by the end of each node's id. */
async function runExample(file, changes, userDir = undefined) {
  const flow = readExample(file, 0).map((node) => ({
    ...node,
    ...changes[node.id.split('-').at(-1)],
    ...(node.func && { func: node.func.replace('"Driver, shift B"', JSON.stringify(FORMULA)) }),
  }));
  const red = await startNodeRed(flow, { userDir, linked: userDir === undefined });
  const read = (name) => (existsSync(join(red.userDir, name)) ? readFileSync(join(red.userDir, name), 'utf8') : '');
  const log = () =>
    read('checkpoint.log')
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const post = (path, options = {}) => fetch(`${red.url}/${path}`, { method: 'POST', ...options });
  return {
    ...red,
    read,
    log,
    press: (name) => post(`inject/${flow[0].id}-${name}`),
    redeploy: () => post('flows', { body: JSON.stringify(flow), headers: { 'Content-Type': 'application/json' } }),
    lines: (count) => until(() => log().length >= count),
    summary: () => log().map(({ card, outcome, reason }) => [card, outcome, reason].join(' ').trim()),
  };
}

describe('the Checkpoint examples', function () {
  this.timeout(150_000);

  it('log every outcome of an Alcobarrier, recover what was missed, and leave the turnstile shut', async () => {
    const device = new SimulatedAlcobarrier({ stepMs: 50 });
    cleanUp(() => device.close());
    const obey = device.obey.bind(device);
    let [refusals, openings] = [0, 0];
    device.obey = (command) => (command.OUT1 === 'Off' && refusals-- > 0 ? { OUT1: 'Busy' } : obey(command));
    device.listeners.add(({ OUT1 }) => OUT1 === 'On' && openings++);
    const server = http.createServer(moduleListener(device));
    const changes = {
      line: { simulated: false, url: `http://127.0.0.1:${await listenOn(server)}` },
      tester: { testTimeout: 2000 },
      wait: { timeout: '0.5' },
    };
    const isIdle = () => device.status.AnalyzerStat.Code === 4;
    const isShut = () => device.status.OUT1 === 'Off';
    const show = (card, blow) => until(isIdle).then(() => device.direct({ card, blow }));
    let red = await runExample('Checkpoint.json', changes);
    await until(() => red.read('checkpoint.state'));

    await show(1042, 'pass');
    await until(() => openings === 1);
    refusals = 2;
    server.closeAllConnections();
    await until(isShut);
    await show(2077, 'fail');
    await red.lines(2);
    await show(9999, 'pass');
    await show(1042, 'none');
    await red.lines(4);
    await show(2077, 'pass');
    await until(() => openings === 2);
    await red.redeploy();
    assert.ok(isShut());

    // Node-RED is away during a test, and comes back to an open turnstile.
    await stop(red.child);
    device.blow('fail');
    obey({ cmdType: 'startTest' });
    await until(isIdle);
    device.status.OUT1 = 'On';
    red = await runExample('Checkpoint.json', changes, red.userDir);
    await until(() => isShut() && red.summary().includes('fail recovered'));
    assert.deepEqual(
      red.summary().filter((line) => !line.includes('gateFault')),
      ['1042 pass', '2077 fail', '9999 notAdmitted', '1042 noBlow', '2077 pass', 'fail recovered'],
    );
    assert.equal(openings, 2);

    await red.press('today');
    const report = await until(() =>
      red.read(readdirSync(red.userDir).find((name) => name.endsWith('.csv')) ?? 'none'),
    );
    const rows = parse(report, { bom: true, columns: true });
    const { name, value } = rows.find(({ card, outcome }) => card === '2077' && outcome === 'fail');
    assert.deepEqual([report[0], rows.length, name, value], ['\ufeff', red.log().length, `'${FORMULA}`, '0.42']);
  });

  it('give no card a Dingo’s damaged test, count a lost one, and shut a relay whose socket drops', async () => {
    let spoil = (line) => line;
    const testerPort = await listen((socket) => socket.on('data', (chunk) => tester.receive(chunk)));
    const said = [];
    const send = (line) => {
      said.push(line.toString());
      for (const socket of testerPort.sockets) socket.write(spoil(line.toString()));
    };
    const tester = new DingoSimulator(send, { stepMs: 150, offAfterRemoteTest: false });
    cleanUp(() => tester.close());
    const relay = { isOn: false, openings: 0, drops: 0 };
    const relayPort = await listen((socket) =>
      socket.on('data', (request) => {
        if (request[7] === 1) return socket.write(Buffer.of(...request.subarray(0, 5), 4, 1, 1, 1, Number(relay.isOn)));
        if (request[10] === 0 && relay.drops-- > 0) return socket.destroy();
        relay.isOn = request[10] === 0xff;
        relay.openings += Number(relay.isOn);
        socket.write(request);
      }),
    );
    const at = ({ port }) => ({ transport: 'tcp', host: '127.0.0.1', port });
    const red = await runExample('Checkpoint with a Dingo.json', { line: at(testerPort), relayLine: at(relayPort) });
    await until(() => red.read('checkpoint-dingo.state'));

    await red.press('card1');
    await until(() => relay.isOn);
    relay.drops = 2;
    await until(() => !relay.isOn);

    // The node takes a card once it has been sent page 2.
    const nextLine = (start) => {
      const from = said.length;
      return until(() => said.slice(from).some((line) => line.startsWith(start)));
    };
    await Promise.all([nextLine('$ST2'), red.press('card2')]);
    await nextLine('$STANBY');
    spoil = (line) => line.replace('TRIGGER', 'TRIG?ER');
    tester.blow('pass');
    await red.lines(3);

    spoil = (line) => (line.includes('RESULT') ? '' : line);
    await nextLine('$STANBY');
    tester.blow('fail');
    await nextLine('$RESULT');
    await nextLine('$STANBY');
    await red.press('minute');
    await red.lines(4);

    await Promise.all([nextLine('$ST2'), red.press('card1')]);
    await red.redeploy();
    await red.lines(5);
    assert.equal(red.log()[4].reason, 'redeployed');
    assert.deepEqual(
      red.log().map(({ card, outcome, count }) => [card, outcome, count].join(' ').trim()),
      ['1042 pass', '2077 abandoned', 'pass', 'missed 1', '1042 abandoned'],
    );
    assert.deepEqual([relay.openings, relay.isOn], [1, false]);
  });
});
