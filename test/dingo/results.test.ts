import assert from 'node:assert/strict';
import { settle } from '../support/wire';
import { dingoRig } from './rig';

const PASS = '$RESULT,0.000-OK';
const NEXT_PERSON = ['$WAIT', '$STANBY', '$TRIGGER', '$BREATH', PASS];

describe('Dingo results', () => {
  it('passes only on OK, and takes the unit from page 2', async () => {
    const rig = await dingoRig({ $ST2: '$ST2N0045R0.000GL0.30N------' });
    await rig.say('$RESULT,0.050-OK', '$STANBY', '$RESULT,0.420-LOW', '$RESULT,1.250-HIGH', '$FLOW,ERR');
    assert.deepEqual(
      rig.results.map(({ payload }) => payload),
      [
        { passed: true, outcome: 'pass', value: 0.05, unit: null },
        { passed: false, outcome: 'fail', value: 0.42, unit: 'g/L' },
        { passed: false, outcome: 'fail', value: 1.25, unit: 'g/L' },
        { passed: false, outcome: 'incomplete', value: null, unit: null },
      ],
    );
  });

  it('takes the unit from $RECALL while the tester is off, and forgets it while offline', async () => {
    const rig = await dingoRig({ $RECALL: '$U/B,L/003,H/050,T/0045' });
    await rig.say('$END', PASS);
    await rig.clock.tickAsync(16_000);
    await rig.say(PASS);
    assert.deepEqual(
      rig.results.map(({ payload }) => payload.unit),
      ['g/dL', null],
    );
  });

  it('counts two equal lines as two tests, however the bytes are cut', async () => {
    const rig = await dingoRig();
    for (const byte of `${PASS}\r\n${PASS}\r\n`) await rig.write(byte, 2);
    assert.equal(rig.results.length, 2);
  });

  it('takes no damaged line for a result, and reports each', async () => {
    const rig = await dingoRig();
    const damaged = [
      '$RESULT,0.00-OK',
      '$RESULT,-OK',
      'RESULT,0.000-OK',
      `$STAN${PASS}`,
      `${PASS}AY`,
      `${PASS} `,
      '$RESULT,0.000-ok',
    ];
    await rig.say(...damaged, 'x'.repeat(100_000) + PASS);
    await rig.write(`${PASS}\n`);
    assert.deepEqual(rig.results, []);
    assert.deepEqual(
      rig.payloads('unknownLine').map(({ line }) => line),
      [...damaged, 'x'.repeat(256), PASS],
    );
  });

  it('pieces no result together across a reconnect or a pause', async () => {
    const rig = await dingoRig();
    await rig.write('$RESULT,0.');
    rig.wire.lose();
    await rig.clock.tickAsync(200);
    await rig.say('000-OK');
    await rig.write('$RESULT,0.', 2500);
    await rig.say('000-OK');
    assert.equal(rig.wire.opens, 2);
    assert.deepEqual(rig.results, []);
  });

  it('tells each change of state and each fault once', async () => {
    const rig = await dingoRig();
    await rig.say('$END', '$END', '$WAIT', '$BAT,LOW', '$WAIT', '$BAT,LOW', '$CALIBRATION', '$CALIBRATION');
    await rig.say('$SENSOR,ERR', '$TEMP,ERR', '$MODULE,ERR', '$SYSTEM,ERR', '$TIME,OUT', '$END');
    assert.deepEqual(
      rig.events.map(({ event, payload }) => payload?.state ?? payload?.fault ?? event),
      [
        'online',
        'off',
        'preparing',
        'batteryLow',
        'calibrationDue',
        'sensorError',
        'temperatureError',
        'moduleError',
        'systemError',
        'idleOff',
        'off',
      ],
    );
  });

  it('goes offline on silence and reopens its socket, but lets an analysis take its time', async () => {
    const rig = await dingoRig();
    await rig.write('$BREATH\r\n', 12_000);
    await rig.write('$WAIT\r\n', 4900);
    assert.deepEqual(rig.payloads('offline'), []);
    await rig.clock.tickAsync(500);
    assert.deepEqual(rig.payloads('offline'), [{ code: 'TIMEOUT' }]);
    assert.equal(rig.wire.opens, 2);
  });

  it('tells garbage from silence', async () => {
    const rig = await dingoRig();
    await rig.write('\xf8\x80\x00\xfe', 5100);
    assert.deepEqual(rig.payloads('offline'), [{ code: 'BAD_FRAME' }]);
  });
});

describe('whose Dingo test it is', () => {
  it('switches the tester on once, and gives the card to that result only', async () => {
    const rig = await dingoRig({ $START: ['$END', '$WAIT'] });
    await rig.say('$END');
    await rig.start(7);
    await rig.say(...NEXT_PERSON, ...NEXT_PERSON);
    assert.deepEqual(rig.cards(), [7, undefined]);
    assert.equal(rig.sent('$START'), 1);
  });

  it('refuses a second card, also while the first is still switching the tester on', async () => {
    const rig = await dingoRig({ $START: '$WAIT' });
    await rig.say('$END');
    const first = rig.begin('startTest', undefined, { card: 1 });
    await assert.rejects(rig.start(2), { code: 'REJECTED' });
    await settle(rig.clock, first);
    await assert.rejects(rig.start(3), { code: 'REJECTED' });
    await rig.say(...NEXT_PERSON);
    assert.deepEqual(rig.cards(), [1]);
  });

  it('refuses a card while somebody is blowing, heard or not', async () => {
    const rig = await dingoRig({ $START: ['$BREATH', PASS] });
    await assert.rejects(rig.start(1), { code: 'REJECTED' });
    await rig.say('$STANBY', '$TRIGGER');
    await assert.rejects(rig.start(2), { code: 'REJECTED' });
    await rig.say(PASS);
    assert.deepEqual(rig.cards(), [undefined, undefined]);
  });

  it('refuses a card when page 1 shows that a silent tester is analysing', async () => {
    const rig = await dingoRig({ $ST1: '$ST1B-01S2.4F1V0E1R1A0P1' });
    await assert.rejects(rig.start(1), { code: 'REJECTED', message: /under way/ });
    await rig.say(PASS);
    assert.deepEqual([rig.cards(), rig.sent('$START')], [[undefined], 0]);
  });

  it('gives a card no result that came before its $START', async () => {
    const rig = await dingoRig({ $ST1: PASS });
    await rig.start(7);
    await rig.say(...NEXT_PERSON);
    assert.deepEqual(rig.cards(), [undefined, 7]);
  });

  it('gives no card to the result of a tester that says nothing else', async () => {
    const rig = await dingoRig({ $START: PASS });
    await assert.rejects(rig.start(7), { code: 'REJECTED' });
    await rig.say(PASS);
    assert.deepEqual(rig.cards(), [undefined, undefined]);
  });

  it('gives a card no pass without a $TRIGGER, though the tester was off, but does give it a failure', async () => {
    const rig = await dingoRig({ $START: '$WAIT' });
    for (const result of [PASS, '$RESULT,0.420-HIGH']) {
      await rig.say('$END');
      await rig.start(7);
      await rig.say('$STANBY', '$BREATH', result);
    }
    assert.deepEqual([rig.cards(), rig.payloads('testAbandoned')], [[undefined, 7], [{ reason: 'resultMissed' }]]);
  });

  describe('when its lines run 2.5 s late', () => {
    const PAGE_2 = '$ST2N0045R0.000GL0.30N------';
    const late = (rig, afterMs, ...lines) => rig.wire.send(Buffer.from(`${lines.join('\r\n')}\r\n`), afterMs);

    it('gives a card no pass that began while the last result seemed to be on display', async () => {
      const rig = await dingoRig();
      await rig.say(PAGE_2, PASS);
      await rig.start(7);
      late(rig, 2400, ...NEXT_PERSON);
      await rig.clock.tickAsync(2500);
      assert.deepEqual(rig.cards(), [undefined, undefined]);
    });

    it('remembers across a deploy that the tester answers pages, though it ignores them in a test', async () => {
      const rig = await dingoRig();
      await rig.say(PAGE_2);
      await rig.redeploy();
      late(rig, 2000, '$STANBY', '$TRIGGER');
      await rig.start(7);
      await rig.say('$BREATH', PASS);
      assert.deepEqual(rig.cards(), [undefined]);
    });

    it('does not take the answer to an earlier request for its own', async () => {
      const rig = await dingoRig();
      await rig.say(PAGE_2, '$STANBY');
      late(rig, 100, PAGE_2);
      await rig.start(7);
      await rig.say('$TRIGGER', '$BREATH', PASS);
      assert.deepEqual(rig.cards(), [undefined]);
    });

    it('gives a card no pass whose $TRIGGER is ahead of the first page after a deploy', async () => {
      const rig = await dingoRig();
      late(rig, 2000, '$STANBY', '$TRIGGER');
      await rig.start(7);
      await rig.say('$ST1B-01S2.3F1V0E1R1A0P1', '$BREATH', PASS);
      assert.deepEqual(rig.cards(), [undefined]);
    });
  });

  it('keeps the card although an earlier request for page 2 was lost', async () => {
    const answers = { $ST2: [] };
    const rig = await dingoRig(answers);
    await rig.say('$ST2N0045R0.000GL0.30N------', '$STANBY');
    answers.$ST2 = ['$ST2N0045R0.000GL0.30N------'];
    await rig.start(7);
    await rig.say('$STANBY', '$TRIGGER', '$BREATH', PASS);
    assert.deepEqual(rig.cards(), [7]);
  });

  it('keeps the card when state lines are lost just before the blow', async () => {
    const rig = await dingoRig();
    await rig.say('$STANBY');
    await rig.start(7);
    await rig.clock.tickAsync(4000);
    await rig.say('$TRIGGER', '$BREATH', PASS);
    assert.deepEqual(rig.cards(), [7]);
  });

  for (const [when, late] of [
    ['page 1 takes 700 ms', '$ST1B-01S2.3F1V0E1R1A0P1'],
    ['it ignores commands', ''],
  ]) {
    it(`gives a card no pass that was under way before a deploy, when ${when}`, async () => {
      const rig = await dingoRig();
      if (late) rig.wire.send(Buffer.from(`${late}\r\n`), 700);
      rig.wire.send(Buffer.from(`${PASS}\r\n`), 2500);
      await assert.rejects(rig.start(7), { code: 'REJECTED' });
      await rig.clock.tickAsync(2500);
      assert.deepEqual(rig.cards(), [undefined]);
    });
  }

  for (const before of ['$STANBY', '$WAIT']) {
    it(`gives a card no pass whose $TRIGGER was damaged, after ${before}`, async () => {
      const rig = await dingoRig();
      await rig.say(before, '$TRIG?ER');
      await rig.start(7);
      await rig.say('$BREATH', PASS);
      assert.deepEqual([rig.cards(), rig.payloads('testAbandoned')], [[undefined], [{ reason: 'resultMissed' }]]);
    });
  }

  it('keeps the card through an analysis that outlasts testTimeout and ignores a read', async () => {
    const rig = await dingoRig({}, { testTimeout: 1000 });
    await rig.say('$STANBY');
    await rig.start(7);
    await rig.say('$TRIGGER', '$BREATH');
    assert.equal((await rig.act('read')).state, 'analysing');
    await rig.say(PASS);
    assert.deepEqual([rig.cards(), rig.wire.opens], [[7], 1]);
  });

  it('names the card of somebody who does not blow', async () => {
    const rig = await dingoRig({}, { testTimeout: 1000 });
    await rig.say('$STANBY');
    await rig.start(7);
    await rig.clock.tickAsync(1100);
    assert.deepEqual(rig.events.at(-1), { card: 7, event: 'testAbandoned', payload: { reason: 'timeout' } });
  });

  it('ends and refuses tests, and passes nobody, while page 2 reports a sensor fault', async () => {
    const answers = { $START: '$STANBY', $ST2: '$ST2N0045R0.000GL0.30---PS--' };
    const rig = await dingoRig(answers);
    await rig.say('$END');
    await rig.start(7);
    await rig.say('$STANBY');
    assert.deepEqual(rig.payloads('testAbandoned'), [{ reason: 'fault' }]);
    assert.deepEqual(rig.payloads('fault'), [{ fault: 'sensorError' }, { fault: 'pressureError' }]);
    await rig.say('$TRIGGER', PASS, '$STANBY');
    assert.equal(rig.results[0].payload.outcome, 'incomplete');
    for (const ms of [2000, 4000]) rig.wire.send(Buffer.from('$STANBY\r\n'), ms);
    await rig.clock.tickAsync(4600);
    await assert.rejects(rig.start(8), { code: 'REJECTED', message: /sensorError and pressureError/ });
    answers.$ST2 = '$ST2N0045R0.000GL0.30-------';
    await rig.start(9);
  });

  for (const [step, state, message] of [
    ['5.4', 'menu', /settings menu/],
    ['7', 'error', /error 3/],
  ]) {
    it(`does not take the state ${state} for a cable fault`, async () => {
      const rig = await dingoRig({ $ST1: `$ST1B-02S${step}F1V0E1R1A0P1` });
      await rig.write('$END\r\n', 60_000);
      await assert.rejects(rig.start(7), { code: 'REJECTED', message });
      assert.deepEqual([rig.payloads('offline'), rig.payloads('state').at(-1)], [[], { state }]);
      assert.deepEqual(rig.payloads('fault'), state === 'error' ? [{ fault: 'error3' }] : []);
    });
  }

  it('goes offline when only the board answers', async () => {
    const rig = await dingoRig({ $ST1: '$ST1B-02S2.2F1V0E1R1A0P1' });
    await rig.write('$STANBY\r\n', 6000);
    assert.deepEqual(rig.payloads('offline'), [{ code: 'TIMEOUT' }]);
  });

  it('tells of idleOff once, whichever of its two lines is first', async () => {
    const rig = await dingoRig();
    await rig.say('$STANBY', '$END', '$TIME,OUT', '$TIME,OUT', '$END', '$STANBY', '$TIME,OUT', '$END');
    assert.equal(rig.payloads('idleOff').length, 2);
  });

  const endings = {
    'it is stopped': ['stopped', (rig) => rig.act('stopTest')],
    'it times out': [
      'timeout',
      async (rig) => {
        for (let i = 0; i < 11; i++) await rig.write('$STANBY\r\n', 1000);
      },
    ],
    'the tester goes off': ['switchedOff', (rig) => rig.say('$END')],
    'the socket is lost': ['connectionLost', (rig) => (rig.wire.lose(), rig.clock.tickAsync(200))],
    'its result is lost': ['resultMissed', (rig) => rig.say('$TRIGGER', '$BREATH')],
    'its result is damaged': ['resultMissed', (rig) => rig.say('$RESULT,0.4')],
    'all its lines are lost': ['resultMissed', (rig) => rig.clock.tickAsync(4000)],
  };
  for (const [when, [reason, end]] of Object.entries(endings)) {
    it(`keeps the card from the next person when ${when}`, async () => {
      const rig = await dingoRig({ $RESET: '$END' }, { testTimeout: 10_000 });
      await rig.say('$STANBY');
      await rig.start(7);
      await end(rig);
      await rig.say(...NEXT_PERSON);
      assert.deepEqual(rig.cards(), [undefined]);
      assert.deepEqual(rig.payloads('testAbandoned'), [{ reason }]);
    });
  }

  it('switches on again for a card that came just before the tester went off by itself', async () => {
    const rig = await dingoRig({ $START: '$WAIT' });
    await rig.say(PASS);
    await rig.start(7);
    await rig.say('$END', '$STANBY', '$TRIGGER', '$BREATH', PASS);
    assert.deepEqual(rig.cards(), [undefined, 7]);
    assert.equal(rig.sent('$START'), 1);
  });

  it('says that remote control is off when the tester stays off, and keeps no card', async () => {
    const rig = await dingoRig();
    await rig.say('$END');
    for (const ms of [2000, 4000]) rig.wire.send(Buffer.from('$END\r\n'), ms);
    await assert.rejects(rig.start(7), { code: 'REJECTED', message: /remote control/ });
    await rig.say(...NEXT_PERSON);
    assert.deepEqual(rig.cards(), [undefined]);
    assert.equal(rig.sent('$START'), 1);
  });

  it('keeps other people’s results from output 1 when asked to', async () => {
    const rig = await dingoRig({}, { ownTestsOnly: true });
    await rig.say(...NEXT_PERSON, '$WAIT');
    await rig.start(7);
    await rig.say(...NEXT_PERSON);
    assert.deepEqual(rig.cards(), [7]);
    assert.equal(rig.payloads('otherResult').length, 1);
  });
});
