import assert from 'node:assert/strict';
import { Line } from '../../lib/line/line';
import { DEFAULT_OPTIONS } from '../../lib/line/options';
import { TCP } from '../../lib/line/streams/tcp';
import { deviceOn, modbusProfile } from '../support/modbus';
import { cleanUp } from '../support/scope';
import { fakeClock, settle } from '../support/wire';

const profile = modbusProfile({ points: { level: { table: 'holding', address: 0 } } });
const UNITS = [1, 2, 3, 4];

/** `gateway(requests, answer, hangUp)` gets each packet. A unit's register holds its number. */
function setUp(gateway, maxInFlight = 4) {
  const clock = fakeClock();
  const packets: number[] = [];
  const open = async (events) => {
    const answer = (request) => {
      const frame = Buffer.of(request[0], request[1], 0, 0, 0, 5, request[6], 3, 2, 0, request[6]);
      setTimeout(() => events.data(frame), 5);
    };
    const deliver = (requests) => {
      packets.push(requests.length);
      gateway(requests, answer, () => setTimeout(() => events.lost('closed by the other side'), 1));
    };
    let held;
    return {
      write: (request) => (held ? held.push(request) : deliver([request])),
      cork: () => (held = []),
      uncork() {
        if (held.length > 0) deliver(held);
        held = undefined;
      },
      close: async () => undefined,
    };
  };
  const line = new Line({ capabilities: TCP, name: 'the gateway', open }, { ...DEFAULT_OPTIONS, maxInFlight });
  cleanUp(() => void line.close());
  const devices = UNITS.map((unitId) => deviceOn(line, profile, { framing: 'tcp', unitId, retries: 1 }));
  const read = (device) =>
    device.read(device.select()).then(
      ({ payload }) => payload.level,
      ({ message }) => message,
    );
  return { packets, line, readAll: () => settle(clock, Promise.all(devices.map(read))) };
}

describe('requests that overlap', () => {
  const gateways = {
    'takes only the first request of a packet': ([first], answer) => answer(first),
    'ignores a packet of several': (requests, answer) => requests.length === 1 && answer(requests[0]),
    'hangs up at a packet of several': (requests, answer, hangUp) =>
      requests.length === 1 ? answer(requests[0]) : hangUp(),
  };
  for (const [habit, gateway] of Object.entries(gateways)) {
    it(`each get a packet of their own from a gateway that ${habit}`, async () => {
      const { packets, readAll } = setUp(gateway);
      assert.deepEqual(await readAll(), UNITS);
      assert.equal(packets.shift(), 4);
      assert.deepEqual(new Set(packets), new Set([1]));
    });
  }

  it('go on sharing packets where only a unit is silent', async () => {
    const { packets, line, readAll } = setUp((requests, answer) => requests.filter((r) => r[6] !== 2).forEach(answer));
    await readAll();
    packets.length = 0;
    line.reopenSocket('for the test');
    await readAll();
    assert.equal(packets[0], 4);
  });

  it('are named as a cause where a gateway drops what comes while it is busy', async () => {
    let busyUntil = 0;
    const { readAll } = setUp(([first], answer) => {
      if (performance.now() < busyUntil) return;
      busyUntil = performance.now() + 5;
      answer(first);
    });
    assert.match((await readAll())[3], /did not answer .* lower the connection’s maxInFlight/);
  });

  it('are named as a cause where it hangs up at them', async () => {
    const { readAll } = setUp((_requests, _answer, hangUp) => hangUp());
    for (const message of await readAll()) assert.match(message, /was lost .* lower the connection’s maxInFlight/);
  });

  it('are not blamed for a request that went alone', async () => {
    const { readAll } = setUp(() => undefined, 1);
    assert.match((await readAll())[0], /Heard nothing. Check the unit id, the port and the framing.$/);
  });
});
