import { TCP } from '../../lib/line/streams/tcp';
import { Channel } from '../../lib/line/channel';
import assert from 'node:assert/strict';
import { Poller } from '../../lib/line/poller';
import { timingOf } from '../../lib/line/options';
import { fakeClock, scriptedLine, settle } from '../support/wire';

/** A protocol of text: "a1" asks station a, which answers "A1". */
function setUp({ answers = (_text) => true, latencyMs = 10, ...options } = {}) {
  const clock = fakeClock();
  const wire = scriptedLine(
    (request, send) => {
      if (answers(String(request))) send(Buffer.from(String(request).toUpperCase()), latencyMs);
    },
    { capabilities: { ...TCP, holdsConnection: false }, ...options },
  );
  const channel = new Channel(wire.line);
  const station = (text) => wire.line.device({ key: text[0], label: text[0] });
  const exchange = (text, more = {}) => ({
    request: Buffer.from(text),
    repeatable: 'retries' in more,
    changesDevice: !('retries' in more),
    timeoutMs: 100,
    answerBytes: text.length,
    recognise(received) {
      const start = received.indexOf(text.toUpperCase());
      return start < 0 ? undefined : { kind: 'answer', start, end: start + text.length, value: text };
    },
    ...more,
  });
  const ask = (text, priority = 'request', more = {}) =>
    channel.session(station(text), priority).exchange(exchange(text, more));
  const poll = (text, intervalMs, onAnswer = () => undefined) =>
    new Poller(wire.line, station(text), intervalMs, () =>
      ask(text, 'poll', { retries: 1 }).then(onAnswer, () => undefined),
    );
  const order = () => wire.sent.map(({ request }) => String(request));
  const timesOf = (text) => wire.sent.filter(({ request }) => String(request) === text).map(({ at }) => at);
  return { clock, wire, channel, station, exchange, ask, poll, order, timesOf };
}

const gaps = (times) => times.slice(1).map((time, index) => time - times[index]);

describe('the scheduler', () => {
  it('sends requests before polls', async () => {
    const { clock, ask, order } = setUp();
    await settle(clock, Promise.all([ask('a1', 'poll'), ask('b1', 'poll'), ask('c1'), ask('c2')]));
    assert.deepEqual(order(), ['c1', 'c2', 'a1', 'b1']);
  });

  it('lets a poll through a flood of requests', async () => {
    const { clock, ask, order } = setUp();
    await settle(clock, Promise.all([ask('a', 'poll'), ...Array.from({ length: 50 }, (_, n) => ask(`b${n}`))]));
    assert.equal(order().indexOf('a'), 8);
  });

  it('keeps 3.5 characters of silence, and no more than a timer adds', async () => {
    const timing = timingOf({ baudRate: 1200, dataBits: 8, parity: 'even', stopBits: 1 });
    const { clock, ask, wire } = setUp({ timing });
    await settle(clock, Promise.all([ask('a'), ask('b')]));
    // 3.5 × 11 bits at 1200 baud is 32.08 ms.
    assert.equal(wire.sent[1].at - wire.sent[0].at, 10 + 33);
    assert.equal(timingOf({ baudRate: 115200, dataBits: 8, parity: 'none', stopBits: 1 }).silenceMs, 1.75);
  });

  it('does not count wire time against the timeout', async () => {
    const timing = timingOf({ baudRate: 300, dataBits: 8, parity: 'none', stopBits: 1 });
    const { clock, ask } = setUp({ timing, latencyMs: 290 });
    assert.equal(await settle(clock, ask('abc')), 'abc');
  });

  it('gives the line to others while a device rests', async () => {
    const { clock, ask, order, timesOf } = setUp();
    await settle(clock, Promise.all([ask('a1', 'request', { restMs: 100 }), ask('a2'), ask('b1'), ask('b2')]));
    assert.deepEqual(order(), ['a1', 'b1', 'b2', 'a2']);
    assert.equal(timesOf('a2')[0] - timesOf('a1')[0], 110);
  });

  it('keeps other requests to a device out of a procedure, but not those to other devices', async () => {
    const { clock, channel, station, exchange, ask, order } = setUp();
    const procedure = channel.exclusive(station('a'), 'request', async (session) => {
      await session.exchange(exchange('a1'));
      await session.exchange(exchange('a2'));
    });
    await settle(clock, Promise.all([procedure, ask('a9'), ask('b1')]));
    assert.deepEqual(order(), ['a1', 'b1', 'a2', 'a9']);
  });

  it('refuses a request past the queue limit at once, and never a poll', async () => {
    const { clock, ask } = setUp({ queueLimit: 2 });
    const admitted = [ask('a1'), ask('a2'), ask('a3', 'poll')];
    await assert.rejects(ask('a4'), { code: 'QUEUE_FULL' });
    assert.deepEqual(await settle(clock, Promise.all(admitted)), ['a1', 'a2', 'a3']);
  });

  it('ends a closed node’s requests, never sends them, and serves the others', async () => {
    const { clock, wire, channel, station, exchange, ask, order } = setUp();
    await settle(clock, ask('a0'));
    const own = Promise.allSettled([ask('a1'), ask('a2')]);
    const other = new Channel(wire.line).session(station('b'), 'request').exchange(exchange('b1'));
    channel.close();
    assert.deepEqual(
      (await own).map(({ reason }) => reason.code),
      ['CLOSED', 'CLOSED'],
    );
    assert.equal(await settle(clock, other), 'b1');
    assert.deepEqual(order(), ['a0', 'a1', 'b1']);
  });

  it('stays open for a procedure’s recovery when it is closed', async () => {
    const { clock, wire, channel, station, exchange, order } = setUp();
    const procedure = channel.exclusive(station('a'), 'request', async (session) => {
      try {
        for (const step of ['a-stop', 'a-write', 'a-commit']) await session.exchange(exchange(step));
      } finally {
        session.recover();
        await session.exchange(exchange('a-start'));
      }
    });
    const failed = assert.rejects(procedure, { code: 'CLOSED' });
    await clock.tickAsync(15);
    await settle(clock, Promise.all([wire.line.close(), failed]));
    assert.deepEqual(order(), ['a-stop', 'a-write', 'a-start']);
  });

  it('probes a dead device ever more rarely, up to 30 s, while the others keep their rate', async () => {
    const { clock, poll, timesOf } = setUp({ answers: (text) => text !== 'd' });
    const pollers = ['a', 'b', 'd'].map((text) => poll(text, 100));
    await clock.tickAsync(150_000);
    pollers.forEach((poller) => poller.stop());
    const probes = gaps(timesOf('d')).slice(2);
    assert.deepEqual(probes.map((ms) => Math.round(ms / 1000)).slice(0, 7), [1, 2, 4, 8, 16, 30, 30]);
    assert.ok(timesOf('a').length > 1485, `${timesOf('a').length} of 1500 polls`);
  });

  it('does not let requests to a dead device take the line from the others', async () => {
    const { clock, ask, poll, timesOf } = setUp({ answers: (text) => text !== 'd' });
    const poller = poll('a', 20);
    const codes = new Set();
    for (let count = 0; count < 600; count++) {
      ask('d').catch((error) => codes.add(error.code));
      for (let step = 0; step < 10; step++) await clock.tickAsync(5).then(() => new Promise(setImmediate));
    }
    poller.stop();
    assert.deepEqual([...codes], ['TIMEOUT']);
    assert.ok(timesOf('a').length > 1300, `${timesOf('a').length} of 1500 polls`);
  });

  it('backs off from a device that ignores one request of each poll', async () => {
    const { clock, wire, station, ask, poll, timesOf } = setUp({ answers: (text) => text !== 'b2' });
    const halfSilent = () =>
      ask('b1', 'poll')
        .then(() => ask('b2', 'poll', { retries: 1 }))
        .catch((error) => error);
    const pollers = [poll('a', 100), new Poller(wire.line, station('b'), 100, halfSilent)];
    await clock.tickAsync(100_000);
    pollers.forEach((poller) => poller.stop());
    assert.ok(timesOf('a').length > 950, `${timesOf('a').length} of 1000 polls`);
  });

  it('keeps one timer for all polls that are due together', async () => {
    const { clock, poll, timesOf } = setUp({ latencyMs: 1 });
    const pollers = [...'abcdefgh'].map((text) => poll(text, 1000));
    await clock.tickAsync(1500);
    assert.equal(clock.countTimers(), 1);
    await pollers[0].pause();
    await clock.tickAsync(1000);
    assert.deepEqual([timesOf('a').length, timesOf('h').length], [2, 3]);
    pollers.forEach((poller) => poller.stop());
    assert.equal(clock.countTimers(), 0);
  });

  it('counts the interval from a poll that had to wait for the connection', async () => {
    const { clock, wire, poll, timesOf } = setUp({ connectDelayMs: 900 });
    poll('a', 1000);
    await clock.tickAsync(3500);
    wire.refusal = 'refused';
    wire.lose();
    await clock.tickAsync(3000);
    wire.refusal = undefined;
    await clock.tickAsync(6000);
    assert.ok(timesOf('a').length >= 7);
    assert.ok(Math.min(...gaps(timesOf('a'))) >= 990, `${gaps(timesOf('a'))}`);
  });

  it('does not poll twice at once after a stall of the event loop', async () => {
    const { clock, poll, timesOf } = setUp();
    poll('a', 1000);
    await clock.tickAsync(1500);
    clock.jump(4000);
    await clock.tickAsync(2500);
    assert.deepEqual(gaps(timesOf('a')).slice(2), [990, 990]);
  });

  it('polls back to back when the line is too slow, without piling up', async () => {
    const { clock, poll, timesOf, wire } = setUp({ latencyMs: 50 });
    const poller = poll('a', 10);
    for (let turn = 0; turn < 20; turn++) await clock.tickAsync(50).then(() => new Promise(setImmediate));
    poller.stop();
    assert.ok(gaps(timesOf('a')).every((gap) => gap >= 50 && gap <= 100));
    assert.equal(wire.line.waiting, 0);
  });
});

describe('reconnecting', () => {
  it('refuses at once while the port is absent, and is back within 5 s of its return', async () => {
    const { clock, wire, ask, poll } = setUp();
    wire.refusal = 'no such port';
    let answers = 0;
    const poller = poll('a', 60_000, () => answers++);
    await clock.tickAsync(100_000);
    await assert.rejects(ask('a1'), { code: 'OFFLINE', message: 'no such port' });
    wire.refusal = undefined;
    await clock.tickAsync(5000);
    poller.stop();
    assert.equal(answers, 1);
  });

  it('sends a read again when the link closes under it, but never a write', async () => {
    const { clock, wire, ask, order } = setUp();
    await settle(clock, ask('a0'));
    const read = ask('a-read', 'request', { retries: 0 });
    wire.lose();
    assert.equal(await settle(clock, read), 'a-read');
    const write = ask('a-write');
    wire.lose();
    await assert.rejects(write, { code: 'OFFLINE', message: /may have been carried out/ });
    await clock.tickAsync(5000);
    assert.deepEqual(order(), ['a0', 'a-read', 'a-read', 'a-write']);
  });

  it('replaces a silently dead socket within 5 s', async () => {
    let deadSocket = 0;
    const { clock, wire, ask, station } = setUp({ answers: () => wire.opens !== deadSocket, capabilities: TCP });
    let answers = 0;
    const once = () =>
      ask('a', 'poll', { retries: 1, timeoutMs: 1000 }).then(
        () => void answers++,
        () => undefined,
      );
    const poller = new Poller(wire.line, station('a'), 1000, once);
    await clock.tickAsync(2500);
    [deadSocket, answers] = [wire.opens, 0];
    await clock.tickAsync(5000);
    poller.stop();
    assert.ok(answers > 0);
  });

  it('finds a lone device within 5 s of the end of a long outage', async () => {
    let alive = false;
    const { clock, poll } = setUp({ answers: () => alive });
    let answers = 0;
    const poller = poll('a', 100, () => answers++);
    await clock.tickAsync(200_000);
    alive = true;
    await clock.tickAsync(5000);
    poller.stop();
    assert.ok(answers > 0);
  });
});
