// Generated shifts at several gates of one real Node-RED, each gate a copy of a Checkpoint example.
import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { relayOf, scriptedAlcobarrier, scriptedDingo, turnstile } from './support/checkpoint-devices';
import { readExample } from './support/examples';
import { startNodeRed } from './support/node-red';
import { pause, until } from './support/scope';

const worker = fc.record({
  does: fc.constantFrom('pass', 'pass', 'pass', 'fail', 'dodge'),
  /** Somebody sober and without a card begins to blow just before the card is shown. */
  follows: fc.constantFrom(false, false, true),
  mishap: fc.constantFrom('none', 'none', 'begin', 'result', 'late', 'drop', 'redeploy'),
});
const shift = fc.record({
  workers: fc.array(worker, { minLength: 3, maxLength: 3 }),
  writes: fc.array(fc.constantFrom('ok', 'ok', 'busy', 'dropped', 'unconfirmed'), { minLength: 6, maxLength: 6 }),
});
const STRANGER = 0.09;

/** Worker n has card n, and reads n hundredths, or n tenths when drunk. */
const reading = (card, does) => card / (does === 'pass' ? 100 : 10);

async function buildGate(isDingo, id, plan) {
  const gate = turnstile([...plan.writes]);
  const tester = isDingo ? await scriptedDingo() : await scriptedAlcobarrier(gate);
  const tcp = ({ port }) => ({ transport: 'tcp', host: '127.0.0.1', port });
  const changes = {
    line: isDingo ? tcp(tester) : { simulated: false, url: `http://127.0.0.1:${tester.port}` },
    relayLine: isDingo && tcp(await relayOf(gate)),
    tester: { testTimeout: 3000 },
    card1: { wires: [[`${id}-start`]] },
  };
  const text = JSON.stringify(readExample(isDingo ? 'Checkpoint with a Dingo.json' : 'Checkpoint.json', 0))
    .replace(/fl-(dingo-)?checkpoint/g, id)
    .replace(/checkpoint(-dingo)?\.(log|state)/g, `${id}.$2`)
    .replace('new Map([', "new Map([['1', 'A'], ['2', 'B'], ['3', 'C'],")
    .replace(':3000}', ':300}');
  const flow = JSON.parse(text).map((node) => ({
    ...(node.id !== id && { z: id }),
    ...node,
    ...changes[node.id.split('-').at(-1)],
  }));
  return { isDingo, id, plan, gate, tester, flow };
}

async function work({ isDingo, id, plan, gate, tester }, { post, read, redeploy }) {
  const log = () =>
    read(`${id}.log`)
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
  const story = () =>
    JSON.stringify({ id, plan, log: log().map(({ card, outcome, value, reason }) => [card, outcome, value, reason]) });
  const must = (what, condition) => until(condition).catch(() => assert.fail(`${what}: ${story()}`));
  for (const [index, { does, follows, mishap }] of plan.workers.entries()) {
    const card = index + 1;
    const isLogged = () => log().some((line) => line.card === card && line.outcome !== 'gateFault');
    tester.spoil(mishap);
    tester.link.lateMs = mishap === 'late' ? 1700 : 0;
    if (follows) tester.offerTest();
    const stranger = follows && tester.isReady() && tester.blow(STRANGER, true);
    const v = JSON.stringify(isDingo ? card : { code: card });
    await post(`inject/${id}-card1`, { __user_inject_props__: [{ p: 'payload', v, vt: 'json' }] });
    await Promise.all([stranger, pause(300)]);
    if (mishap === 'drop') tester.drop();
    if (mishap === 'redeploy') await redeploy(id);
    await must(`card ${card} was never asked to blow`, () => isLogged() || tester.isReady());
    if (does !== 'dodge' && !isLogged()) await tester.blow(reading(card, does), does === 'pass');
    await must(`card ${card} left no trace`, isLogged);
  }
  await pause(1000);
  await must('the gate stayed open', () => !gate.isOpen);
  const results = log().filter(({ card, value }) => card !== null && typeof value === 'number');
  for (const { card, value } of results) assert.equal(value, reading(card, plan.workers[card - 1].does), story());
  assert.ok(gate.openings <= results.filter(({ passed }) => passed).length, story());
  return results.length;
}

describe('the Checkpoint examples in generated shifts', () => {
  it('give no card another’s result, log every card, and leave each gate shut', async function () {
    this.timeout(150_000);
    const plans = fc.sample(shift, { seed: 13, numRuns: 16, unbiased: true });
    const gates = await Promise.all(plans.map((plan, n) => buildGate(n % 2 === 0, `gate${n}`, plan)));
    const flows = () => gates.flatMap(({ flow }) => flow);
    const { url, userDir } = await startNodeRed(flows(), { env: { TZ: 'UTC' } });
    const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': 'flows' };
    const post = (path, body) => fetch(`${url}/${path}`, { method: 'POST', headers, body: JSON.stringify(body) });
    const read = (name) => (existsSync(join(userDir, name)) ? readFileSync(join(userDir, name), 'utf8') : '');
    let deploying: Promise<unknown> = Promise.resolve();
    const redeploy = (id) =>
      (deploying = deploying.then(async () => {
        // A changed variable of a tab restarts all its nodes, and no others.
        gates.find((gate) => gate.id === id).flow[0].env = [{ name: 'at', type: 'str', value: String(Date.now()) }];
        await post('flows', flows());
        await until(async () => (await post(`inject/${id}-minute`, {})).ok);
      }));
    await until(() => gates.every(({ id }) => read(`${id}.state`)), 60_000);
    const ends = await Promise.allSettled(gates.map((gate) => work(gate, { post, read, redeploy })));
    assert.deepEqual(
      ends.flatMap((end) => end.reason?.message ?? []),
      [],
    );
    const withCard = ends.reduce((sum, { value }) => sum + value, 0);
    assert.ok(withCard > 3, `only ${withCard} results had a card`);
  });
});
