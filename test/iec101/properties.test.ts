import assert from 'node:assert/strict';
import fc from 'fast-check';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { timingOf } from '../../lib/line/options';
import { actionContext } from '../support/modbus';
import { runCleanUps } from '../support/scope';
import { fakeClock, scriptedLine } from '../support/wire';
import { iecRig, masterOn } from './rig';

const timing = timingOf({ baudRate: 9600, dataBits: 8, parity: 'even', stopBits: 1 });
const fate = fc.record({
  kind: fc.constantFrom('pass', 'pass', 'pass', 'pass', 'drop', 'double', 'damage', 'cut', 'noise'),
  at: fc.nat(300),
  bit: fc.nat(7),
});

/** What arrives of a frame. */
function suffer(frame, { kind, at, bit } = { kind: 'pass' }) {
  if (kind === 'drop') return [];
  if (kind === 'double') return [frame, frame];
  if (kind === 'cut') return [frame.subarray(0, at % frame.length)];
  if (kind === 'noise') return [Buffer.of(0xe5, 0x31 + bit), frame];
  if (kind === 'damage') return [frame.map((byte, index) => (index === at % frame.length ? byte ^ (1 << bit) : byte))];
  return [frame];
}

/** A master and a station on a line whose frames, both ways, meet these fates in turn. */
function badLine(fates, retries) {
  const clock = fakeClock();
  const coming = [...fates];
  const server = simulateIec101()((answer) => {
    suffer(answer, coming.shift()).forEach((part, index) => part.length > 0 && wire.send(part, 5 + index));
  });
  const wire = scriptedLine((request) => suffer(request, coming.shift()).forEach((part) => server.receive(part)), {
    simulated: true,
    timing,
  });
  return { clock, station: server.device, coming, ...masterOn(wire.line, { interval: 500, retries }) };
}

describe('IEC 101 on a line that drops, doubles and damages frames', function () {
  this.timeout(60_000);

  it('delivers every event exactly once and in order', () =>
    fc.assert(
      fc
        .asyncProperty(fc.array(fate, { minLength: 60, maxLength: 150 }), async (fates) => {
          const { clock, station, data, coming } = badLine(fates, 10);
          const addresses = Array.from({ length: 40 }, (_, index) => 100 + index);
          for (const address of addresses) {
            station.queueEvent({ address, raw: address % 2 });
            if (address % 7 === 0) await clock.tickAsync(1500);
          }
          while (coming.length > 0 || station.waiting > 0) await clock.tickAsync(2000);
          await clock.tickAsync(3000);
          const events = data.filter(({ asdu }) => asdu.cause === 3).map(({ payload }) => payload);
          assert.deepEqual(
            events,
            addresses.map((address) => ({ [address]: address % 2 === 1 })),
          );
        })
        .afterEach(runCleanUps),
      { seed: 101, numRuns: 25 },
    ));

  it('carries out a command once if it says so, and never twice or after it failed', () =>
    fc.assert(
      fc
        .asyncProperty(fc.array(fate, { minLength: 60, maxLength: 120 }), fc.nat(2), async (fates, retries) => {
          const { clock, station, actions } = badLine(fates, retries);
          for (let index = 0; index < 6; index++) {
            const before = station.controls.executed;
            let outcome;
            const command = { address: 1, type: 45, value: index % 2, select: index > 2 };
            actions.command.run(command, actionContext()).then(
              () => (outcome = { executed: station.controls.executed }),
              (error) => (outcome = { executed: station.controls.executed, error }),
            );
            while (!outcome) await clock.tickAsync(200);
            await clock.tickAsync(1500);
            assert.equal(station.controls.executed, outcome.executed);
            const mayHave = /may have been carried out/.test(outcome.error?.message);
            assert.ok((!outcome.error ? [1] : mayHave ? [0, 1] : [0]).includes(outcome.executed - before));
          }
        })
        .afterEach(runCleanUps),
      { seed: 101, numRuns: 25 },
    ));

  it('goes on polling whatever bytes an ASDU holds', async () => {
    const rig = await iecRig('uachr-12').ready();
    const asdu = fc.tuple(fc.nat(150), fc.constantFrom(0, 1, 2, 0x81, 0x82), fc.nat(255), fc.uint8Array());
    for (const [type, count, cause, rest] of fc.sample(asdu, { seed: 101, numRuns: 2000 })) {
      rig.station.queue(Buffer.of(type, count, cause, 1, ...rest));
    }
    await rig.clock.tickAsync(4000);
    assert.deepEqual([rig.states, rig.station.waiting], [['online'], 0]);
  });
});
