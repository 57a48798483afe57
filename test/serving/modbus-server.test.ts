// Expected frames follow the Modbus application protocol specification and IEEE 754.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { withCrc } from '../../lib/base/checksums';
import { bytes, pause, until } from '../support/scope';
import { layout, mbapFrame, modbusClient, pdu, PLANT, serverNode, serving } from './modbus-rig';

const holding = (points, section = {}) => ({
  ...section,
  points: Object.fromEntries(Object.entries(points).map(([name, spec]) => [name, { table: 'holding', ...spec }])),
});

async function connected(more?, options?) {
  const rig = await serving(more, options);
  const client = await modbusClient(rig.port);
  const answers = async (pairs) => {
    for (const [request, answer] of pairs) assert.equal(await client.ask(request), pdu(answer), request);
  };
  /** Sends a write, lets the flow reply, and gives what the flow got and what the client was told. */
  const forward = async (request, reply = {}) => {
    const count = rig.writes.length;
    client.send(request);
    const write = await until(() => rig.writes[count]);
    await rig.feed({ ...write, ...reply });
    return [write.payload, (await client.next()).pdu];
  };
  return { ...rig, client, answers, forward };
}

describe('field-modbus-server', () => {
  it('gives the standard’s exception for each bad function, count, length and address', async () => {
    const { answers, writes } = await connected({ writes: 'accept' });
    const cases = {
      1: ['07', '08 0000 1234', '11', '41 00', '2B 0D 01 00', '00'],
      2: ['03 0007 0001', '03 0006 0002', '03 FFFF 0002', '04 0002 0001', '01 0001 0003', '02 0001 0001'],
      3: ['03 0000 0000', '03 0000 007E', '03 FFFF 007E', '01 0000 07D1', '03 0000', '03 0000 0001 00', '03'],
    };
    cases[2].push('05 0003 FF00', '06 0000 0001', '10 0002 0002 04 00010001', '16 0000 0000 0000', '2B 0E 04 03');
    cases[2].push('17 0007 0001 0003 0001 02 0001', '17 0003 0001 0009 0001 02 0001');
    cases[3].push('05 0000 0001', '0F 0000 0000 00', '0F 0000 0003 02 0700', '10 0003 0001 04 00010002');
    cases[3].push('10 0003 0000 00', '10 0003 0001 02 00', '16 0003 0000', '17 0003 0000 0003 0001 02 0001');
    cases[3].push('06 0003 03E9', '2B 0E 05 00', '2B 0E 01', `0F 0000 07B1 F7 ${'00'.repeat(247)}`);
    for (const [code, requests] of Object.entries(cases)) {
      await answers(requests.map((request) => [request, Buffer.of(bytes(request)[0] | 0x80, code).toString('hex')]));
    }
    assert.deepEqual(writes, []);
  });

  it('reads across a gap only as far as the profile allows', async () => {
    const modbus = holding({ a: { address: 0 }, b: { address: 3 }, c: { address: 7 } }, { maxGap: 2 });
    const { answers } = await connected({}, { modbus, values: { a: 1, b: 2, c: 3 } });
    await answers([
      ['03 0000 0004', '03 08 0001 0000 0000 0002'],
      ['03 0003 0005', '83 02'],
    ]);
  });

  const TRUST = holding({
    plain: { address: 0, type: 'int16' },
    coded: { address: 1, type: 'int16', invalid: { '0x8000': 'invalid', '0x7FFF': 'overflow' } },
    real: { address: 2, type: 'float32' },
    bad: { address: 4, qualityOf: 'plain' },
  });
  for (const [whenInvalid, plain, others] of [
    ['refuse', '83 04', '03 08 8000 7FC00000 0001'],
    ['last', '03 02 0005', '03 08 0006 3F800000 0001'],
    ['zero', '03 02 0000', '03 08 0000 00000000 0001'],
  ]) {
    it(`with whenInvalid ${whenInvalid} serves a lost value as that says`, async () => {
      const rig = await connected({ whenInvalid }, { modbus: TRUST, values: { plain: 5, coded: 6, real: 1 } });
      await rig.answers([['03 0000 0005', '03 0A 0005 0006 3F800000 0000']]);
      await rig.feed({ payload: { plain: null, coded: null, real: null } });
      await rig.answers([
        ['03 0000 0001', plain],
        ['03 0001 0004', others],
      ]);
    });
  }

  it('never wraps or clips a value that does not fit', async () => {
    const more = holding({
      text: { address: 5, type: 'string', length: 1 },
      field: { address: 6, bit: 4, width: 3 },
      digits: { address: 7, type: 'bcd16' },
      count: { address: 8 },
    });
    const values = { plain: 32_768, coded: 40_000, real: 1e39, text: 'abc', field: 8, digits: 10_000, count: -1 };
    const { answers } = await connected({}, { modbus: { points: { ...TRUST.points, ...more.points } }, values });
    await answers([0, 5, 6, 7, 8].map((address) => [`03 000${address} 0001`, '83 04']));
    await answers([['03 0001 0004', '03 08 7FFF 7FC00000 0001']]);
  });

  it('serves a value with the exponent that it serves, or not at all', async () => {
    const modbus = holding({
      power: { address: 0, type: 'int16', exponentFrom: 'scale' },
      scale: { address: 1, type: 'int16' },
      bad: { address: 2, qualityOf: 'power' },
    });
    const { answers, feed } = await connected({}, { modbus, values: { power: 230_000, scale: 2 } });
    await answers([['03 0000 0003', '03 06 08FC 0002 0000']]);
    await feed({ payload: { scale: 0 } });
    await answers([
      ['03 0000 0001', '83 04'],
      ['03 0001 0002', '03 04 0000 0001'],
    ]);
  });

  it('withholds a register only for bits that no trusted point gives', async () => {
    const modbus = holding({ word: { address: 0 }, low: { address: 0, bit: 0 }, high: { address: 0, bit: 8 } });
    const { answers, feed } = await connected({}, { modbus, values: { low: true } });
    await answers([['03 0000 0001', '83 04']]);
    await feed({ payload: { word: 0x0301 } });
    await answers([['03 0000 0001', '03 02 0301']]);
  });

  it('stops serving a device’s values when its node stops', async () => {
    const others = [
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'model', type: 'device-profile', model: 'reference-plc' },
      { id: 'plc', type: 'modbus-device', connection: 'line', profile: 'model', interval: 0 },
    ];
    const modbus = holding({ yearMade: { address: 0 } });
    const { answers, feed, plc } = await connected({}, { modbus, values: {}, others });
    await feed(await plc.ask({ points: ['yearMade'] }));
    await answers([['03 0000 0001', '03 02 07E5']]);
    await plc.node.close();
    await answers([['03 0000 0001', '83 04']]);
  });

  it('never tears a value, however fast it changes', async () => {
    const { client, server } = await connected();
    for (let count = 1; count <= 100; count++) {
      client.send('04 0000 0002');
      server.node.receive({ payload: { energy: count * 0x10001 } });
      await new Promise(setImmediate);
    }
    await client.next();
    const seen = new Set();
    for (let count = 1; count < 100; count++) {
      const answer = bytes((await client.next()).pdu);
      if (answer.readUInt32BE(2) === 100_000) continue;
      assert.equal(answer.readUInt16BE(2), answer.readUInt16BE(4));
      seen.add(answer.readUInt16BE(2));
    }
    assert.ok(seen.size > 1);
  });

  it('has several units on one listener, and refuses a second node for one', async () => {
    const others = [
      layout(holding({ a: { address: 0 } }), 'small'),
      serverNode({ id: 'second', unitId: 2, profile: 'small', whenInvalid: 'zero' }),
      serverNode({ id: 'twin' }),
      serverNode({ id: 'other', unitId: 3, framing: 'rtu' }),
    ];
    const { client, twin, other } = await connected({}, { others });
    const answers = [];
    for (const unitId of [1, 2, 3, 255]) answers.push(await client.ask('03 0000 0001', unitId));
    assert.deepEqual(answers, ['03 02 43 66', '03 02 00 00', '83 0A', '83 0A']);
    assert.match(twin.logged()[0], /has unit 1 already/);
    assert.match(other.logged()[0], /serves Modbus TCP already/);
  });

  it('alone on a listener, also answers at units 0 and 255', async () => {
    const { client } = await connected();
    for (const unitId of [0, 255]) assert.equal(await client.ask('03 0003 0001', unitId), '03 02 00 07');
  });

  describe('writes', () => {
    it('are refused by default, and from a client that may only read', async () => {
      const rig = await connected();
      await rig.answers([
        ['06 0003 0001', '86 01'],
        ['06 0009 0001', '86 01'],
      ]);
      await rig.unload();
      const { answers, listener, writes, told } = await connected({ writes: 'accept' });
      await answers([['03 0003 0001', '03 02 0007']]);
      [...listener.clients][0].peer.mayWrite = false;
      await answers([['06 0003 0001', '86 01']]);
      await until(() => told.some(({ event }) => event === 'writeRefused'));
      assert.deepEqual(writes, []);
    });

    it('are confirmed as the flow replies, and not called refused when it does not', async () => {
      const { forward, answers, client } = await connected({ writes: 'forward' });
      assert.deepEqual(await forward('10 0004 0002 04 00020001'), [{ limit: 131_073 }, pdu('10 0004 0002')]);
      assert.deepEqual(await forward('05 0001 FF00', { error: { message: 'no' } }), [{ relay2: true }, '85 04']);
      await answers([['03 0004 0002', '03 04 00011170']]);
      assert.equal(client.unread().length, 0);
    });

    it('get exception 11 when the flow is silent', async () => {
      const { answers } = await connected({ writes: 'forward', writeTimeout: 20 });
      await answers([['06 0003 0001', '86 0B']]);
    });

    it('that have waited for writeTimeout behind another are refused unsent', async () => {
      const { client, writes } = await connected({ writes: 'forward', writeTimeout: 100 });
      client.socket.write(Buffer.concat([1, 2, 3, 4].map((tag) => mbapFrame(`06 0003 000${tag}`, 1, tag))));
      const answers = [];
      while (answers.length < 4) answers.push((await client.next()).pdu);
      // The second may have come a moment after the first had left, and so have that moment left.
      assert.deepEqual([answers[0], answers[3]], ['86 0B', '86 06']);
      assert.ok(writes.every(({ payload }) => payload.setpoint < 4));
    });

    it('to half of a value change nothing', async () => {
      const { answers, writes } = await connected({ writes: 'accept' });
      await answers([
        ['06 0004 0009', '86 02'],
        ['06 0005 0009', '86 02'],
        ['10 0003 0002 04 00090009', '90 02'],
        ['03 0003 0003', '03 06 0007 00011170'],
      ]);
      assert.deepEqual(writes, []);
    });

    it('to a bit leave its neighbours alone, and are not lost while the served value lags', async () => {
      const { forward } = await connected({ writes: 'forward' });
      const sent = async (request) => (await forward(request))[0];
      assert.deepEqual(await sent('06 0006 0003'), { fan: true });
      // The device has not been read again, so the register is still served as 1.
      assert.deepEqual(await sent('06 0006 0001'), { fan: false });
      assert.deepEqual(await sent('16 0006 FFFE 0000'), { pump: false });
      assert.deepEqual(await sent('06 0006 0003'), { pump: true, fan: true });
    });

    it('to a bit that is not among the writablePoints are refused, unless it stays as it is', async () => {
      const { answers } = await connected({ writes: 'accept', writablePoints: 'fan' });
      await answers([
        ['06 0006 0002', '86 02'],
        ['06 0006 0003', '06 0006 0003'],
        ['03 0006 0001', '03 02 0003'],
      ]);
    });

    it('by mask build on the last write, and are refused while the other bits are unknown', async () => {
      const { forward, feed, answers } = await connected({ writes: 'forward' });
      assert.deepEqual((await forward('16 0003 FFEF 0010'))[0], { setpoint: 0x17 });
      assert.deepEqual((await forward('16 0003 FFFE 0000'))[0], { setpoint: 0x16 });
      await pause(3);
      await feed({ payload: { setpoint: 0x12 } });
      // The specification's own example.
      assert.deepEqual(await forward('16 0003 00F2 0025'), [{ setpoint: 0x17 }, pdu('16 0003 00F2 0025')]);
      await feed({ payload: { setpoint: null } });
      await answers([['16 0003 FFFE 0001', '96 04']]);
    });

    it('keep one client’s order, and hold up no other client', async () => {
      const { client, port, writes, feed } = await connected({ writes: 'forward' });
      for (const request of ['06 0003 0001', '03 0003 0001']) client.send(request);
      const write = await until(() => writes[0]);
      assert.equal(await (await modbusClient(port)).ask('03 0003 0001'), '03 02 00 07');
      await feed({ payload: { setpoint: 1 } });
      await feed(write);
      assert.deepEqual([(await client.next()).pdu, (await client.next()).pdu], [pdu('06 0003 0001'), '03 02 00 01']);
    });

    it('that an RTU master has given up on hold up no read, and get no late answer', async () => {
      const { client, writes, feed } = await connected({ writes: 'forward', framing: 'rtu' });
      client.socket.write(withCrc(bytes('01 06 0003 0001')));
      const write = await until(() => writes[0]);
      for (const reply of [undefined, write]) {
        if (reply) await feed(reply);
        client.socket.write(withCrc(bytes('01 03 0003 0001')));
        assert.deepEqual(await client.take(7), withCrc(bytes('01 03 02 0007')));
      }
    });

    it('that wait behind another are dropped with their client, and refused past the limit', async () => {
      const { client, listener, writes, feed } = await connected({ writes: 'forward' });
      for (let count = 0; count < 257; count++) client.send('06 0003 0001');
      assert.deepEqual(await client.next(), { tag: 257, unitId: 1, pdu: '86 06' });
      client.socket.destroy();
      await until(() => listener.clients.size === 0);
      await feed(writes[0]);
      await pause(20);
      assert.equal(writes.length, 1);
    });
  });

  describe('and a client that misbehaves', () => {
    it('serves the others while it floods unread, sends half a frame or vanishes', async () => {
      const { port, answers, listener } = await connected();
      const [flooder, half, vanisher] = [await modbusClient(port), await modbusClient(port), await modbusClient(port)];
      flooder.socket.pause().write(Buffer.alloc(12 * 400_000, mbapFrame('03 0000 0007')));
      half.socket.write(mbapFrame('06 0003 0001').subarray(0, 9));
      vanisher.send('03 0000 0007');
      vanisher.socket.resetAndDestroy();
      await answers(Array(5).fill(['03 0003 0001', '03 02 0007']));
      assert.ok(flooder.socket.writableLength > 0, 'the flood was still under way');
      await until(() => listener.clients.size === 3);
    });

    it('hangs up on one that speaks something else, and says why', async () => {
      const { client, told } = await connected({ writes: 'accept' });
      client.socket.write(Buffer.concat([Buffer.from('GET / HTTP/1.1\r\n'), mbapFrame('06 0003 0001')]));
      await client.hungUp();
      const { payload } = await until(() => told.find(({ event }) => event === 'clientDisconnected'));
      assert.match(payload.reason, /not Modbus TCP/);
      assert.equal(client.unread().length, 0);
    });

    it('answers each of any requests once, and leaves read-only values as they are', async () => {
      const { client } = await connected({ writes: 'accept' });
      const small = fc.oneof({ weight: 5, arbitrary: fc.nat(8) }, { weight: 1, arbitrary: fc.nat(255) });
      const request = fc.tuple(
        fc.constantFrom(1, 2, 3, 4, 5, 6, 15, 16, 22, 23, 43, 100),
        fc.oneof(
          fc.array(small, { maxLength: 14 }),
          fc.array(small, { minLength: 2, maxLength: 4 }).map((lows) => lows.flatMap((low) => [0, low])),
        ),
      );
      const requests = fc.sample(request, { seed: 16, numRuns: 2000 }).map(([code, data]) => Buffer.of(code, ...data));
      const kinds = new Set();
      for (let from = 0; from < requests.length; from += 200) {
        const batch = requests.slice(from, from + 200);
        for (const each of batch) client.send(each.toString('hex'));
        const answers = [];
        while (answers.length < batch.length) answers.push(await client.next());
        for (const [index, answer] of answers.sort((a, b) => a.tag - b.tag).entries()) {
          const [code, exception] = bytes(answer.pdu);
          assert.deepEqual([answer.tag, code & 0x7f], [from + index + 1, batch[index][0]]);
          kinds.add(code & 0x80 ? exception : 0);
        }
      }
      assert.deepEqual([...kinds].sort(), [0, 1, 2, 3]);
      assert.equal(await client.ask('03 0000 0003'), pdu('03 06 43668000 FF85'));
    });
  });

  it('closes its clients’ sockets when it stops, and shows them meanwhile', async () => {
    const { client, server, unload, told } = await connected();
    await until(() => told.some(({ event }) => event === 'clientConnected'));
    assert.equal(server.statuses().at(-1).text, '127.0.0.1');
    await unload();
    await client.hungUp();
  });

  it('shows its frames to a bus monitor, but no password', async () => {
    const secret = { table: 'holding', address: 9, role: 'password', writable: true };
    const others = [{ id: 'monitor', type: 'bus-monitor', listener: 'port', interval: 0 }];
    const modbus = { points: { ...PLANT.points, secret } };
    const { answers, monitor } = await connected({ writes: 'accept' }, { modbus, others });
    await answers([
      ['03 0003 0001', '03 02 0007'],
      ['06 0009 1234', '06 0009 1234'],
    ]);
    await until(() => monitor.data.length === 5);
    const frames = monitor.data.map(({ payload }) => [payload.hex, payload.summary.replace(/^127.0.0.1:\d+:? /, '')]);
    assert.deepEqual(frames.slice(0, 4), [
      ['', 'has connected.'],
      [pdu('0001 0000 0006 01 03 0003 0001'), 'unit 1, read holding registers 3'],
      [pdu('0001 0000 0005 01 03 02 0007'), 'unit 1, answer to read holding registers 3'],
      ['', 'unit 1, write register 9 (hidden: it may hold a password)'],
    ]);
    assert.equal(frames[4][0], '');
    const { payload } = await monitor.ask();
    assert.deepEqual([payload.framesSent, payload.bytesReceived, payload.clients.length], [2, 24, 1]);
  });
});
