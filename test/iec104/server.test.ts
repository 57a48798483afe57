import assert from 'node:assert/strict';
import fc from 'fast-check';
import { bytes, pause, until } from '../support/scope';
import { STARTDT, STOPDT } from './rig';
import { numbersIn, plain } from './scada';
import { LAYOUT, range, server, THEN, THEN_TAG, VALUES } from './server-rig';

const INTERROGATION = '64 01 06 00 0100 000000 14';
const layoutOf = (points) => ({ text: JSON.stringify({ format: 1, id: 'site', timeZone: 'UTC', iec101: { points } }) });

describe('an IEC 104 server’s answers', () => {
  it('to an interrogation are invalid at first, then the values, with the asker’s originator address', async () => {
    const { feed, connect, statuses } = await server();
    const client = await connect();
    assert.deepEqual((await client.ask(INTERROGATION, 6))[3], plain('0b 01 14 00 0100 030000 0000 c0')[0]);
    feed(VALUES);
    assert.equal((await client.rest()).length, 5);
    assert.deepEqual(
      await client.ask('64 01 06 09 0100 000000 14', 6),
      plain(
        '64 01 07 09 0100 000000 14',
        '01 01 14 09 0100 010000 01',
        '03 01 14 09 0100 020000 02',
        '0b 01 14 09 0100 030000 f708 00',
        '0d 01 14 09 0100 040000 00004842 00',
        '64 01 0a 09 0100 000000 14',
      ),
    );
    assert.equal(statuses().at(-1).text, '127.0.0.1');
  });

  it('cover groups, counters, a freeze, read, clock and test', async () => {
    const { feed, connect, told } = await server();
    feed(VALUES);
    const { ask, next } = await connect();
    const group = await ask('64 01 06 00 0100 000000 15', 4);
    assert.deepEqual(group.slice(1, 3), plain('01 01 15 00 0100 010000 01', '03 01 15 00 0100 020000 02'));
    assert.deepEqual(
      await ask('65 01 06 00 0100 000000 45', 2),
      plain('650107000100 000000 45', '65010a000100 000000 45'),
    );
    feed({ energy: 70_001 });
    await next();
    assert.deepEqual([(await ask('65 01 06 00 0100 000000 02', 3))[1]], plain('0f 01 27 00 0100 050000 70110100 00'));
    assert.deepEqual([(await ask('65 01 06 00 0100 000000 05', 3))[1]], plain('0f 01 25 00 0100 050000 71110100 02'));
    assert.deepEqual(await ask('66 01 05 00 0100 030000'), plain('0b 01 05 00 0100 030000 f708 00'));
    assert.deepEqual(
      await ask(`6b 01 06 00 0100 000000 0700 ${THEN_TAG}`),
      plain(`6b0107000100 000000 0700 ${THEN_TAG}`),
    );
    assert.match((await ask(`67 01 06 00 ffff 000000 ${THEN_TAG}`))[0], /^670107000100000000/);
    assert.equal((await until(() => told('clockSync')[0])).time, THEN);
  });

  it('name what is wrong with a request', async () => {
    const { ask } = await (await server({ writes: 'forward' })).connect();
    for (const [request, cause] of [
      ['64 01 06 00 0200 000000 14', '6e'],
      ['2d 01 06 00 ffff 6b0000 01', '6e'],
      ['69 01 06 00 0100 000000 01', '6c'],
      ['2d 02 06 00 0100 6b0000 01 6b0000 00', '6c'],
      ['64 01 03 00 0100 000000 14', '6d'],
      ['64 01 06 00 0100 010000 14', '6f'],
      ['66 01 05 00 0100 630000', '6f'],
      ['2d 01 06 00 0100 660000 01', '6f'],
      ['64 01 06 00 0100 000000 25', '47'],
      ['65 01 06 00 0100 000000 c5', '47'],
      ['64 01 08 00 0100 000000 14', '49'],
    ]) {
      assert.deepEqual(await ask(request), plain(request.slice(0, 6) + cause + request.slice(8)));
    }
  });

  it('at the global address come from each station, and a second node with one address is refused', async () => {
    const other = (id, commonAddress) => ({
      id,
      type: 'field-iec104-server',
      listener: 'port',
      profile: 'layout',
      commonAddress,
    });
    const { connect, flow } = await server({}, { others: [other('second', 2), other('twin', 2)] });
    const answers = await (await connect()).ask('64 01 06 00 ffff 000000 16', 4);
    const ends = (address) => plain(`640107 00 ${address} 000000 16`, `64010a 00 ${address} 000000 16`);
    assert.deepEqual(answers.sort(), [...ends('0100'), ...ends('0200')].sort());
    assert.match(flow.twin.logged()[0], /has the common address 2/);
  });

  it('go on after any bytes, and nothing but a sound command becomes a write', async () => {
    const { connect, told, writes } = await server({ writes: 'forward', writablePoints: 'breaker', k: 32_767 });
    const byte = fc.oneof(fc.constantFrom(0, 1, 2, 5, 0x14, 0xff), fc.nat(255));
    const asdu = fc.tuple(
      fc.oneof(fc.integer({ min: 45, max: 64 }), fc.integer({ min: 100, max: 107 }), fc.nat(255)),
      fc.constantFrom(1, 1, 1, 0x81, 0, 127),
      fc.constantFrom(6, 6, 6, 5, 8, 0x86, 0x46, 3),
      fc.constantFrom(0, 0, 3, 107),
      fc.array(byte, { maxLength: 12, size: 'max' }),
    );
    const client = await connect();
    const samples = fc.sample(asdu, { seed: 104, numRuns: 4000 });
    for (const [type, count, cause, address, rest] of samples) {
      client.send(Buffer.of(type, count, cause, 0, 1, 0, address, 0, 0, ...rest));
    }
    await until(() => client.asdus.length >= samples.length);
    const start = fc.constantFrom([], [0x68], [0x68, 4], [0x68, 14, 0, 0, 0, 0]);
    for (const [head, rest] of fc.sample(fc.tuple(start, fc.array(byte, { maxLength: 30 })), {
      seed: 104,
      numRuns: 60,
    })) {
      const { socket, hungUp } = await connect({ starts: false });
      socket.end(Buffer.of(...STARTDT, ...head, ...rest));
      await hungUp();
    }
    await client.rest();
    assert.deepEqual(await client.ask('66 01 05 00 0100 010000'), plain('01 01 05 00 0100 010000 c0'));
    assert.deepEqual([writes, told('clientDisconnected').filter(({ reason }) => /fault in/.test(reason))], [[], []]);
  });
});

describe('an IEC 104 server’s events', () => {
  it('bear the device’s time tag, else the reading’s time, and their quality', async () => {
    const { feed, connect } = await server({ deadband: { volts: 1 } });
    const client = await connect();
    const steps = [
      [{ alarm: true }, { timestamp: 0, timestamps: { alarm: THEN } }, `1e 01 03 00 0100 010000 01 ${THEN_TAG}`],
      [{ alarm: true }, { timestamps: { alarm: THEN } }],
      [{ alarm: true }, { timestamps: { alarm: THEN + 1 } }, '1e 01 03 00 0100 010000 01 21b2 33 03 9f 05 12'],
      [{ alarm: false }, { timestamps: { alarm: null } }, '1e 01 03 00 0100 010000 00 20b2 b3 03 9f 05 12'],
      [{ volts: 10 }, {}, `23 01 03 00 0100 030000 6400 00 ${THEN_TAG}`],
      [{ volts: 10.6 }, {}],
      [{ volts: 11.2 }, {}, `23 01 03 00 0100 030000 7000 00 ${THEN_TAG}`],
      [{ volts: 11.2 }, { quality: { volts: 'substituted' } }, `23 01 03 00 0100 030000 7000 20 ${THEN_TAG}`],
      [{ volts: null }, { quality: { volts: 'sensorBreak' } }, `23 01 03 00 0100 030000 7000 80 ${THEN_TAG}`],
      [{ volts: 4000 }, {}, `23 01 03 00 0100 030000 7000 81 ${THEN_TAG}`],
    ];
    for (const [payload, more, ...expected] of steps) {
      feed(payload, more);
      assert.deepEqual(await client.rest(), plain(...expected));
    }
  });

  it('have a boolean as on or off, also where a double point has its own names for those', async () => {
    const breaker = { address: 1, type: 'double', enum: { 1: 'open', 2: 'closed' } };
    const { feed, connect } = await server({}, layoutOf({ breaker }));
    const client = await connect();
    for (const state of [true, false]) feed({ breaker: state });
    assert.deepEqual(await client.rest(), plain(`1f 02 03 00 0100 010000 02 ${THEN_TAG} 010000 01 ${THEN_TAG}`));
  });

  it('mark a blocked or not topical value invalid when it is null, or its device has gone', async () => {
    const { feed, connect, node } = await server();
    const client = await connect();
    const descriptor = async () => (await client.next())[0].slice(-16, -14);
    for (const [quality, bits] of Object.entries({ blocked: '10', notTopical: '40' })) {
      feed({ volts: 1 }, { topic: 'bay', quality });
      assert.equal(await descriptor(), bits);
      node.receive({ topic: 'bay', event: 'offline' });
      assert.equal(await descriptor(), 'c0');
      feed({ volts: null }, { topic: 'bay', quality });
      assert.equal(await descriptor(), '80');
    }
  });

  it('mark a code or flag that its object has no room for invalid', async () => {
    const points = {
      mode: { address: 1, type: 'scaled', enum: { 200_000: 'far' } },
      word: { address: 2, type: 'bits', flags: { 40: 'far' } },
      starts: { address: 3, type: 'starts', flags: { 9: 'far' } },
    };
    const { feed, connect } = await server({}, layoutOf(points));
    const client = await connect();
    feed({ mode: 'far', word: ['far'], starts: ['far'] });
    assert.deepEqual(
      await client.rest(),
      plain(
        `23 01 03 00 0100 010000 0000 80 ${THEN_TAG}`,
        `21 01 03 00 0100 020000 00000000 80 ${THEN_TAG}`,
        `27 01 03 00 0100 030000 00 88 0000 ${THEN_TAG}`,
      ),
    );
  });

  it('keep an invalid time tag invalid when they are read', async () => {
    const { feed, connect } = await server({}, layoutOf({ trip: { address: 1, type: 'protection' } }));
    feed({ trip: 'on' }, { timestamps: { trip: null } });
    const client = await connect();
    await client.rest();
    const answer = await client.ask('66 01 05 00 0100 010000');
    assert.deepEqual(answer, plain('26 01 05 00 0100 010000 0a 0000 20b2 b3 03 9f 05 12'));
  });

  it('go to each client’s next connection from where it had acknowledged them', async () => {
    const { count, connect, told } = await server();
    const [steady, shaky] = [await connect(), await connect({ acknowledges: false })];
    for (const number of range(1, 3)) await (count(number, number), shaky.next());
    shaky.acknowledge(1);
    shaky.socket.end();
    await until(() => told('clientDisconnected').length === 1);
    count(4, 500);
    await until(() => numbersIn(steady.asdus).length >= 500);
    const [again, stranger] = [await connect(), await connect({ from: '127.0.0.2' })];
    await until(() => numbersIn(again.asdus).length >= 499);
    assert.deepEqual([numbersIn(steady.asdus), numbersIn(again.asdus)], [range(1, 500), range(2, 500)]);
    assert.deepEqual(await stranger.rest(), []);
  });

  it('are not lost to a client that returns before its broken connection is noticed', async () => {
    const { count, connect, told } = await server({ t1: 2000 });
    await connect({ from: '127.0.0.2' });
    const broken = await connect({ acknowledges: false });
    count(1, 3);
    await broken.next();
    const second = await connect();
    assert.deepEqual(numbersIn(await second.rest()), [1, 2, 3]);
    await broken.hungUp();
    second.socket.end();
    await until(() => told('clientDisconnected').length === 2);
    assert.deepEqual(await (await connect()).rest(), []);
  });

  it('stop at k frames, and are kept when t1 runs out', async () => {
    const { count, connect } = await server({ k: 3, t1: 300 });
    count(1, 100);
    const deaf = await connect({ acknowledges: false });
    await deaf.hungUp();
    assert.equal(deaf.asdus.length, 3);
    const client = await connect({ acknowledges: false });
    assert.equal(numbersIn(await client.next())[0], 1);
  });

  it('wait during STOPDT, which is confirmed once all is acknowledged', async () => {
    const { count, connect } = await server();
    const client = await connect({ acknowledges: false });
    await (count(1, 1), client.next());
    client.socket.write(STOPDT);
    await client.rest();
    count(2, 2);
    assert.equal(client.controls.includes(0x23), false);
    client.acknowledge();
    assert.deepEqual([await client.rest(), client.controls.includes(0x23)], [[], true]);
    client.socket.write(STARTDT);
    assert.deepEqual(numbersIn(await client.rest()), [2]);
  });

  it('past eventLimit lose the oldest, say so, and are followed by the present values', async () => {
    const { feed, count, connect, told } = await server({ eventLimit: 10 });
    feed({ alarm: false });
    feed({ alarm: true });
    count(1, 25);
    const client = await connect();
    const [events, alarm] = await client.next(2);
    assert.deepEqual([numbersIn([events]), [alarm]], [range(16, 25), plain('01 01 02 00 0100 010000 01')]);
    await until(() => told('eventsLost').length > 0);
    assert.deepEqual([told('eventOverflow'), told('eventsLost')[0].count], [[{ limit: 10 }], 16]);
  });

  it('come before the values of a later interrogation', async () => {
    const { feed, connect } = await server({ k: 1 });
    for (const number of range(0, 100)) feed({ hertz: number });
    const client = await connect({ acknowledges: false });
    client.send(INTERROGATION);
    client.acknowledges = true;
    await client.next();
    client.acknowledge();
    await until(() => client.asdus.at(-1).startsWith('64010a'));
    const types = client.asdus.map((asdu) => asdu.slice(0, 2)).filter((type) => type === '24' || type === '0d');
    assert.deepEqual(types, [...Array(7).fill('24'), '0d']);
  });

  it('outlast a deploy, except those of an address that has changed its meaning', async () => {
    const before = await server();
    before.feed({ alarm: false, volts: 1, hertz: 1 });
    before.feed({ volts: 2 });
    before.count(1, 3);
    const closed = before.node.close(false);
    // It was on its way when the deploy began.
    before.count(4, 4);
    await closed;
    await before.flow.unload();
    const after = await server({ eventLimit: 50 }, { id: before.id, text: LAYOUT.replace('scale: 0.1', 'scale: 0.5') });
    after.feed({ alarm: true, hertz: 1 });
    const [counts, ...rest] = await (await after.connect()).rest();
    assert.deepEqual([numbersIn([counts]), rest], [[1, 2, 3, 4], plain(`1e 01 03 00 0100 010000 01 ${THEN_TAG}`)]);
  });
});

describe('a command to an IEC 104 server', () => {
  const horn = (cause) => `2d 01 ${cause} 00 0100 6b0000 01`;
  const breaker = (cause, command) => `2e 01 ${cause} 00 0100 660000 ${command}`;

  it('is confirmed and terminated, or refused, by what the flow sends back', async () => {
    const { connect, writes, node } = await server({ writes: 'forward' });
    const client = await connect();
    client.send(horn('06'));
    const { action, payload, topic, confirm } = await until(() => writes[0]);
    assert.deepEqual([action, payload, topic, confirm], ['write', { siren: true }, 'bay', undefined]);
    assert.deepEqual(await client.ask(horn('06')), plain(horn('47')), 'one is under way');
    node.receive(writes[0]);
    node.receive(writes[0]);
    assert.deepEqual(await client.rest(), plain(horn('07'), horn('0a')));

    client.send('31 01 06 00 0100 030000 f708 00');
    node.receive({ ...(await until(() => writes[1])), error: { message: 'No.' } });
    assert.deepEqual(
      [writes[1].payload, await client.rest()],
      [{ volts: 229.5 }, plain('310147000100 030000 f708 00')],
    );
  });

  it('names the state of the point’s own type, when a single point takes a double command or the reverse', async () => {
    const points = {
      valve: { address: 1, type: 'single', command: 46, writable: true, enum: { 0: 'shut', 1: 'open' } },
      breaker: { address: 2, type: 'double', command: 45, writable: true, enum: { 1: 'open', 2: 'closed' } },
    };
    const { connect, writes, node } = await server({ writes: 'forward' }, layoutOf(points));
    const client = await connect();
    for (const [command, expected] of [
      ['2e 01 06 00 0100 010000 01', { valve: 'shut' }],
      ['2e 01 06 00 0100 010000 02', { valve: 'open' }],
      ['2d 01 06 00 0100 020000 00', { breaker: 'open' }],
      ['2d 01 06 00 0100 020000 01', { breaker: 'closed' }],
    ]) {
      client.send(command);
      const write = await until(() => writes.shift());
      assert.deepEqual(write.payload, expected);
      node.receive(write);
      await client.next(2);
    }
  });

  it('gets no answer if the flow sends none in time', async () => {
    const { connect, writes, node, told } = await server({ writes: 'forward', writeTimeout: 20 });
    const client = await connect();
    client.send(horn('06'));
    await until(() => told('writeUnanswered').length > 0);
    node.receive(writes[0]);
    assert.deepEqual([await client.rest(), writes.length], [[], 1]);
  });

  it('runs only as it was selected, once, and by the same client', async () => {
    const { connect, writes, node } = await server({ writes: 'forward' });
    const [own, other] = [await connect(), await connect()];
    for (const [client, cause, command, answer] of [
      [own, '06', '02', '47'],
      [own, '06', '82', '07'],
      [other, '06', '82', '47'],
      [other, '06', '02', '47'],
      [own, '06', '01', '47'],
      [own, '06', '02', '47'],
      [own, '06', '82', '07'],
      [own, '08', '82', '09'],
      [own, '06', '02', '47'],
      [own, '08', '82', '49'],
      [own, '06', '83', '47'],
      [other, '06', '81', '07'],
    ]) {
      assert.deepEqual(await client.ask(breaker(cause, command)), plain(breaker(answer, command)));
    }
    other.send(breaker('06', '01'));
    node.receive(await until(() => writes[0]));
    await other.next(2);
    assert.deepEqual(await other.ask(breaker('06', '01')), plain(breaker('47', '01')));
    assert.deepEqual(
      writes.map(({ payload }) => payload),
      [{ breaker: 'off' }],
    );
  });

  it('is refused when it is late, a test, out of limits, or without STARTDT', async () => {
    const { connect, writes, told } = await server({ writes: 'forward', selectTimeout: 20 });
    const client = await connect();
    await client.ask('2d 01 06 00 0100 6b0000 81');
    await pause(30);
    for (const request of [
      horn('06'),
      `3a 01 06 00 0100 6b0000 01 ${THEN_TAG}`,
      horn('86'),
      '2d 01 06 00 0100 6b0000 05',
      '31 01 06 00 0100 030000 c509 00',
    ]) {
      assert.equal(bytes((await client.ask(request))[0])[2] & 0x7f, 0x47);
    }
    const unstarted = await connect({ starts: false });
    unstarted.send(horn('06'));
    await unstarted.hungUp();
    const reasons = told('writeRefused').map(({ reason }) => reason);
    assert.deepEqual([writes, reasons], [[], ['notSelected', 'late', 'forbidden', 'badValue', 'badValue']]);
  });

  it('is refused by default', async () => {
    const { connect, writes } = await server();
    assert.deepEqual([await (await connect()).ask(horn('06')), writes], [plain(horn('47')), []]);
  });
});
