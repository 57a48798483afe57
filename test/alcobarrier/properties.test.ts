import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runCleanUps, until } from '../support/scope';
import { moduleRig, STEPS } from './rig';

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

describe('an Alcobarrier on a bad network', () => {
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
