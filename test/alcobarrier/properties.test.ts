import assert from 'node:assert/strict';
import http from 'node:http';
import fc from 'fast-check';
import { Module } from '../../lib/breathalysers/alcobarrier/module';
import { SimulatedAlcobarrier } from '../../lib/breathalysers/alcobarrier/simulator/device';
import { moduleListener } from '../../lib/breathalysers/alcobarrier/simulator/server';
import { fakeNode } from '../support/gate';
import { cleanUp, pause, runCleanUps, until } from '../support/scope';
import { listenOn, moduleRig, STEPS } from './rig';

const fate = fc.constantFrom('whole', 'whole', 'whole', 'whole', 'whole', 'lost', 'repeated', 'cut', 'reconnect');
const person = fc.record({
  code: fc.constantFrom(6, 6, 7, 8),
  /** How the answer to this person's startTest goes, and before which of the stream's five steps. */
  answer: fc.constantFrom('noCard', 'whole', 'whole', 'cut'),
  answerAt: fc.nat(5),
  fates: fc.array(fate, { minLength: 5, maxLength: 5 }),
});

/** Person n reads n hundredths, and has card n. */
async function checkpoint(people) {
  const rig = await moduleRig({ stopTest: { stopTest: 'Ok' } }, { timing: { lagMs: 60_000 } });
  for (const [n, { code, answer, answerAt, fates }] of people.entries()) {
    const result = { Code: code, Result: n / 100 };
    const started =
      answer !== 'noCard' &&
      (await rig.start(n).then(
        () => true,
        () => false,
      ));
    for (const [step, state] of [...STEPS, result, { Code: 4 }, undefined].entries()) {
      if (started && step === answerAt && answer === 'cut') rig.fake.starts.at(-1).destroy();
      if (started && step === answerAt && answer === 'whole') rig.finish(result);
      if (!state || fates[step] === 'lost') continue;
      if (fates[step] === 'cut')
        rig.fake.streams.at(-1).write(`data: ${JSON.stringify({ AnalyzerStat: state }).slice(0, -2)}`);
      if (fates[step] === 'cut' || fates[step] === 'reconnect') await rig.reconnect({ AnalyzerStat: state });
      else await rig.show(...(fates[step] === 'repeated' ? [state, state] : [state]));
    }
    if (started && answer === 'whole') await until(() => rig.fake.starts.at(-1).closed);
    await rig.act('identify').catch(() => undefined);
  }
  await runCleanUps();
  return rig.results;
}

const worker = fc.record({
  blow: fc.constantFrom('pass', 'fail'),
  hasCard: fc.constantFrom(true, true, false),
  mishap: fc.constantFrom('none', 'none', 'answerCut', 'answerStalls', 'allCut', 'redeploy'),
});

/** Worker n has card n, and steps up as soon as the tester is idle. The status stream runs `behindMs` late. */
async function shift(workers, behindMs) {
  const device = new SimulatedAlcobarrier({ stepMs: 30 });
  const serve = moduleListener(device);
  let latest;
  const server = http.createServer((request, response) => {
    const [write, end] = [response.write.bind(response), response.end.bind(response)];
    const { mishap } = latest ?? {};
    let pieces = 0;
    // Only the stream and the answer to startTest come in pieces, and the first is always in time.
    response.write = (text) => {
      if (pieces++ === 0) write(text);
      else if (request.url === '/stat') setTimeout(write, behindMs, text);
      else if (mishap === 'answerCut') response.destroy();
      else if (mishap !== 'answerStalls') write(text);
    };
    response.end = (text) => (pieces > 0 && mishap.startsWith('answer')) || end(text);
    serve(request, response);
  });
  const url = new URL(`http://127.0.0.1:${await listenOn(server)}`);
  const node = fakeNode();
  const deploy = () => {
    const deployed = new Module({ url }, { answerMs: 5000, probeMs: 60_000, lagMs: 40, retryMs: 2 });
    deployed.cardOwner.watch(node.watcher);
    return deployed;
  };
  let module = deploy();
  cleanUp(() => (module.close(), device.close()));
  for (const [card, each] of workers.entries()) {
    await until(() => device.status.AnalyzerStat.Code === 4);
    const { mishap } = (latest = each);
    device.blow(each.blow);
    const { startTest } = node.testActions(module.tests);
    if (!each.hasCard) device.obey({ cmdType: 'startTest' });
    else await startTest.run(undefined, { msg: { card }, signal: new AbortController().signal }).catch(() => undefined);
    if (mishap === 'allCut') server.closeAllConnections();
    if (mishap === 'redeploy') module = (module.close(), deploy());
  }
  await pause(behindMs + 200);
  await runCleanUps();
  return node.results.filter(({ card }) => card !== undefined);
}

describe('an Alcobarrier on a bad network', () => {
  it('gives no card another’s result when the stream runs behind, sockets drop and flows are deployed', async function () {
    this.timeout(120_000);
    let withCard = 0;
    const workers = fc.array(worker, { minLength: 3, maxLength: 4 });
    await fc.assert(
      fc.asyncProperty(workers, fc.constantFrom(0, 45, 70, 150), async (people, behindMs) => {
        for (const { card, payload } of await shift(people, behindMs)) {
          assert.equal(payload.outcome, people[card].blow, `card ${card}`);
          withCard++;
        }
      }),
      { seed: 13, numRuns: 20, endOnFailure: true },
    );
    assert.ok(withCard > 5, `only ${withCard} results had a card`);
  });

  it('sends no more passes than tests passed, and none with another’s card', async () => {
    let passes = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(person, { minLength: 1, maxLength: 3 }), async (people) => {
        const measured = (await checkpoint(people)).filter(({ payload }) => payload.value !== null);
        const tests = measured.map(({ payload }) => Math.round(payload.value * 100));
        assert.equal(new Set(tests).size, tests.length);
        for (const [index, { card, payload }] of measured.entries()) {
          const n = tests[index];
          assert.equal(payload.passed, people[n].code === 6);
          // Only a stream that stays open and yet drops a whole test's end, which TCP never does, could mislead.
          const misled =
            people[card]?.answer === 'cut' && people[card].fates[3] === 'lost' && people[card].fates[4] === 'lost';
          assert.ok(card === undefined || card === n || misled, `card ${card} on test ${n}`);
          if (payload.passed && card === n) passes++;
        }
      }),
      { seed: 443, numRuns: 50 },
    );
    assert.ok(passes > 5, `only ${passes} passes came through`);
  });
});
