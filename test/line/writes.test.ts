import assert from 'node:assert/strict';
import fc from 'fast-check';
import sinon from 'sinon';
import { withCrc } from '../../lib/base/checksums';
import { Outage, TimeLimit } from '../../lib/base/time-limit';
import { Poller } from '../../lib/line/poller';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { iecRig } from '../iec101/rig';
import { actionContext, deviceOn, modbusProfile, modbusRig } from '../support/modbus';
import { bytes, runCleanUps } from '../support/scope';
import { settle } from '../support/wire';

const points = {
  speed: { table: 'holding', address: 0, writable: true },
  run: { table: 'holding', address: 1, bit: 0, writable: true },
  limit: { table: 'holding', address: 2, writable: true },
};
const isWrite = (request) => request[1] === 6;
/** Each write that left, as `unit:value`. */
const writesIn = ({ sent }) =>
  sent.filter(({ request }) => isWrite(request)).map(({ request }) => `${request[0]}:${request.readUInt16BE(4)}`);

/** Ten writes a second for 12 s. Gives how late each that arrived was, and how long each that failed took to. */
async function writeSteadily(clock, write, arrivalOf) {
  const failures = [];
  const askedAt = [];
  for (let index = 0; index < 120; index++) {
    askedAt.push(performance.now());
    write(index).catch((error) => failures.push({ index, error, afterMs: performance.now() - askedAt[index] }));
    await clock.tickAsync(100);
  }
  await clock.tickAsync(20_000);
  const lateMs = askedAt.flatMap((at, index) => (arrivalOf(index) === undefined ? [] : arrivalOf(index) - at));
  return { failures, lateMs };
}

describe('writes to a device that is away', () => {
  const isAway = () => performance.now() > 1000 && performance.now() < 7000;

  for (const framing of ['rtu', 'tcp']) {
    for (const [timeoutMs, retries] of [
      [300, 1],
      [1000, 1],
      [3000, 3],
    ]) {
      it(`fail unsent rather than arrive over 2 s late (${framing}, timeout ${timeoutMs})`, async () => {
        const rig = modbusRig(modbusProfile({ points }), { framing, timeoutMs, retries });
        const arrivals = new Map();
        rig.loseRequest = (request) => {
          if (!isAway()) arrivals.set(request.readUInt16BE(framing === 'tcp' ? 10 : 4), performance.now());
          return isAway();
        };
        const write = (speed) => rig.device.write({ speed }, false);
        const { failures, lateMs } = await writeSteadily(rig.clock, write, (index) => arrivals.get(index));
        assert.ok(Math.max(...lateMs) <= 2000, `${Math.max(...lateMs)} ms late`);
        assert.ok(arrivals.has(119));
        assert.equal(failures.length + arrivals.size, 120);
        for (const { error, afterMs } of failures.filter(({ error }) => !/may have been/.test(error.message))) {
          assert.match(error.message, /not sent/);
          assert.ok(afterMs <= Math.max(2000, timeoutMs) + 100, `it failed after ${afterMs} ms`);
        }
      });
    }
  }

  it('are not sent late behind the retry of the read that prepares them', async () => {
    const rig = modbusRig(modbusProfile({ points }), { timeoutMs: 3000 });
    await rig.read();
    rig.loseRequest = (_, index) => index === 1;
    await assert.rejects(rig.write({ run: true }), { code: 'TIMEOUT', message: /not sent/ });
    assert.deepEqual(writesIn(rig.wire), []);
  });

  it('fail while a connection takes long to open, unless a deadline lets them wait', async () => {
    const rig = modbusRig(modbusProfile({ points }));
    await rig.read();
    rig.wire.openMs = 3000;
    rig.wire.lose();
    const patient = deviceOn(rig.wire.line, rig.device.options.profile, { deadline: Date.now() + 5000 });
    const waiting = patient.write({ speed: 2 }, false);
    await assert.rejects(rig.write({ speed: 1 }), { code: 'OFFLINE', message: /took long to open.*not sent/ });
    await settle(rig.clock, waiting);
    assert.deepEqual(writesIn(rig.wire), ['1:2']);
  });

  it('go on ageing while the backlog of a long outage is sent', () => {
    const limit = new TimeLimit();
    const outage = new Outage();
    outage.begin(limit.askedAt - 5000);
    outage.end(limit.askedAt + 1000);
    assert.ok(limit.expiresAt(outage) <= limit.askedAt + 2000);
  });

  it('stay too late when a second outage follows the one that they waited through', () => {
    const limit = new TimeLimit();
    const outage = new Outage();
    outage.begin(limit.askedAt);
    outage.end(limit.askedAt + 4000);
    outage.begin(limit.askedAt + 4010);
    outage.end(limit.askedAt + 4500);
    assert.ok(limit.expiresAt(outage) <= limit.askedAt + 2000);
  });

  it('do not reach an IEC 101 station over 2 s late either', async () => {
    const rig = await iecRig(undefined, { timeout: 1000, retries: 3 }).ready();
    const start = performance.now();
    const arrivals = new Map();
    rig.intercept = (request) => {
      if (performance.now() - start > 1000 && performance.now() - start < 5000) return null;
      if (request[0] === 0x68 && request[6] === 49) arrivals.set(request.readUInt16LE(12), performance.now());
    };
    const command = (value) => rig.actions.command.run({ type: 49, address: 1, value }, { timeLimit: new TimeLimit() });
    const { lateMs, failures } = await writeSteadily(rig.clock, command, (index) => arrivals.get(index));
    assert.ok(arrivals.has(119));
    // One that the link has taken up waits for the link's own timeouts.
    assert.ok(failures.filter(({ afterMs }) => afterMs > 3000).length <= 2);
    assert.ok(Math.max(...lateMs) <= 2000, `${Math.max(...lateMs)} ms late`);
  });
});

describe('writes to a device that answers', () => {
  it('wait their turn for as long as it takes', async () => {
    const rig = modbusRig(modbusProfile({ restMs: 100, points }));
    await settle(rig.clock, Promise.all(Array.from({ length: 100 }, (_, speed) => rig.device.write({ speed }, false))));
    assert.equal(writesIn(rig.wire).length, 100);
  });

  it('do not time out while a burst of them keeps the event loop from reading the answer', async () => {
    const rig = modbusRig(modbusProfile({ points }), { framing: 'tcp', timeoutMs: 100 });
    await rig.read();
    await rig.read();
    const start = performance.now();
    const now = sinon.stub(performance, 'now');
    const writes = Array.from({ length: 20 }, (_, speed) => {
      now.returns(start + 10 * speed);
      return rig.device.write({ speed }, false);
    });
    now.restore();
    await assert.doesNotReject(settle(rig.clock, Promise.all(writes)));
  });

  it('fail at their deadline, unsent, and hold up nothing', async () => {
    const rig = modbusRig(modbusProfile({ restMs: 1000, points }));
    await rig.read();
    const within = (ms) => deviceOn(rig.wire.line, rig.device.options.profile, { deadline: Date.now() + ms });
    const start = performance.now();
    const [late, next] = [within(300).write({ speed: 1 }, false), within(2000).write({ speed: 2 }, false)];
    await assert.rejects(settle(rig.clock, late), { code: 'TIMEOUT', message: /msg.deadline has passed.*not sent/ });
    assert.equal(performance.now() - start, 300);
    await settle(rig.clock, next);
    await assert.rejects(settle(rig.clock, within(-1).write({ speed: 3 }, false)), { code: 'TIMEOUT' });
    assert.deepEqual(writesIn(rig.wire), ['1:2']);
  });

  it('lock the device again although the deadline has passed halfway', async () => {
    const writeLock = { point: 'limit', open: 7, closed: 0 };
    const rig = modbusRig(modbusProfile({ restMs: 1000, writeLock, points }));
    const hurried = deviceOn(rig.wire.line, rig.device.options.profile, { deadline: Date.now() + 700 });
    await assert.rejects(settle(rig.clock, hurried.write({ speed: 5 }, false)), /deadline.*locked again/);
    assert.deepEqual(writesIn(rig.wire), ['1:7', '1:0']);
  });
});

describe('the order of changes', () => {
  it('keeps a write behind the restore that was asked for first', async () => {
    const rig = modbusRig(modbusProfile({ points }));
    const backup = { model: 'test', settings: { speed: 11 } };
    const restore = actionsOf(rig.device).restore.run(backup, actionContext({ confirm: true }));
    await settle(rig.clock, Promise.all([restore, rig.device.write({ speed: 22 }, false)]));
    assert.deepEqual(writesIn(rig.wire), ['1:11', '1:22']);
  });

  it('keeps a broadcast behind a write to a resting device, and lets the device rest before and after it', async () => {
    const rig = modbusRig(modbusProfile({ restMs: 400, points }));
    const everybody = deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 0 });
    await rig.read();
    const writes = [rig.device, everybody, rig.device].map((device, speed) => device.write({ speed }, false));
    await settle(rig.clock, Promise.all(writes));
    assert.deepEqual(writesIn(rig.wire), ['1:0', '0:1', '1:2']);
    const times = rig.wire.sent.map(({ at }) => at);
    assert.ok(times.slice(1).every((at, index) => at - times[index] >= 400));
  });

  it('gets a broadcast out between the polls of two devices that rest by turns', async () => {
    const rig = modbusRig(modbusProfile({ restMs: 100, points }));
    rig.tamper = (request) => request[0] > 0 && withCrc(Buffer.concat([request.subarray(0, 2), bytes('02 0001')]));
    const [one, two, everybody] = [1, 2, 0].map((unitId) =>
      deviceOn(rig.wire.line, rig.device.options.profile, { unitId }),
    );
    const poll = (device) =>
      new Poller(rig.wire.line, device.state, 1, () =>
        device.read(device.select(['speed']), 'poll').then(
          () => undefined,
          () => undefined,
        ),
      );
    const pollers = [poll(one)];
    await rig.clock.tickAsync(50);
    pollers.push(poll(two));
    await settle(rig.clock, everybody.write({ speed: 9 }, false), 1000);
    pollers.forEach((poller) => poller.stop());
    assert.deepEqual(writesIn(rig.wire), ['0:9']);
  });

  it('lets polls through a flood of broadcasts', async () => {
    const rig = modbusRig(modbusProfile({ points }));
    const everybody = deviceOn(rig.wire.line, rig.device.options.profile, { unitId: 0 });
    const flood = Array.from({ length: 30 }, (_, speed) => everybody.write({ speed }, false));
    await settle(rig.clock, Promise.all([...flood, rig.device.read(rig.device.select(), 'poll')]));
    assert.ok(rig.wire.sent.slice(0, 9).some(({ request }) => !isWrite(request)));
  });

  it('holds for any mixture of writes, raw requests, restores and broadcasts from several nodes', async () => {
    const step = fc.record({
      kind: fc.constantFrom('write', 'request', 'restore', 'broadcast'),
      pauseMs: fc.constantFrom(0, 0, 3, 80),
    });
    const check = async (steps, restMs) => {
      const rig = modbusRig(modbusProfile({ restMs, points }));
      const node = (unitId) => actionsOf(deviceOn(rig.wire.line, rig.device.options.profile, { unitId }));
      const context = actionContext({ confirm: true });
      const kinds = {
        write: (speed) => node(1).write.run({ speed }, context),
        broadcast: (speed) => node(0).write.run({ speed }, context),
        request: (speed) => node(1).request.run({ function: 6, data: [0, 0, 0, speed] }, context),
        restore: (speed) => node(1).restore.run({ model: 'test', settings: { speed } }, context),
      };
      await rig.write({ speed: 0 });
      const runs = [];
      for (const [index, { kind, pauseMs }] of steps.entries()) {
        runs.push(kinds[kind](index + 1));
        if (pauseMs > 0) await rig.clock.tickAsync(pauseMs);
      }
      await settle(rig.clock, Promise.all(runs));
      const values = writesIn(rig.wire).map((write) => Number(write.split(':')[1]));
      assert.deepEqual(values, [...Array(steps.length + 1).keys()]);
    };
    const property = fc.asyncProperty(fc.array(step, { maxLength: 10 }), fc.constantFrom(0, 50), check);
    await fc.assert(property.afterEach(runCleanUps), { seed: 11, numRuns: 100 });
  });

  it('keeps an IEC 101 command behind a clock synchronisation that waits for an interrogation', async () => {
    const rig = await iecRig().ready();
    const context = { timeLimit: new TimeLimit() };
    const asked = [
      rig.actions.interrogate.run({}, context),
      rig.actions.syncClock.run({}, context),
      rig.actions.command.run({ type: 45, address: 1, value: true }, context),
    ];
    await settle(rig.clock, Promise.allSettled(asked));
    const types = rig.wire.sent.flatMap(({ request }) => (request[0] === 0x68 ? request[6] : []));
    assert.deepEqual(types.slice(-2), [103, 45]);
  });
});
