import assert from 'node:assert/strict';
import fc from 'fast-check';
import { runCleanUps } from '../support/scope';
import { dingoRig } from './rig';

const fate = fc.oneof(
  { weight: 10, arbitrary: fc.constant({}) },
  fc.record({ lost: fc.constant(true) }),
  fc.record({ repeated: fc.constant(true) }),
  fc.record({ cutAt: fc.nat(17), keep: fc.constantFrom('head', 'tail', 'both'), reconnect: fc.boolean() }),
);
const person = fc.record({
  verdict: fc.constantFrom('OK', 'OK', 'LOW', 'HIGH'),
  hasCard: fc.boolean(),
  fates: fc.array(fate, { minLength: 8, maxLength: 8 }),
});

/** Person n reads n thousandths, and has card n. */
async function checkpoint(people) {
  const rig = await dingoRig();
  for (const [n, { verdict, hasCard, fates }] of people.entries()) {
    const result = `$RESULT,0.00${n}-${verdict}`;
    const lines = ['$WAIT', '$WAIT', '$STANBY', '$STANBY', '$TRIGGER', '$BREATH', result, '$WAIT'];
    for (const [step, line] of lines.entries()) {
      if (step === 3 && hasCard) rig.begin('startTest', undefined, { card: n }).catch(() => undefined);
      const { lost, repeated, cutAt, keep, reconnect } = fates[step];
      const text = `${line}\r\n`.repeat(repeated && line !== result ? 2 : 1);
      await rig.write(lost || keep === 'tail' ? '' : text.slice(0, cutAt), 10);
      if (reconnect) rig.wire.lose();
      await rig.clock.tickAsync(300);
      await rig.write(keep && keep !== 'head' ? text.slice(cutAt) : '', 700);
    }
  }
  await runCleanUps();
  return rig.results.map(({ card, payload }) => ({ card, n: payload.value * 1000, passed: payload.passed }));
}

describe('a Dingo on a bad line', () => {
  it('sends no more passes than tests passed, and none with another’s card', async () => {
    let passes = 0;
    await fc.assert(
      fc.asyncProperty(fc.array(person, { minLength: 1, maxLength: 5 }), async (people) => {
        const results = await checkpoint(people);
        assert.equal(new Set(results.map(({ n }) => n)).size, results.length);
        for (const { card, n, passed } of results) {
          assert.equal(passed, people[n].verdict === 'OK');
          assert.ok(card === undefined || card === n, `card ${card} on test ${n}`);
          if (passed && card === n) passes++;
        }
      }),
      { seed: 4800, numRuns: 150 },
    );
    assert.ok(passes > 20, `only ${passes} passes came through`);
  });
});
