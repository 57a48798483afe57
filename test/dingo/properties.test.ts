import assert from 'node:assert/strict';
import fc from 'fast-check';
import { FieldError } from '../../lib/base/errors';
import { Pulses } from '../../lib/operations/pulse';
import { settle } from '../support/wire';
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

const mishap = fc.oneof(
  { weight: 14, arbitrary: fc.constant('none') },
  fc.constantFrom('lost', 'damaged', 'late', 'reconnect', 'redeploy'),
);
const worker = fc.record({
  verdict: fc.constantFrom('OK', 'OK', 'HIGH'),
  /** Before which line the card is shown. Below 0 it is during the test before, whose blow has begun. */
  cardAt: fc.integer({ min: -5, max: 3 }),
  mishaps: fc.array(mishap, { minLength: 9, maxLength: 9 }),
});
const relayFates = fc.array(fc.constantFrom('ok', 'ok', 'busy', 'lostOnTheWay', 'answerLost'), { maxLength: 12 });

/** Worker n reads n thousandths and has card n. A pass with a card opens a gate, through a relay that often fails. */
async function shift(workers, fates, answersWhileTesting) {
  const answers = {};
  const rig = await dingoRig(answers, { testTimeout: 6000 });
  const gate = { isOpen: false, openings: 0 };
  const relay = {
    ...{ connection: {}, name: 'shift', deviceOf: () => '', check: () => undefined, emit: () => undefined },
    async write(_route, _point, on) {
      const fate = fates.shift() ?? 'ok';
      if (fate === 'ok' || fate === 'answerLost') Object.assign(gate, { isOpen: on, openings: gate.openings + on });
      if (fate !== 'ok') throw new FieldError(fate === 'busy' ? 'REJECTED' : 'TIMEOUT', 'It failed.');
    },
  };
  let pulses = new Pulses(relay);
  let judged = 0;
  // Nothing overtakes a late line.
  let freeAt = 0;
  const { send } = rig.wire;
  rig.wire.send = (data, afterMs = 1) => {
    freeAt = Math.max(freeAt, performance.now() + afterMs);
    send(data, freeAt - performance.now());
  };
  const script = workers.flatMap(({ verdict, mishaps }, n) =>
    ['$WAIT', '$WAIT', '$STANBY', '$STANBY', '$TRIGGER', '$BREATH', '', '', `$RESULT,0.00${n}-${verdict}`].map(
      (line, step) => ({ line, step, mishap: mishaps[step] }),
    ),
  );
  for (const [at, { line, step, mishap }] of script.entries()) {
    const isMute = step >= 4 && !answersWhileTesting;
    answers.$ST1 = isMute ? [] : `$ST1B-02S2.${[1, 1, 2, 2, 3, 4, 4, 4, 4][step]}F0V1E0R1A0P0`;
    answers.$ST2 = isMute ? [] : '$ST2N0045R0.000ML0.15N------';
    if (mishap === 'reconnect') rig.wire.lose();
    if (mishap === 'redeploy') {
      await Promise.all([rig.redeploy(), settle(rig.clock, pulses.close())]);
      pulses = new Pulses(relay);
    }
    const text = mishap === 'damaged' ? line.replace(/(?<=^...)./, '?') : line;
    if (line && mishap !== 'lost') rig.wire.send(Buffer.from(`${text}\r\n`), mishap === 'late' ? 1200 : 1);
    await rig.clock.tickAsync(300);
    for (const [card, { cardAt }] of workers.entries()) {
      if (card * 9 + cardAt === at) rig.begin('startTest', undefined, { card }).catch(() => undefined);
    }
    await rig.clock.tickAsync(700);
    for (; judged < rig.results.length; judged++) {
      const { card, payload } = rig.results[judged];
      if (card === undefined || !payload.passed) continue;
      pulses
        .action({}, undefined)
        .run({ point: 'gate', ms: 3000 }, {})
        .catch(() => undefined);
    }
  }
  await rig.clock.tickAsync(30_000);
  await runCleanUps();
  return { gate, results: rig.results.filter(({ card }) => card !== undefined) };
}

describe('a Dingo on a bad line', () => {
  it('gives no card another’s result when cards come early, and leaves the gate shut', async () => {
    let openings = 0;
    const workers = fc.array(worker, { minLength: 2, maxLength: 5 });
    await fc.assert(
      fc.asyncProperty(workers, relayFates, fc.boolean(), async (people, fates, answersWhileTesting) => {
        const { gate, results } = await shift(people, [...fates], answersWhileTesting);
        for (const { card, payload } of results) {
          assert.deepEqual([payload.value, payload.passed], [card / 1000, people[card].verdict === 'OK']);
        }
        assert.equal(gate.isOpen, false);
        openings += gate.openings;
      }),
      { seed: 13, numRuns: 600 },
    );
    assert.ok(openings > 40, `the gate opened only ${openings} times`);
  });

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
