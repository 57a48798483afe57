import assert from 'node:assert/strict';
import { Results } from '../../lib/breathalysers/alcobarrier/results';
import { readAnalyser } from '../../lib/breathalysers/alcobarrier/status';
import { USUAL_TIMING } from '../../lib/breathalysers/alcobarrier/timing';
import { CardOwner } from '../../lib/breathalysers/card-owner';
import { fakeNode } from '../support/gate';
import { until } from '../support/scope';
import { fakeClock } from '../support/wire';
import { moduleRig, PASS, stat, STEPS } from './rig';

const IDLE = { Code: 4 };
const WHOLE_TEST = [...STEPS, PASS, IDLE];
const outcomes = (rig) => rig.results.map(({ payload }) => payload.outcome);

/** A test that has been asked for, on a fake clock. Nothing of its answer has come yet. */
function testOfCard7() {
  const clock = fakeClock();
  const node = fakeNode();
  const cardOwner = new CardOwner();
  const results = new Results(cardOwner, USUAL_TIMING.lagMs, { restartStream: () => undefined });
  const claim = { watcher: node.watcher, carried: { card: 7 }, timeoutMs: 60_000 };
  cardOwner.watch(node.watcher);
  cardOwner.reserve(claim, () => undefined);
  results.streamShows(readAnalyser(IDLE), false);
  const attempt = results.begin(claim, () => undefined);
  return {
    ...node,
    wait: (ms) => clock.tickAsync(ms),
    stream: (...states) => states.forEach((state) => results.streamShows(readAnalyser(state), true)),
    async answer(steps, result) {
      results.accept(attempt);
      for (const step of steps) {
        results.answerShows(attempt, readAnalyser(step));
        await clock.tickAsync(150);
      }
      results.answered(attempt, readAnalyser(result).result);
    },
  };
}

describe('Alcobarrier results', () => {
  it('gives one result for each test, also from numbers as text, and leaks no earlier value', async () => {
    const rig = await moduleRig();
    await rig.show(...STEPS, PASS, PASS, IDLE, ...STEPS, { Code: '7', Result: '0,42', UnitRU: 'мг/л' }, IDLE);
    await rig.show(...STEPS, { Code: 6 }, IDLE, STEPS[0], { Code: 8, Result: 0 }, { Code: 9 }, STEPS[0], { Code: 9 });
    assert.deepEqual(
      rig.results.map(({ payload }) => payload),
      [
        { passed: true, outcome: 'pass', value: 0.05, unit: 'mg/L' },
        { passed: false, outcome: 'fail', value: 0.42, unit: 'mg/L' },
        { passed: true, outcome: 'pass', value: null, unit: null },
        { passed: false, outcome: 'incomplete', value: null, unit: null },
        { passed: false, outcome: 'incomplete', value: null, unit: null },
      ],
    );
  });

  it('takes no result from the display at a connection, or from another port’s test', async () => {
    const rig = await moduleRig({}, { initial: { AnalyzerStat: PASS } });
    await rig.push({ IN1: 'On' }, { AnalyzerStat: PASS });
    await rig.show(IDLE, ...STEPS);
    await rig.reconnect({ AnalyzerStat: PASS });
    await rig.show(IDLE, { Code: 10 }, PASS);
    assert.deepEqual(rig.results, []);
    assert.deepEqual(rig.payloads('offline'), []);
  });

  it('counts a test once when the stream shows it first', async () => {
    const rig = await moduleRig();
    await rig.start(7);
    await rig.show(...WHOLE_TEST);
    rig.finish(PASS);
    await until(() => rig.results.length > 0);
    await rig.show(...WHOLE_TEST);
    assert.deepEqual(rig.cards(), [7, undefined]);
  });

  it('counts a test once when the answer is first, even if the stream shows it after the next card', async () => {
    const rig = await moduleRig();
    await rig.start(7);
    await rig.show(...STEPS);
    rig.finish({ AnalyzerStat: PASS });
    await until(() => rig.results.length > 0);
    await rig.start(8);
    await rig.show(PASS, IDLE, ...STEPS);
    rig.finish({ Code: 7, Result: 0.3 });
    await until(() => rig.results.length > 1);
    await rig.show({ Code: 7, Result: 0.3 });
    assert.deepEqual(
      [rig.cards(), outcomes(rig)],
      [
        [7, 8],
        ['pass', 'fail'],
      ],
    );
  });

  it('starts a new stream when the old one never shows a result that the answer had', async () => {
    const rig = await moduleRig({}, { timing: { lagMs: 20 } });
    await rig.start(7);
    rig.finish(PASS);
    await until(() => rig.fake.streams.length === 2);
    await rig.show(...WHOLE_TEST);
    assert.deepEqual(rig.cards(), [7, undefined]);
  });

  for (const [when, fail] of [
    ['is cut', (answer) => answer.destroy()],
    ['stalls', () => undefined],
  ]) {
    it(`goes by an unbroken stream when the answer ${when}`, async () => {
      const rig = await moduleRig({ getStat: stat(4) }, { timing: { lagMs: 20 } });
      await rig.start(7);
      fail(rig.fake.starts[0]);
      await rig.show(...WHOLE_TEST);
      await until(() => rig.results.length > 0);
      await rig.show(...WHOLE_TEST);
      assert.deepEqual(rig.cards(), [7, undefined]);
    });
  }

  it('gives a card no pass that a stalled stream brings late, and still follows its own test', async () => {
    const rig = await moduleRig();
    await rig.start(7);
    await rig.show(...WHOLE_TEST, ...STEPS, { Code: 7, Result: 0.3 });
    rig.finish({ Code: 7, Result: 0.3 });
    await until(() => rig.results.length > 1);
    assert.deepEqual(
      [rig.cards(), outcomes(rig)],
      [
        [undefined, 7],
        ['pass', 'fail'],
      ],
    );
  });

  for (const [what, answers] of [
    ['is still testing', { getStat: stat(5, { AdCode: 1 }) }],
    ['has logged a failed test', { getStat: stat(4), getLog: { Records: [{ Code: 4 }, { Code: 5 }, { Code: 9 }] } }],
  ]) {
    for (const isLive of [true, false]) {
      it(`gives a card no pass from a stream that is behind a module that ${what}; its answer is ${isLive ? 'live' : 'cut'}`, async () => {
        const rig = await moduleRig(answers, { timing: { lagMs: 200 } });
        await rig.start(7);
        if (!isLive) rig.fake.starts[0].destroy();
        await rig.show(...WHOLE_TEST);
        await until(() => rig.results.length > 0);
        if (isLive) rig.finish({ Code: 7, Result: 0.3 });
        await until(() => rig.results.length > 1 || rig.payloads('testAbandoned').length > 0);
        assert.deepEqual(
          [rig.cards(), outcomes(rig)],
          isLive
            ? [
                [undefined, 7],
                ['pass', 'fail'],
              ]
            : [[undefined], ['pass']],
        );
      });
    }
  }

  it('keeps the card of a blow that began in time, and does not stop its analysis', async () => {
    const startTest = (_command, response) => {
      response.write(`{"startTest":"Ok","Result":[${STEPS.map((step) => JSON.stringify(step))}`);
      rig.fake.starts.push(response);
    };
    const rig = await moduleRig({ startTest }, { config: { testTimeout: 1000 } });
    await rig.start(7);
    await until(() => rig.module.cardOwner.phase === 'overtime');
    rig.finish(PASS);
    await until(() => rig.results.length > 0);
    assert.deepEqual([rig.cards(), rig.fake.requests.length], [[7], 1]);
  });

  it('fills in the fields that a change leaves out because they are as they were', async () => {
    const whole = { WiegandIN: { WiegandLSB: 2, WiegandMSB: 1 }, ...stat(5, { AdCode: 0 }) };
    const rig = await moduleRig({ getStat: () => whole });
    await rig.push({ WiegandIN: { WiegandLSB: 1, WiegandMSB: 1 } }, { WiegandIN: { WiegandLSB: 2 } }, stat(5));
    whole.WiegandIN = { WiegandLSB: 3 };
    await rig.push({ WiegandIN: { WiegandLSB: 3 } });
    assert.deepEqual(
      rig.payloads('card').map(({ code }) => code),
      [2 ** 32 + 1, 2 ** 32 + 2, 3],
    );
    assert.equal(rig.payloads('state').at(-1).detail, 'awaitingBlow');
    await rig.show(PASS, IDLE, ...STEPS, { Code: 7, Result: 0.3, DescrRU: 'Выше порога' });
    assert.equal(rig.results.at(-1).payload.unit, 'mg/L');
    assert.deepEqual(rig.payloads('state').at(-1).description, { en: null, ru: 'Выше порога' });
  });

  it('sends no pass again that a stalled answer brings late', async () => {
    const rig = await moduleRig({}, { timing: { lagMs: 400 } });
    await rig.start(7);
    await rig.show(...WHOLE_TEST, STEPS[0]);
    await until(() => rig.results.length > 0);
    rig.finish(PASS);
    await until(() => rig.payloads('testAbandoned').length > 0);
    assert.deepEqual(rig.cards(), [undefined]);
  });

  it('goes by the answer when the stream breaks, and keeps no card when both do', async () => {
    const rig = await moduleRig();
    await rig.start(7);
    await rig.reconnect({ AnalyzerStat: PASS });
    rig.finish(PASS);
    await until(() => rig.results.length > 0);
    await rig.reconnect(stat(4));
    await rig.start(8);
    rig.fake.starts[1].destroy();
    await rig.reconnect(stat(5, { AdCode: 0 }));
    await until(() => rig.payloads('testAbandoned').length > 0);
    await rig.show(...WHOLE_TEST);
    assert.deepEqual(rig.cards(), [7, undefined]);
  });

  it('takes no old result from the head of the answer', async () => {
    const Result = [PASS, ...STEPS, { Code: 9 }, IDLE];
    const rig = await moduleRig({ startTest: { startTest: 'Ok', Result } });
    await rig.start(7);
    await until(() => rig.results.length > 0);
    assert.deepEqual([rig.cards(), outcomes(rig)], [[7], ['incomplete']]);
  });

  it('takes no old result from an answer that holds nothing else', async () => {
    const startTest = { startTest: 'Ok', Result: [PASS] };
    const rig = await moduleRig({ startTest }, { initial: { AnalyzerStat: PASS } });
    await rig.start(7);
    await rig.show(...STEPS, { Code: 7, Result: 0.3 });
    await until(() => rig.results.length > 0);
    assert.deepEqual([rig.cards(), outcomes(rig)], [[7], ['fail']]);
  });

  it('keeps the card for an answer that comes in one piece, 1.5 s after the stream’s result', async () => {
    const test = testOfCard7();
    test.stream(...WHOLE_TEST);
    await test.wait(1500);
    await test.answer([], PASS);
    assert.deepEqual(test.cards(), [7]);
  });

  const FAILED_TEST = [...STEPS, { Code: 7, Result: 0.3 }, IDLE];
  for (const [when, behind, lateMs, expected] of [
    ['behind the stream', [], 0, [7]],
    ['after the next test has begun', [STEPS[0]], 0, [7]],
    ['after the stream’s copy has gone out', [], 5000, [undefined]],
    ['after the next test has begun and the stream’s copy has gone out', [STEPS[0]], 5000, [undefined]],
    ['after the next person’s result has gone out too', FAILED_TEST, 5000, [undefined]],
  ]) {
    it(`sends a pass once when its answer trickles in ${when}`, async () => {
      const test = testOfCard7();
      test.stream(...WHOLE_TEST, ...behind);
      await test.wait(lateMs);
      await test.answer(STEPS, PASS);
      await test.wait(10_000);
      const passes = test.results.filter(({ payload }) => payload.passed).map(({ card }) => card);
      assert.deepEqual(passes, expected);
      assert.deepEqual(test.payloads('testAbandoned'), expected[0] ? [] : [{ reason: 'resultMissed' }]);
    });
  }

  for (const [earlier, lateMs, expected] of [
    ['is still held', 0, [7, undefined]],
    ['has gone out', 5000, [undefined, 7]],
  ]) {
    it(`sends two equal passes that the stream shows, one with the card, if the earlier ${earlier}`, async () => {
      const test = testOfCard7();
      test.stream(...WHOLE_TEST, STEPS[0]);
      await test.wait(lateMs);
      await test.answer(STEPS, PASS);
      await test.wait(1000);
      test.stream(...WHOLE_TEST);
      await test.wait(10_000);
      assert.deepEqual([test.cards(), test.payloads('testAbandoned')], [expected, []]);
    });
  }

  it('sends the result of a test that the module would not stop, without its card', async () => {
    const rig = await moduleRig({ stopTest: { stopTest: 'Busy', ...stat(5, { AdCode: 3 }) } });
    await rig.start(7);
    await assert.rejects(rig.act('stopTest'), { code: 'REJECTED', message: /analysing/ });
    rig.finish(PASS);
    await until(() => rig.results.length > 0);
    await rig.show(...WHOLE_TEST);
    assert.deepEqual(rig.cards(), [undefined]);
  });

  it('refuses a card during a test, and gives it to nobody’s result', async () => {
    const rig = await moduleRig({ startTest: { startTest: 'Busy', ...stat(3, { AdCode: 1 }) } });
    await assert.rejects(rig.start(1), { code: 'REJECTED', message: /Busy.*cleaningIntake/ });
    await rig.show(...STEPS);
    await assert.rejects(rig.start(2), { code: 'REJECTED' });
    await rig.show(PASS);
    assert.deepEqual([rig.cards(), rig.fake.requests.length], [[undefined], 1]);
  });

  it('gives a card no result that came before the module took its test', async () => {
    let answer;
    const rig = await moduleRig({ startTest: (_command, response) => void (answer = response) });
    const started = rig.start(7);
    await until(() => answer);
    await rig.show(...WHOLE_TEST);
    answer.end('{"startTest":"Ok"}');
    await started;
    await until(() => rig.results.length > 0);
    assert.deepEqual(rig.cards(), [undefined]);
  });

  for (const reason of ['stopped', 'timeout']) {
    it(`stops the test and keeps the card from the next person: ${reason}`, async () => {
      const stopTest = () => (rig.finish({ Code: 9 }), { stopTest: 'Ok' });
      const rig = await moduleRig({ stopTest }, { config: { testTimeout: reason === 'timeout' ? 500 : '' } });
      await rig.start(7);
      await assert.rejects(rig.start(8), { code: 'REJECTED' });
      if (reason === 'stopped') await rig.act('stopTest');
      await until(() => rig.results.length > 0);
      await rig.show(STEPS[0], { Code: 9 }, IDLE, ...WHOLE_TEST);
      assert.deepEqual(
        [rig.cards(), outcomes(rig)],
        [
          [undefined, undefined],
          ['incomplete', 'pass'],
        ],
      );
      assert.deepEqual(rig.payloads('testAbandoned'), [{ reason }]);
    });
  }
});

describe('the Alcobarrier’s status stream', () => {
  it('tells of states, inputs, tampers and 64-bit cards', async () => {
    const card = { WiegandIN: { WiegandLSB: 1042 } };
    const rig = await moduleRig(
      {},
      { initial: { ...stat(0, { AdCode: 7 }), IN1: 'Off', CoverTamp: 'Alert', ...card } },
    );
    await rig.push(stat(5), { AnalyzerStat: { AdCode: 1 } }, { IN1: 'On' }, { IN1: 'On', CoverTamp: 'Norm' });
    await rig.push({ WiegandIN: { WiegandLSB: 4294967295, WiegandMSB: '4294967295' } }, card, card, {
      ...stat(5),
      ...card,
    });
    assert.deepEqual(
      rig.payloads('state').map(({ state, detail }) => [state, detail]),
      [
        ['fault', 'temperatureLow'],
        ['testing', null],
        ['testing', 'blowing'],
      ],
    );
    assert.deepEqual(rig.payloads('input'), [{ name: 'input1', on: true }]);
    assert.deepEqual(
      rig.payloads('tamper').map(({ alert }) => alert),
      [true, false],
    );
    assert.deepEqual(
      rig.payloads('card').map(({ code }) => code),
      ['18446744073709551615', 1042, 1042],
    );
  });

  it('tells of the same card again when it comes with the change that it caused', async () => {
    const rig = await moduleRig();
    const shown = { WiegandIN: { WiegandLSB: 1042 }, ...stat(5, { AdCode: 0 }) };
    await rig.push(shown, stat(4), shown);
    assert.deepEqual(rig.payloads('card'), [{ code: 1042 }, { code: 1042 }]);
  });

  it('goes offline when a quiet module does not answer, and comes back', async () => {
    const rig = await moduleRig({ getStat: () => undefined }, { timing: { probeMs: 10, answerMs: 300 } });
    await until(() => rig.payloads('offline').length > 0 && rig.events.at(-1).event === 'online');
    assert.deepEqual(rig.payloads('offline')[0], { code: 'TIMEOUT' });
  });

  it('replaces a stream that has fallen behind the module', async () => {
    const rig = await moduleRig({ getStat: stat(1) }, { timing: { probeMs: 10, lagMs: 10 } });
    rig.fake.initial = stat(1);
    await until(() => rig.payloads('state').at(-1).state === 'setup');
    assert.deepEqual(rig.payloads('offline'), []);
  });

  const padded = `data: ${JSON.stringify({ AnalyzerStat: PASS, padding: 'я'.repeat(600_000) })}\n\n`;
  const unusable = {
    'of over 1 MB': padded,
    'without end': `data: ${'x'.repeat(2 << 20)}`,
    'that is cut': 'data: {"Ana\n\n',
  };
  for (const [what, text] of Object.entries(unusable)) {
    it(`refuses an event ${what}, and starts afresh`, async () => {
      const rig = await moduleRig();
      rig.fake.streams[0].write(text);
      await until(() => rig.fake.streams.length === 2);
      assert.deepEqual([rig.payloads('offline'), rig.results], [[{ code: 'BAD_FRAME' }], []]);
    });
  }
});
