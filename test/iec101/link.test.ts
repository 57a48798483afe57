import assert from 'node:assert/strict';
import { simulateIec101 } from '../../lib/protocols/iec60870/station/unbalanced-link';
import { timingOf } from '../../lib/line/options';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';
import { asduOf, controlOf, fixed, iecRig, masterOn, variable } from './rig';

const eventsIn = (data) =>
  data.filter(({ asdu }) => asdu.cause === 3).flatMap(({ asdu }) => asdu.objects.map(({ address }) => address));
const queueEvents = (station, addresses) => addresses.forEach((address) => station.queueEvent({ address, raw: 1 }));
const isClass1 = (request) => (controlOf(request) & 0x0f) === 10;

describe('the IEC 101 link', () => {
  it('starts with status and reset, and then counts frames from 1', async () => {
    const rig = iecRig();
    await rig.clock.tickAsync(900);
    const frames = rig.wire.sent.map(({ request }) => request);
    assert.deepEqual(frames.slice(0, 3), ['10 49 01 4A 16', '10 40 01 41 16', '10 7B 01 7C 16'].map(bytes));
    const counted = rig.controls().slice(2);
    assert.deepEqual(
      counted.map((control) => control & 0x30),
      counted.map((_, index) => (index % 2 ? 0x10 : 0x30)),
    );
    assert.deepEqual(rig.sent(100), ['64010601000014']);
    assert.deepEqual(rig.states, ['online']);
  });

  it('works with addresses of every size', async () => {
    const clock = fakeClock();
    for (const [linkAddressSize, commonAddressSize, causeSize, objectAddressSize, interrogation] of [
      [0, 1, 1, 1, '68 07 07 68 53 64 01 06 07 00 14 D9 16'],
      [2, 2, 2, 3, '68 0D 0D 68 53 05 00 64 01 06 00 07 00 00 00 00 14 DE 16'],
    ]) {
      const sizes = { linkAddressSize, commonAddressSize, causeSize, objectAddressSize };
      const rig = iecRig(undefined, { clock, ...sizes, linkAddress: 5, commonAddress: 7 });
      await clock.tickAsync(900);
      assert.deepEqual(rig.wire.sent[3].request, bytes(interrogation));
      assert.equal(rig.data.find(({ asdu }) => asdu.type === 3).payload[2], 'on');
    }
  });

  it('repeats a class 1 request with the very same frame when its answer is lost', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 102, 103]);
    let requests = 0;
    rig.tamper = (request, answer) => (isClass1(request) && ++requests === 2 ? undefined : answer);
    await rig.clock.tickAsync(900);
    const asked = rig.wire.sent.map(({ request }) => request).filter(isClass1);
    assert.deepEqual([asked.length, asked[2]], [4, asked[1]]);
    assert.deepEqual(eventsIn(rig.data), [101, 102, 103]);
  });

  it('gets back an event whose answer was lost in an outage, and then resets the link and counts afresh', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 102, 103]);
    let cut = false;
    rig.tamper = (request, answer) => {
      cut ||= isClass1(request);
      return cut ? undefined : answer;
    };
    await rig.clock.tickAsync(20_000);
    rig.tamper = (_request, answer) => answer;
    await rig.clock.tickAsync(5000);
    assert.deepEqual(eventsIn(rig.data), [101, 102, 103]);
    assert.deepEqual(rig.states, ['online', 'offline', 'online']);
    const controls = rig.controls();
    assert.equal(controls[controls.indexOf(0x40) + 1] & 0x30, 0x30);
    assert.equal(rig.sent(100).length, 1);
  });

  it('interrogates again after the port was away between two polls', async () => {
    const rig = await iecRig(undefined, { interval: 3_600_000 }).ready();
    rig.wire.refusal = 'unplugged';
    rig.wire.lose();
    await rig.clock.tickAsync(3000);
    rig.wire.refusal = undefined;
    await rig.clock.tickAsync(30_000);
    assert.deepEqual([rig.states, rig.sent(100).length], [['online', 'offline', 'online'], 1]);
  });

  it('does not pass on periodic values that were held through an outage', async () => {
    const rig = await iecRig().ready();
    let isBack = false;
    rig.intercept = (request) => {
      if (!isBack) return null;
      if ((controlOf(request) & 0x0f) !== 11) return undefined;
      rig.intercept = () => undefined;
      return variable(8, '0B 01 01 01 63 00 07 00 00');
    };
    await rig.clock.tickAsync(5000);
    isBack = true;
    await rig.clock.tickAsync(5000);
    assert.equal(rig.states.at(-1), 'online');
    assert.ok(!rig.data.some(({ payload }) => 99 in payload));
  });

  for (const [habit, answer] of [
    ['ignores', null],
    ['refuses', fixed(1)],
  ]) {
    it(`restarts the link of a station that ${habit} polls until it is reset`, async () => {
      const rig = await iecRig().ready();
      let isReset = false;
      rig.intercept = (request) => {
        isReset ||= controlOf(request) === 0x40;
        return isReset || controlOf(request) === 0x49 ? undefined : answer;
      };
      await rig.clock.tickAsync(8000);
      assert.deepEqual(rig.states, ['online', 'offline', 'online']);
    });
  }

  it('does not take a late copy of an event for the next one, whose answer was lost', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 102, 103]);
    const answers = [];
    rig.tamper = (request, answer) => (isClass1(request) && answers.push(answer) === 2 ? answers[0] : answer);
    await rig.clock.tickAsync(900);
    assert.deepEqual(eventsIn(rig.data), [101, 102, 103]);
  });

  it('does not take a late copy of an event for the acknowledgement of a command that was lost', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101]);
    let event;
    rig.tamper = (request, answer) => (isClass1(request) ? (event = answer) : answer);
    while (!event) await rig.clock.tickAsync(1);
    rig.intercept = (request) => (asduOf(request) && rig.sent(45).length === 1 ? event : undefined);
    await rig.act('command', { address: 1, type: 45, value: true });
    assert.deepEqual([eventsIn(rig.data), rig.station.controls.executed], [[101], 1]);
  });

  it('does not take a late copy of “no data” for the answer that held an event', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 102]);
    const answers = [];
    rig.tamper = (request, answer) => (isClass1(request) && answers.push(answer) === 1 ? fixed(0x29) : answer);
    await rig.clock.tickAsync(900);
    assert.deepEqual(eventsIn(rig.data), [101, 102]);
  });

  it('passes on equal events as often as they come', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 101, 101, 101]);
    await rig.clock.tickAsync(900);
    assert.deepEqual(eventsIn(rig.data), [101, 101, 101, 101]);
  });

  it('loses no time on equal events, and never takes a copy for one', async () => {
    const rig = await iecRig(undefined, { timeout: 1000 }).ready();
    queueEvents(rig.station, [101, 101, 101, 101, 102, 103]);
    const answers = [];
    // The eighth answer is the one that would bring 102.
    rig.tamper = (request, answer) => (isClass1(request) && answers.push(answer) === 8 ? answers[6] : answer);
    await rig.clock.tickAsync(150);
    assert.deepEqual(eventsIn(rig.data), [101, 101, 101, 101, 102, 103]);
  });

  it('waits for the answer behind an E5 that is noise', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101]);
    rig.tamper = (request, answer) => {
      if (!isClass1(request)) return answer;
      rig.wire.send(answer, 5);
      return bytes('E5');
    };
    await rig.clock.tickAsync(900);
    assert.deepEqual(eventsIn(rig.data), [101]);
  });

  it('fetches class 1 data back to back, yet lets class 2 have its turn', async () => {
    const rig = await iecRig(undefined, { interval: 50 }).ready();
    queueEvents(rig.station, [...Array(300).keys()]);
    await rig.clock.tickAsync(900);
    const asked = rig.wire.sent.filter(({ request }) => isClass1(request));
    const between = rig.wire.sent.slice(rig.wire.sent.indexOf(asked[0]), rig.wire.sent.indexOf(asked.at(-1)));
    // Each answer takes the test line 1 ms.
    assert.equal(asked.at(-1).at - asked[0].at, between.length);
    assert.ok(between.length - asked.length >= 2 && between.length - asked.length < 6);
  });

  it('is not kept busy by a station that demands access and has nothing', async () => {
    const rig = await iecRig().ready();
    rig.intercept = () => fixed(0x29);
    await rig.clock.tickAsync(3000);
    assert.deepEqual(
      rig.controls().map((control) => control & 0x0f),
      [11, 10, 10, 11, 10, 10, 11, 10, 10],
    );
  });

  it('keeps a station’s pace beside a dead one and one that always has events', async () => {
    const clock = fakeClock();
    const timing = timingOf({ baudRate: 9600, dataBits: 8, parity: 'even', stopBits: 1 });
    const wire = scriptedLine((request) => servers.forEach((server) => server.receive(request)), { timing });
    const servers = [1, 2].map((linkAddress) => simulateIec101({ linkAddress })((frame) => wire.send(frame, 30)));
    queueEvents(servers[0].device, [...Array(2000).keys()]);
    const [busy, calm, dead] = [1, 2, 3].map((linkAddress) => masterOn(wire.line, { linkAddress }));
    await clock.tickAsync(30_000);
    const polls = (address) => wire.sent.filter(({ request }) => request[2] === address && !isClass1(request)).length;
    assert.ok(polls(2) >= 30 && polls(3) <= 10, `${polls(2)} and ${polls(3)} polls`);
    assert.ok(eventsIn(busy.data).length > 600);
    assert.deepEqual([calm.states, dead.states], [['online'], ['offline']]);
  });

  it('shares one frame count between two nodes on a link address, and gives each its common address', async () => {
    const rig = await iecRig().ready();
    const second = masterOn(rig.wire.line, { commonAddress: 2, interval: 300 });
    for (const asdu of ['01 01 03 01 65 00 01', '01 01 03 02 66 00 01', '01 01 03 09 67 00 01']) {
      rig.station.queue(bytes(asdu));
    }
    await rig.clock.tickAsync(3000);
    assert.deepEqual([eventsIn(rig.data), eventsIn(second.data)], [[101], [102]]);
    assert.deepEqual(
      rig.events.map(({ event, payload }) => [event, payload.commonAddress]),
      [['otherCommonAddress', 9]],
    );
    const counts = rig.controls().map((control) => control & 0x20);
    assert.ok(counts.every((count, index) => count !== counts[index - 1]));
  });

  it('hands a redeployed node the event that was on its way to the old one', async () => {
    const rig = await iecRig().ready();
    queueEvents(rig.station, [101, 102]);
    rig.tamper = (request, answer) => {
      if (isClass1(request) && !rig.master.closed) rig.master.close();
      return answer;
    };
    await rig.clock.tickAsync(900);
    rig.master.dispose();
    const next = masterOn(rig.wire.line);
    await rig.clock.tickAsync(900);
    assert.deepEqual([eventsIn(rig.data), eventsIn(next.data)], [[], [101, 102]]);
  });

  it('hands a redeployed connection the event that was on its way over the old one', async () => {
    const clock = fakeClock();
    const server = simulateIec101()((answer) => wire.send(answer));
    const connect = () => scriptedLine((request) => server.receive(request), { name: 'a serial server' });
    let wire = connect();
    const old = masterOn(wire.line);
    await clock.tickAsync(900);
    queueEvents(server.device, [101, 102]);
    while (server.device.waiting === 2) await clock.nextAsync();
    old.master.close();
    await settle(clock, wire.line.close());
    old.master.dispose();
    wire = connect();
    const next = masterOn(wire.line);
    await clock.tickAsync(900);
    assert.deepEqual([eventsIn(old.data), eventsIn(next.data)], [[], [101, 102]]);
  });

  it('sends nothing with an interval of 0 until it is asked', async () => {
    const rig = iecRig(undefined, { interval: 0 });
    await rig.clock.tickAsync(60_000);
    assert.equal(rig.wire.sent.length, 0);
    assert.equal((await rig.read()).payload[2], 'on');
    await rig.clock.tickAsync(60_000);
    assert.deepEqual([rig.sent(100).length, rig.data.length], [1, 0]);
  });
});
