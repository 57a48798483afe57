import assert from 'node:assert/strict';
import { bytes } from '../support/scope';
import { settle } from '../support/wire';
import { answerWith, asduOf, fixed, iecProfile, iecRig } from './rig';

const ON = { address: 1, type: 45, value: true };

describe('IEC 101 commands', () => {
  let rig;
  beforeEach(async () => (rig = await iecRig().ready()));

  it('selects, executes, and replies after the new state and the termination', async () => {
    const reply = await rig.act('command', { address: 2, type: 46, value: 'off', select: true, pulse: 'short' });
    assert.deepEqual(rig.sent(46), ['2e010601020085', '2e010601020005']);
    assert.deepEqual([reply.terminated, rig.data.at(-1).payload, rig.data.at(-1).asdu.cause], [true, { 2: 'off' }, 11]);
  });

  it('does not execute after a refused selection, and names the cause', async () => {
    answerWith(rig, 45, '2D 01 47 01 01 00 81');
    await assert.rejects(rig.act('command', { ...ON, select: true }), { code: 'REJECTED', message: /negative conf/ });
    assert.deepEqual(rig.sent(45), ['2d010601010081']);
    await assert.rejects(rig.act('command', { address: 77, type: 49, value: 1 }), /unknown information object address/);
  });

  it('fails on a negative termination that follows the confirmation', async () => {
    answerWith(rig, 45, '2D 01 07 01 01 00 01', '2D 01 4A 01 01 00 01');
    await assert.rejects(rig.act('command', ON), { code: 'REJECTED', message: /negative termination/ });
  });

  it('takes no answer to another command for its own', async () => {
    answerWith(rig, 45, '2D 01 07 01 01 00 81', '2D 01 07 01 01 00 00', '2D 01 07 01 02 00 01', '2D 01 0A 01 01 00 01');
    await assert.rejects(rig.act('command', ON), {
      code: 'TIMEOUT',
      message: /did not confirm.*may have been carried/,
    });
  });

  it('waits once for a set point’s termination that never comes, and then no more', async () => {
    answerWith(rig, 49, '31 01 07 01 0B 00 05 00 00');
    const durations = [];
    for (let count = 0; count < 2; count++) {
      const { now } = rig.clock;
      assert.equal((await rig.act('command', { address: 11, type: 49, value: 5 })).terminated, false);
      durations.push(Math.floor((rig.clock.now - now) / 1000));
    }
    assert.deepEqual(durations, [3, 0]);
  });

  it('still hears a set point’s negative termination that is queued behind its confirmation', async () => {
    const setPoint = { address: 11, type: 49, value: 5 };
    answerWith(rig, 49, '31 01 07 01 0B 00 05 00 00');
    await rig.act('command', setPoint);
    answerWith(rig, 49, '31 01 07 01 0B 00 05 00 00', '31 01 4A 01 0B 00 05 00 00');
    await assert.rejects(rig.act('command', setPoint), { code: 'REJECTED', message: /cause 10/ });
  });

  it('waits for a confirmation that is queued behind many events', async () => {
    for (let address = 100; address < 300; address++) rig.station.queueEvent({ address, raw: 1 });
    rig.tamper = (_request, answer) => void rig.wire.send(answer, 30);
    assert.equal((await rig.act('command', ON)).terminated, true);
  });

  it('ends a command at a NACK, and polls on', async () => {
    rig.tamper = (request, answer) => (asduOf(request) ? fixed(0x01) : answer);
    answerWith(rig, 45);
    await assert.rejects(rig.act('command', ON), { code: 'REJECTED', message: /NACK/ });
    assert.deepEqual((await rig.receive('01 01 03 01 09 00 01'))[0].payload, { 9: true });
    assert.deepEqual([rig.sent(45).length, rig.states], [1, ['online']]);
  });

  it('holds a command back while DFC is set, and ends it unsent if that lasts', async () => {
    rig.tamper = () => fixed(0x19);
    await rig.clock.tickAsync(1000);
    const { now } = rig.clock;
    await assert.rejects(rig.act('command', ON), { code: 'REJECTED', message: /DFC/ });
    assert.ok(rig.clock.now - now < 4000);
    assert.deepEqual(rig.sent(45), []);
    const waiting = rig.start('command', ON);
    await rig.clock.tickAsync(1000);
    rig.tamper = (_request, answer) => answer;
    await settle(rig.clock, waiting);
    assert.deepEqual([rig.sent(45).length, rig.states], [1, ['online']]);
  });

  it('carries out a command once when its acknowledgement is lost', async () => {
    let lost = 0;
    rig.tamper = (request, answer) => (asduOf(request) && lost++ === 0 ? undefined : answer);
    await rig.act('command', ON);
    assert.deepEqual([rig.sent(45).length, rig.station.controls.executed], [2, 1]);
  });

  it('never sends a command that failed, nor those that waited behind it', async () => {
    rig.intercept = () => null;
    const outcomes = await settle(rig.clock, Promise.allSettled([1, 2, 3].map(() => rig.start('command', ON))));
    assert.deepEqual(
      outcomes.map(({ reason }) => [reason.code, /may have been/.test(reason.message)]),
      [true, false, false].map((mayHave) => ['TIMEOUT', mayHave]),
    );
    rig.intercept = () => undefined;
    await rig.clock.tickAsync(10_000);
    assert.deepEqual([rig.states.at(-1), rig.station.controls.executed], ['online', 0]);
  });

  it('refuses at once past the queue limit, and ends what waits when it closes', async () => {
    const limited = await iecRig(undefined, { clock: rig.clock, line: { queueLimit: 2 } }).ready();
    const outcomes = Promise.allSettled([1, 2, 3, 4].map(() => limited.start('command', ON)));
    limited.master.close();
    assert.deepEqual(
      (await settle(rig.clock, outcomes)).map(({ reason }) => reason.code),
      ['CLOSED', 'CLOSED', 'CLOSED', 'QUEUE_FULL'],
    );
  });

  it('sends nothing for a bad input', async () => {
    for (const payload of [
      { ...ON, type: 1 },
      { ...ON, address: 65_536 },
      { ...ON, value: undefined },
      { ...ON, type: 46, value: 0 },
      { ...ON, type: 48, value: 1.5 },
      { ...ON, type: 49, value: 32_768 },
      { ...ON, type: 51, value: 1, select: true },
    ]) {
      await assert.rejects(rig.act('command', payload), { code: 'BAD_INPUT' }, JSON.stringify(payload));
    }
    assert.equal(rig.wire.sent.length, 0);
  });

  it('writes by name, scaled, after checking all values', async () => {
    const points = {
      limit: { address: 5, writeAddress: 105, type: 'scaled', scale: 0.1, writable: true, max: 90 },
      breaker: { address: 6, type: 'double', enum: { 1: 'open', 2: 'closed' }, writable: true, select: true },
    };
    const own = await iecRig(iecProfile({ points }), { clock: rig.clock }).ready();
    await assert.rejects(own.act('write', { breaker: 'closed', limit: 91 }), { code: 'BAD_INPUT' });
    assert.equal(own.wire.sent.length, 0);
    await own.act('write', { limit: -0.1, breaker: 'closed' });
    assert.deepEqual([...own.sent(49), ...own.sent(46)], ['310106016900ffff00', '2e010601060082', '2e010601060002']);
  });

  it('gives a single point its double command, and the reverse, by the states of the point’s own type', async () => {
    const [single, double] = [
      { type: 'single', command: 46 },
      { type: 'double', command: 45 },
    ];
    const points = {
      valve: { ...single, address: 1, writable: true, enum: { 0: 'shut', 1: 'open' } },
      breaker: { ...double, address: 2, writable: true, enum: { 0: 'moving', 1: 'open', 2: 'closed', 3: 'fault' } },
      pump: { ...single, address: 3, writable: true },
      fan: { ...double, address: 4, writable: true },
    };
    const own = await iecRig(iecProfile({ points }), { clock: rig.clock }).ready();
    await own.act('write', { valve: 'open' });
    assert.deepEqual(own.sent(46), ['2e010601010002']);
    await own.act('write', { valve: 'shut', breaker: 'open', pump: true, fan: true }, { verify: true });
    await own.act('write', { breaker: 'closed' }, { verify: true });
    for (const breaker of ['moving', 'fault'])
      await assert.rejects(own.act('write', { breaker }), { code: 'BAD_INPUT' });
    assert.deepEqual(own.sent(46).slice(1), ['2e010601010001', '2e010601030002']);
    assert.deepEqual(own.sent(45), ['2d010601020000', '2d010601040001', '2d010601020001']);
  });
});

describe('IEC 101 procedures', () => {
  it('interrogates after an end of initialisation, on a period and by group', async () => {
    const rig = await iecRig(undefined, { interrogationInterval: 60_000 }).ready();
    await rig.act('resetProcess');
    await rig.clock.tickAsync(1000);
    assert.deepEqual(rig.events, [
      { event: 'initialised', payload: { cause: 'remoteReset', parametersChanged: false } },
    ]);
    assert.equal(rig.sent(100).length, 1);
    await rig.clock.tickAsync(60_000);
    assert.deepEqual(await rig.act('interrogate', { group: 3 }), { group: 3, objects: 7, terminated: true });
    assert.deepEqual(rig.sent(100), ['64010601000014', '64010601000014', '64010601000017']);
  });

  it('says once that its own interrogation failed, and tries again', async () => {
    const rig = iecRig();
    answerWith(rig, 100);
    await rig.clock.tickAsync(30_000);
    assert.deepEqual(
      rig.events.map(({ event, payload }) => [event, payload.action, payload.code]),
      [['procedureFailed', 'interrogate', 'TIMEOUT']],
    );
    assert.deepEqual([rig.sent(100).length, rig.states], [3, ['online']]);
  });

  it('names a wrong common address', async () => {
    const rig = iecRig(undefined, { station: { commonAddress: 2 } });
    await rig.clock.tickAsync(900);
    assert.match(rig.events[0].payload.message, /unknown common address/);
  });

  it('reads, freezes and resets counters, the last only when confirmed', async () => {
    const rig = await iecRig().ready();
    await rig.act('interrogateCounters');
    assert.equal(rig.data.find(({ asdu }) => asdu.cause === 37).asdu.type, 15);
    await rig.act('interrogateCounters', { mode: 'freeze' });
    await assert.rejects(rig.act('interrogateCounters', { mode: 'freezeAndReset' }, {}), /msg.confirm/);
    await rig.act('interrogateCounters', { mode: 'freezeAndReset', group: 1 });
    assert.deepEqual(
      rig.sent(101).map((asdu) => asdu.slice(-2)),
      ['05', '45', '81'],
    );
  });

  it('reads single addresses, and marks one that the station refuses', async () => {
    const rig = await iecRig().ready();
    const { payload, quality } = await rig.read(['3', '77']);
    assert.deepEqual(
      [payload, quality],
      [
        { 3: 5, 77: null },
        { 3: 'good', 77: 'refused' },
      ],
    );
    await assert.rejects(rig.read(['77']), { code: 'REJECTED' });
  });

  it('reads by interrogation from a station that has no read command', async () => {
    const rig = await iecRig().ready();
    answerWith(rig, 102, '66 01 6C 01 03 00');
    assert.deepEqual((await rig.read(['3'])).payload, { 3: 5 });
  });

  it('sets the clock at link start and on a period, before it interrogates', async () => {
    const rig = iecRig(undefined, { clockSyncInterval: 60_000 });
    rig.station.clockOffsetMs = 5000;
    await rig.clock.tickAsync(61_000);
    assert.deepEqual(
      rig.wire.sent.flatMap(({ request }) => asduOf(request)?.[0] ?? []),
      [103, 100, 103],
    );
    assert.equal(rig.station.clockOffsetMs, 0);
  });

  it('sends the time at which the frame leaves, also in a repeat', async () => {
    const rig = await iecRig().ready();
    rig.station.clockOffsetMs = 5000;
    let lost = 0;
    rig.intercept = (request) => (asduOf(request) && lost++ === 0 ? null : undefined);
    const { time, previous } = await rig.act('syncClock');
    assert.deepEqual([rig.station.clockOffsetMs, previous - time], [0, 5000]);
  });

  it('loads half of the round trip as the delay', async () => {
    const rig = await iecRig().ready();
    rig.tamper = (_request, answer) => void rig.wire.send(answer, 80);
    assert.equal((await rig.act('syncClock', { measureDelay: true })).delayMs, 40);
    assert.equal(rig.sent(106)[1], '6a01030100002800');
  });

  it('broadcasts the time without waiting for an answer', async () => {
    const rig = await iecRig().ready();
    await rig.act('syncClock', { broadcast: true, time: '2018-05-31T04:50:46.009Z' });
    const frame = '68 0F 0F 68 44 FF 67 01 06 FF 00 00 B9 B3 32 04 9F 05 12 08 16';
    assert.deepEqual(rig.wire.sent[0].request, bytes(frame));
  });

  it('only broadcasts at the broadcast address', async () => {
    const rig = iecRig(undefined, { linkAddress: 255, clockSyncInterval: 1000, station: { linkAddress: 1 } });
    await rig.clock.tickAsync(2500);
    assert.deepEqual(rig.controls(), [0x44, 0x44, 0x44]);
    await assert.rejects(rig.act('command', ON), { code: 'BAD_INPUT' });
  });

  it('tests with the fixed pattern, and notices a wrong mirror', async () => {
    const rig = await iecRig().ready();
    await rig.act('test');
    assert.deepEqual(rig.sent(104), ['680106010000aa55']);
    answerWith(rig, 104, '68 01 07 01 00 00 AA 54');
    await assert.rejects(rig.act('test'), { code: 'BAD_FRAME' });
  });
});
