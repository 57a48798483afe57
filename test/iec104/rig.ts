// A client on a fake clock, and a station that the test plays frame by frame, built without the code under test.
import { readClientOptions } from '../../nodes/field-iec104-client/client-options';
import { masterOn } from '../iec101/rig';
import { actionContext } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

export const [STARTDT, STARTED, STOPDT, STOPPED, TESTFR, TESTED] = ['07', '0b', '13', '23', '43', '83'].map((code) =>
  bytes(`6804${code}000000`),
);
const number = (count) => [(count << 1) & 0xff, (count >> 7) & 0xff];
export const sFrame = (received) => Buffer.of(0x68, 4, 1, 0, ...number(received));
export const iFrame = (sent, received, asdu) =>
  Buffer.of(0x68, 4 + asdu.length, ...number(sent), ...number(received), ...asdu);
/** A bit string at address 100 that holds its own number. */
export const event = (count) => Buffer.of(7, 1, 3, 0, 1, 0, 100, 0, 0, count & 0xff, (count >> 8) & 0xff, 0, 0, 0);
export const eventsIn = (data) => data.flatMap(({ payload }) => payload[100] ?? []);
export const withCause = (asdu, cause) => Buffer.of(asdu[0], asdu[1], cause, ...asdu.subarray(3));

/** Events are kept by the name of their line, also from one test to the next. */
let lines = 0;

/** The station confirms and terminates each request, unless `rig.intercept(frame)` gives true. */
export async function rig104(config = {}, clock = fakeClock()) {
  const station = (frame) => {
    if (frame.equals(STARTDT)) Object.assign(rig, { sent: 0, received: 0 });
    if (rig.intercept(frame)) return;
    if (frame[2] & 1) {
      const answer = { 0x07: STARTED, 0x13: STOPPED, 0x43: TESTED }[frame[2]];
      return answer && wire.send(answer);
    }
    rig.received++;
    for (const cause of [7, 10]) rig.give(withCause(frame.subarray(6), cause));
  };
  const wire = scriptedLine(station, { name: `test line ${++lines}` });
  const join = (own) => masterOn(wire.line, own, undefined, readClientOptions);
  const closings = [];
  wire.line.listen({ lost: ({ message }) => closings.push(message) });
  const own = join(config);
  const start = (name, payload?, msg = {}) => own.actions[name].run(payload, actionContext(msg));
  const rig = {
    ...own,
    clock,
    wire,
    join,
    closings,
    sent: 0,
    received: 0,
    intercept: (_frame) => false,
    give: (asdu) => wire.send(iFrame(rig.sent++, rig.received, asdu)),
    frames: () => wire.sent.map(({ request }) => request),
    start,
    act: (name, payload?, msg?) => settle(clock, start(name, payload, msg)),
  };
  await clock.tickAsync(50);
  return rig;
}
