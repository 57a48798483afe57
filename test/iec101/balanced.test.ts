import assert from 'node:assert/strict';
import fc from 'fast-check';
import { TimeLimit } from '../../lib/base/time-limit';
import { simulateBalanced } from '../../lib/protocols/iec60870/link101/balanced-link';
import { SimulatedStation } from '../../lib/protocols/iec60870/station/simulator';
import { actionContext } from '../support/modbus';
import { bytes, cleanUp, runCleanUps } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';
import { asduOf, controlOf, fixed, masterOn, variable } from './rig';

const ON = { address: 1, type: 45, value: true };
const SERIAL = { drivesWire: true, networked: false, holdsConnection: false, mayEcho: false };
let ports = 0;

/** The station is played here: it acknowledges each frame, and confirms and terminates each request. */
async function scripted(config = {}) {
  const clock = fakeClock();
  let frameCount = 0;
  const wire = scriptedLine(
    (frame, send) => {
      if (!(controlOf(frame) & 0x40) || rig.intercept(frame)) return;
      send((controlOf(frame) & 0x0f) === 9 ? fixed(0x0b) : bytes('E5'));
      const asdu = asduOf(frame)?.toString('hex');
      for (const cause of asdu ? ['07', '0a'] : []) rig.give(asdu.slice(0, 4) + cause + asdu.slice(6));
    },
    { capabilities: SERIAL, name: `port ${ports++}` },
  );
  const join = () => masterOn(wire.line, { balanced: true, interval: 0, ...config });
  const own = join();
  const rig = {
    ...own,
    clock,
    wire,
    join,
    intercept: (_frame) => false,
    give(asdu) {
      const frame = variable(0x53 | (frameCount ^= 0x20), asdu);
      wire.send(frame);
      return frame;
    },
    controls: () => wire.sent.splice(0).map(({ request }) => controlOf(request)),
    command: () => settle(clock, own.actions.command.run(ON, { timeLimit: new TimeLimit() })),
  };
  await clock.tickAsync(50);
  return rig;
}

describe('the balanced IEC 101 link', function () {
  this.timeout(60_000);

  it('asks for the status, resets and interrogates, with the direction bit, and answers the station’s own start', async () => {
    const rig = await scripted();
    assert.deepEqual([rig.controls(), rig.states], [[0xc9, 0xc0, 0xf3, 0x80, 0x80], ['online']]);
    rig.wire.send(Buffer.concat([fixed(0x49), fixed(0x40)]));
    await rig.clock.tickAsync(50);
    // It had been running, so it has restarted: a test frame, and another interrogation.
    assert.deepEqual(rig.controls(), [0x8b, 0x80, 0xd2, 0xf3, 0x80, 0x80]);
  });

  it('passes on a repeated frame once, also across a redeploy, and an equal event again', async () => {
    const rig = await scripted();
    rig.wire.send(rig.give('01 01 03 01 65 00 01'));
    const last = rig.give('01 01 03 01 65 00 01');
    await rig.clock.tickAsync(10);
    await settle(rig.clock, rig.master.close());
    rig.intercept = (frame) => controlOf(frame) === 0xc9 && void rig.wire.send(last);
    const next = rig.join();
    await rig.clock.tickAsync(500);
    assert.deepEqual([rig.data.length, next.data.length, next.states], [2, 0, ['online']]);
  });

  it('tests a silent link, goes offline, and interrogates when the station is back', async () => {
    const rig = await scripted({ interval: 1000 });
    rig.controls();
    rig.intercept = () => true;
    await rig.clock.tickAsync(1200);
    assert.deepEqual(rig.controls(), [0xd2, 0xd2, 0xc9]);
    rig.intercept = () => false;
    await rig.clock.tickAsync(500);
    assert.deepEqual([rig.states, rig.controls().includes(0xf3)], [['online', 'offline', 'online'], true]);
  });

  it('ends a command at a NACK, and holds one back while DFC is set', async () => {
    const rig = await scripted();
    rig.intercept = (frame) => !void rig.wire.send(fixed(asduOf(frame) ? 0x11 : 0x1b));
    await assert.rejects(rig.command(), { code: 'REJECTED', message: /NACK/ });
    rig.controls();
    await assert.rejects(rig.command(), { code: 'REJECTED', message: /no room/ });
    assert.deepEqual(new Set(rig.controls()), new Set([0xc9]));
    rig.intercept = () => false;
    assert.equal((await rig.command()).terminated, true);
  });

  it('repeats a command with the same bit, but never 2 s late', async () => {
    const rig = await scripted({ timeout: 700, retries: 10 });
    rig.controls();
    rig.intercept = () => true;
    await assert.rejects(rig.command(), { code: 'TIMEOUT', message: /may have been carried out/ });
    assert.deepEqual(rig.controls(), [0xd3, 0xd3, 0xd3, 0xc9]);
  });

  it('delivers each event and command once on a line that drops, cuts and damages frames', () => {
    const fate = fc.tuple(fc.constantFrom(...Array(15).fill('pass'), 'drop', 'cut', 'damage'), fc.nat(300));
    const run = async (fates) => {
      const clock = fakeClock();
      const suffer = (frame, deliver) => {
        const [kind, at] = fates.shift() ?? ['pass'];
        if (kind === 'cut') deliver(frame.subarray(0, at % frame.length));
        else if (kind === 'damage')
          deliver(frame.map((byte, index) => (index === at % frame.length ? byte ^ 4 : byte)));
        else if (kind === 'pass') deliver(frame);
      };
      const station = new SimulatedStation({});
      const toStation = (frame) => suffer(frame, (part) => setTimeout(() => far.receive(part), 1));
      const wire = scriptedLine(toStation, { capabilities: SERIAL, name: `port ${ports++}` });
      const { data, actions } = masterOn(wire.line, { balanced: true, timeout: 200, retries: 10 });
      const far = simulateBalanced(new Set([station]), station)((frame) => suffer(frame, wire.send));
      cleanUp(() => far.close());
      await clock.tickAsync(10_000);
      const addresses = Array.from({ length: 40 }, (_, index) => 100 + index);
      for (const address of addresses) station.queueEvent({ address, raw: 1 });
      await clock.tickAsync(60_000);
      await settle(clock, actions.command.run(ON, actionContext()));
      const events = data.filter(({ asdu }) => asdu.cause === 3).map(({ asdu }) => asdu.objects[0].address);
      assert.deepEqual([events, station.controls.executed], [addresses, 1]);
    };
    return fc.assert(fc.asyncProperty(fc.array(fate, { minLength: 100, maxLength: 160 }), run).afterEach(runCleanUps), {
      seed: 101,
      numRuns: 25,
      endOnFailure: true,
    });
  });
});
