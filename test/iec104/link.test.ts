import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TimeLimit } from '../../lib/base/time-limit';
import { bytes } from '../support/scope';
import { fakeClock, settle } from '../support/wire';
import { event, eventsIn, iFrame, rig104, sFrame, STARTDT, STARTED, STOPDT, TESTED, TESTFR, withCause } from './rig';

const ON = { address: 1, type: 45, value: true };
const INTERROGATION = bytes('64 01 06 00 01 00 00 00 00 14');
const upTo = (count) => [...Array(count).keys()];
const isCommand = (frame) => frame[6] === 45;

describe('the IEC 104 link', function () {
  this.timeout(60_000);

  it('starts data transfer, and then interrogates', async () => {
    const rig = await rig104();
    assert.deepEqual([rig.frames(), rig.states], [[STARTDT, iFrame(0, 0, INTERROGATION)], ['online']]);
  });

  for (const config of [{ w: 4 }, { w: 140, ackWindow: 4 }]) {
    it(`acknowledges after w frames, and the rest after t2, with ${JSON.stringify(config)}`, async () => {
      const rig = await rig104({ ...config, t2: 3000 });
      for (const count of upTo(7)) rig.give(event(count));
      await rig.clock.tickAsync(2900);
      assert.deepEqual(rig.frames().slice(2), [sFrame(4), sFrame(8)]);
      await rig.clock.tickAsync(200);
      assert.deepEqual(rig.frames().slice(4), [sFrame(9)]);
    });
  }

  it('acknowledges an event only after it has been passed on', async () => {
    const rig = await rig104({ w: 1 });
    const passedOn = [];
    rig.intercept = () => passedOn.push(rig.data.length);
    for (const count of upTo(3)) rig.give(event(count));
    await rig.clock.tickAsync(10);
    assert.deepEqual(passedOn, [1, 2, 3]);
  });

  it('answers a test, and tests after t3 of silence, however the wall clock jumps', async () => {
    const rig = await rig104({ t2: 100 });
    await rig.clock.tickAsync(1000);
    rig.wire.send(TESTFR);
    rig.clock.setSystemTime(0);
    await rig.clock.tickAsync(19_900);
    assert.deepEqual(rig.frames().slice(3), [TESTED]);
    await rig.clock.tickAsync(200);
    assert.deepEqual([rig.frames().slice(4), rig.closings], [[TESTFR], []]);
  });

  it('sends no more than k frames that are not acknowledged', async () => {
    const rig = await rig104({ k: 2 });
    rig.intercept = () => true;
    const sending = Promise.all(upTo(3).map(() => rig.master.link.send({ build: () => INTERROGATION })));
    await rig.clock.tickAsync(1000);
    assert.equal(rig.frames().length, 4);
    rig.wire.send(sFrame(2));
    await settle(rig.clock, sending);
    assert.deepEqual(rig.frames().slice(4), [iFrame(3, 2, INTERROGATION)]);
  });

  it('counts across the wrap of both sequence numbers, with no event lost or doubled', async () => {
    const rig = await rig104();
    rig.intercept = () => true;
    for (let count = 0; count < 40_000; count += 10) {
      for (let each = 0; each < 10; each++) await rig.master.link.send({ build: () => INTERROGATION });
      rig.received += 10;
      rig.wire.send(Buffer.concat(upTo(10).map((each) => iFrame(rig.sent++, rig.received, event(count + each)))));
      rig.clock.tick(1);
    }
    assert.deepEqual([eventsIn(rig.data), rig.closings], [upTo(40_000), []]);
    assert.deepEqual(
      rig.frames().findLast((frame) => frame.length > 6),
      iFrame(40_000 - 32_768, 39_992 - 32_768, INTERROGATION),
    );
  });

  for (const [what, frame, reason] of [
    ['skips a number', iFrame(3, 1, event(0)), /number 3 where 2 was due/],
    ['repeats a number', iFrame(1, 1, event(0)), /number 1 where 2 was due/],
    ['acknowledges what was not sent', sFrame(2), /not among those sent/],
    ['is no frame', Buffer.from('HTTP/1.1 400'), /no IEC 104 frame/],
    ['is too long', bytes('68 FE 00 00'), /impossible length 254/],
    ['has two functions', bytes('68 04 47 00 00 00'), /no known format/],
  ]) {
    it(`closes at a frame that ${what}, says so, and interrogates afresh`, async () => {
      const rig = await rig104();
      rig.wire.send(frame);
      await rig.clock.tickAsync(1000);
      assert.match(rig.closings.join(), reason);
      assert.deepEqual([rig.data, rig.states], [[], ['online', 'offline', 'online']]);
      assert.deepEqual(rig.frames().slice(-2), [STARTDT, iFrame(0, 0, INTERROGATION)]);
    });
  }

  it('closes after t1 without each kind of confirmation', async () => {
    const rig = await rig104({ t1: 4000, t3: 5000 });
    rig.intercept = () => true;
    await rig.clock.tickAsync(8900);
    assert.deepEqual(rig.closings, []);
    await rig.clock.tickAsync(1000);
    rig.intercept = (frame) => !frame.equals(STARTDT);
    await rig.clock.tickAsync(8000);
    assert.deepEqual(
      rig.closings.map((message) => /did not (.*) within t1/.exec(message)[1]),
      ['confirm TESTFR', 'confirm STARTDT', 'acknowledge a frame'],
    );
  });

  it('stays open at an unknown type, and acknowledges it', async () => {
    const rig = await rig104({ w: 3 });
    rig.give(bytes('C8 01 03 00 01 00 01 00 00 55'));
    await rig.clock.tickAsync(10);
    assert.deepEqual([rig.events[0].event, rig.frames().at(-1), rig.closings], ['unknownType', sFrame(3), []]);
  });

  it('acknowledges what it passed on when it stops, and nothing that comes later', async () => {
    const rig = await rig104();
    rig.give(event(0));
    await rig.clock.tickAsync(10);
    rig.give(event(1));
    await settle(rig.clock, rig.master.close());
    assert.deepEqual([rig.frames().slice(2), eventsIn(rig.data)], [[sFrame(3), STOPDT], [0]]);
  });

  it('shares one connection between two common addresses', async () => {
    const rig = await rig104();
    const second = rig.join({ commonAddress: 2 });
    rig.give(bytes('01 01 03 00 02 00 05 00 00 01'));
    await rig.clock.tickAsync(50);
    await settle(rig.clock, second.master.close());
    assert.deepEqual([rig.data, rig.events, second.data[0].payload], [[], [], { 5: true }]);
    assert.deepEqual([rig.wire.opens, rig.frames().length, rig.frames()[2][10]], [1, 3, 2]);
  });

  it('survives any bytes, and takes events however they are cut', async () => {
    const rig = await rig104();
    const junk = fc.tuple(fc.nat(150), fc.constantFrom(0, 1, 2, 0x81, 0x82), fc.nat(255), fc.uint8Array());
    for (const [type, count, cause, rest] of fc.sample(junk, { seed: 104, numRuns: 2000 })) {
      rig.give(Buffer.of(type, count, cause, 0, 1, 0, ...rest));
    }
    await rig.clock.tickAsync(10);
    assert.deepEqual(rig.closings, []);
    for (const noise of fc.sample(fc.uint8Array({ minLength: 4 }), { seed: 104, numRuns: 300 })) {
      rig.wire.send(Buffer.of(0x68, noise.length, ...noise));
      await rig.clock.tickAsync(1500);
    }
    rig.data.length = 0;
    let stream = Buffer.concat(upTo(200).map((count) => iFrame(rig.sent++, rig.received, event(count))));
    for (const size of fc.sample(fc.integer({ min: 1, max: 45 }), { seed: 104, numRuns: stream.length })) {
      if (stream.length > 0) rig.wire.send(stream.subarray(0, size));
      stream = stream.subarray(size);
    }
    await rig.clock.tickAsync(10);
    assert.deepEqual(eventsIn(rig.data), upTo(200));
  });
});

describe('an IEC 104 command', () => {
  it('is waited for behind a backlog of events', async () => {
    const rig = await rig104();
    rig.intercept = (frame) => isCommand(frame) && ++rig.received;
    const reply = rig.start('command', ON);
    for (const count of upTo(200)) {
      await rig.clock.tickAsync(50);
      rig.give(event(count));
    }
    for (const cause of [7, 10]) rig.give(withCause(rig.frames().find(isCommand).subarray(6), cause));
    assert.equal((await settle(rig.clock, reply)).terminated, true);
  });

  it('resets the connection within 2 s if it has not arrived, and is not sent again', async () => {
    const rig = await rig104();
    rig.intercept = () => true;
    const { now } = rig.clock;
    await assert.rejects(rig.act('command', ON), { code: 'OFFLINE', message: /in time.*may have been carried out/ });
    assert.ok(rig.clock.now - now < 2000);
    rig.intercept = () => false;
    await rig.clock.tickAsync(5000);
    assert.deepEqual([rig.frames().filter(isCommand).length, rig.states.at(-1)], [1, 'online']);
  });

  it('keeps the connection to a station that is slow to acknowledge, but answers a test', async () => {
    const rig = await rig104();
    rig.intercept = isCommand;
    await assert.rejects(rig.act('command', ON), { code: 'TIMEOUT' });
    assert.deepEqual(rig.closings, []);
  });

  it('waits less than 2 s for data transfer to start, unless its deadline allows more', async () => {
    const clock = fakeClock();
    for (const deadline of [undefined, 10_000]) {
      const rig = await rig104({}, clock);
      rig.intercept = (frame) => frame.equals(STARTDT);
      rig.wire.lose();
      const timeLimit = new TimeLimit(deadline && Date.now() + deadline);
      const outcome = Promise.allSettled([rig.actions.command.run(ON, { timeLimit })]);
      await clock.tickAsync(6000);
      rig.wire.send(STARTED);
      const [{ reason }] = await settle(clock, outcome);
      assert.deepEqual([reason?.code, rig.frames().some(isCommand)], deadline ? [undefined, true] : ['OFFLINE', false]);
    }
  });
});
