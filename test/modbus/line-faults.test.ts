import { timingOf } from '../../lib/line/options';
import { SERIAL } from '../../lib/line/streams/serial';
import { TCP } from '../../lib/line/streams/tcp';
import assert from 'node:assert/strict';
import { fromWords, hex } from '../../lib/base/bytes';
import { withCrc } from '../../lib/base/checksums';
import { deviceOn, modbusProfile } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

const AT_9600 = timingOf({ baudRate: 9600, dataBits: 8, parity: 'none', stopBits: 1 });
const profile = modbusProfile({
  points: {
    a: { table: 'holding', address: 10, writable: true },
    b: { table: 'holding', address: 20 },
    c: { table: 'holding', address: 30 },
  },
});

/** The right answer: each register holds its address plus 1000 times the unit. */
const answerTo = (request) =>
  request[1] === 6
    ? request
    : withCrc(Buffer.concat([Buffer.of(request[0], 3, 2), fromWords([request[0] * 1000 + request.readUInt16BE(2)])]));

function setUp(script, { line = {}, ...options } = {}) {
  const clock = fakeClock();
  const wire = scriptedLine((request, send) => script(request, send, wire.sent.length - 1), line);
  const device = deviceOn(wire.line, profile, { timeoutMs: 100, retries: 0, ...options });
  const read = async (names, from = device) => (await settle(clock, from.read(from.select(names)))).payload;
  return { clock, wire, device, read };
}

describe('faults on a Modbus RTU line', () => {
  for (const lateMs of [101, 150, 200]) {
    for (const answeredBefore of [0, 1]) {
      it(`never takes an answer that comes after ${lateMs} ms for the next (earlier answers: ${answeredBefore})`, async () => {
        const { read } = setUp((request, send, index) =>
          send(answerTo(request), index === answeredBefore ? lateMs : 60),
        );
        if (answeredBefore) await read(['c']);
        await assert.rejects(read(['a']), { code: 'TIMEOUT' });
        assert.deepEqual(await read(['b']), { b: 1020 });
        assert.deepEqual(await read(['c']), { c: 1030 });
      });
    }
  }

  for (const retries of [0, 1]) {
    it(`does not fall one answer behind a serial server that delivers one after two timeouts (retries: ${retries})`, async () => {
      let freeAt = 0;
      const script = (request, send, index) => {
        freeAt = Math.max(freeAt, performance.now()) + (index === 1 ? 230 : 10);
        const hasChanged = index === 2 && retries > 0;
        send(hasChanged ? withCrc(bytes('01 03 02 0007')) : answerTo(request), freeAt - performance.now());
      };
      const { read } = setUp(script, { retries });
      await read(['c']);
      await (retries > 0 ? read(['b']) : assert.rejects(read(['b']), { code: 'TIMEOUT' }));
      assert.deepEqual(await read(), { a: 1010, b: 1020, c: 1030 });
    });
  }

  it('recovers from a timeout of a device that ends each answer with stray bytes', async () => {
    const { read } = setUp(
      (request, send, index) => index > 0 && send(Buffer.concat([answerTo(request), bytes('FF FF')])),
    );
    await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    assert.deepEqual(await read(['b']), { b: 1020 });
  });

  it('keeps the whole line clear for the late answer of a device that was answering', async () => {
    const { wire, read } = setUp((request, send, index) => send(answerTo(request), index === 1 ? 170 : 1));
    await read(['a']);
    await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    assert.deepEqual(await read(['b'], deviceOn(wire.line, profile, { unitId: 2 })), { b: 2020 });
    assert.equal(wire.sent[2].at - wire.sent[1].at, 170);
  });

  const NOISES = {
    'an echo that the connection does not declare': (request, send) =>
      send(Buffer.concat([request, answerTo(request)])),
    'a stray 00 before the answer': (request, send) => send(Buffer.concat([bytes('00'), answerTo(request)])),
    'a stray 00 after the answer': (request, send) => send(Buffer.concat([answerTo(request), bytes('00')])),
    'an answer byte by byte with pauses': (request, send) =>
      answerTo(request).forEach((byte, index) => send(Buffer.of(byte), 10 * (index + 1))),
    'another unit’s stale frame first': (request, send) =>
      send(Buffer.concat([withCrc(bytes('02 03 02 0007')), answerTo(request)])),
    'a stale frame of the same shape first': (request, send) =>
      send(Buffer.concat([withCrc(bytes('01 03 02 0007')), answerTo(request)])),
    'half of a stale frame first': (request, send) => send(Buffer.concat([bytes('01 03 02 00'), answerTo(request)])),
    'an answer doubled at once': (request, send) => send(Buffer.concat([answerTo(request), answerTo(request)])),
    'an answer doubled after the next request has left': (request, send) =>
      [20, 25].map((ms) => send(answerTo(request), ms)),
  };
  for (const [noise, script] of Object.entries(NOISES)) {
    it(`reads the right values through ${noise}`, async () => {
      const { read } = setUp(script);
      for (let round = 0; round < 3; round++) assert.deepEqual(await read(), { a: 1010, b: 1020, c: 1030 });
    });
  }

  it('takes equal answers to different requests, and from the second time without a wait', async () => {
    const { clock, read } = setUp((_, send) => send(withCrc(bytes('01 03 02 0000'))));
    await read();
    await read();
    const start = clock.now;
    assert.deepEqual(await read(), { a: 0, b: 0, c: 0 });
    assert.equal(clock.now - start, 3);
  });

  it('waits only once in a run of blank memory', async () => {
    const { clock, device } = setUp((_, send) => send(withCrc(bytes('01 03 02 FFFF')), 10), { timeoutMs: 1000 });
    const start = clock.now;
    for (let address = 0; address < 20; address++) await settle(clock, device.client().read('holding', address, 1));
    assert.equal(clock.now - start, 20 * 10 + 85);
  });

  it('does not take a declared echo for the confirmation of a write', async () => {
    const { clock, device, wire } = setUp((request, send) => send(request), { line: { echo: true }, retries: 3 });
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), {
      code: 'TIMEOUT',
      message: /only our own echo/,
    });
    assert.equal(wire.sent.length, 1);
  });

  it('learns of an undeclared echo from reads, and then does not take it for a confirmation', async () => {
    const { clock, device, read } = setUp((request, send) => {
      send(request);
      if (request[1] === 3) send(answerTo(request), 5);
    });
    await read(['a']);
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'TIMEOUT' });
  });

  it('learns of an undeclared echo from a read that nobody answers', async () => {
    const { clock, device, read } = setUp((request, send) => send(request));
    await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'TIMEOUT' });
  });

  it('sees the exception that follows an undeclared echo, though nothing was read yet', async () => {
    const { clock, device } = setUp((request, send) => [send(request), send(withCrc(bytes('01 86 03')), 30)]);
    for (const a of [5, 6]) await assert.rejects(settle(clock, device.write({ a }, false)), { code: 'EXCEPTION' });
  });

  for (const [stream, capabilities, refusalMs] of [
    ['a socket', TCP, 120],
    ['a socket', TCP, 450],
    ['a serial port', SERIAL, 900],
  ]) {
    it(`sees a refusal that comes ${refusalMs} ms behind an undeclared echo on ${stream}`, async () => {
      const script = (request, send) => [send(request, 9), send(withCrc(bytes('01 86 03')), refusalMs)];
      const { clock, device } = setUp(script, { timeoutMs: 1000, line: { capabilities, timing: AT_9600 } });
      for (const a of [5, 6]) {
        const refused = assert.rejects(device.write({ a }, false), { code: 'EXCEPTION' });
        // A serial port's last millisecond passes in turns of the event loop, in which `settle` would stop the clock.
        for (let ms = 0; ms < 2000; ms += 10) await clock.tickAsync(10);
        await refused;
      }
    });
  }

  for (const [fate, spoil] of [
    ['damaged', (echo) => Buffer.concat([Buffer.of(echo[0] ^ 0x40), echo.subarray(1)])],
    ['lost', () => bytes('00')],
  ]) {
    it(`still knows of an undeclared echo after one was ${fate}`, async () => {
      const { clock, device, read } = setUp((request, send, index) => {
        send(index === 1 ? spoil(request) : request);
        send(request[1] === 6 ? withCrc(bytes('01 86 03')) : answerTo(request), 30);
      });
      for (const name of ['a', 'b']) await read([name]);
      await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'EXCEPTION' });
    });
  }

  it('learns of an undeclared echo from a broadcast', async () => {
    const { clock, device, wire } = setUp((request, send) => send(request));
    await settle(clock, deviceOn(wire.line, profile, { unitId: 0 }).write({ a: 1 }, false));
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'TIMEOUT' });
  });

  it('does not stand idle while a broadcast waits for a dead unit that gives way to it', async () => {
    const { clock, wire, device, read } = setUp((request, send) => request[0] === 1 && send(answerTo(request)));
    const [dead, everybody] = [2, 0].map((unitId) =>
      deviceOn(wire.line, profile, { unitId, timeoutMs: 100, retries: 0 }),
    );
    for (let round = 0; round < 4; round++) await read(['a']).then(() => assert.rejects(read(['a'], dead)));
    const start = performance.now();
    const asked = [dead.read(dead.select(['a'])), everybody.write({ a: 1 }, false), device.write({ a: 2 }, false)];
    await settle(clock, Promise.allSettled(asked));
    assert.ok(performance.now() - start < 300, `${performance.now() - start} ms`);
  });

  it('waits for an answer behind a possible echo only once, and for less than a timeout', async () => {
    const { clock, device } = setUp((request, send) => send(request, 10), { timeoutMs: 5000 });
    for (let a = 0; a < 20; a++) await settle(clock, device.write({ a }, false));
    assert.ok(performance.now() < 1000, `${performance.now()} ms`);
  });

  for (const latencies of [
    [40, 10],
    [10, 40],
    [40, 10, 40],
    [40, 40, 10],
  ]) {
    it(`reads equal registers from a healthy device without a timeout (answers after ${latencies} ms)`, async () => {
      const script = (_, send, index) => send(withCrc(bytes('01 03 02 0000')), latencies[index % latencies.length]);
      const { clock, device } = setUp(script, { timeoutMs: 1000 });
      for (const address of [0, 10, 20, 30]) await settle(clock, device.client().read('holding', address, 1));
      assert.ok(performance.now() < 600, `${performance.now()} ms`);
    });
  }

  it('does not take the second answer to a request that it asked twice for the next request’s', async () => {
    const script = (request, send, index) => (index === 0 ? [20, 28] : [300]).map((ms) => send(answerTo(request), ms));
    assert.deepEqual(await setUp(script, { timeoutMs: 1000 }).read(), { a: 1010, b: 1020, c: 1030 });
  });

  it('asks a dead unit without a wait while nobody else wants the line', async () => {
    const script = (request, send) => request[0] === 1 && send(answerTo(request), 10);
    const { wire, read } = setUp(script, { timeoutMs: 300 });
    const dead = deviceOn(wire.line, profile, { unitId: 2, timeoutMs: 300, retries: 0 });
    let roundMs;
    for (let round = 0; round < 10; round++) {
      const start = performance.now();
      await read(['a']);
      await assert.rejects(read(['a'], dead), { code: 'TIMEOUT' });
      roundMs = performance.now() - start;
    }
    assert.ok(roundMs < 350, `${roundMs} ms`);
  });

  it('never takes the late answer of a unit that was dead for the next', async () => {
    const { read } = setUp((request, send, index) => index >= 4 && send(answerTo(request), index === 4 ? 120 : 99));
    for (let miss = 0; miss < 5; miss++) await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    assert.deepEqual(await read(['b']), { b: 1020 });
  });

  it('waits for a slow true answer behind a copy that came too soon to be one', async () => {
    const script = (request, send, index) => (index === 0 ? [20, 28] : [300]).map((ms) => send(answerTo(request), ms));
    assert.deepEqual(await setUp(script, { timeoutMs: 1000 }).read(['a', 'b']), { a: 1010, b: 1020 });
  });

  for (const [fate, delays] of [
    ['lost', []],
    ['late', [150]],
  ]) {
    it(`asks again rather than take a copy when the true answer behind it is ${fate}`, async () => {
      const script = (request, send, index) =>
        ([[20, 28], delays][index] ?? [20]).map((ms) => send(answerTo(request), ms));
      assert.deepEqual(await setUp(script).read(), { a: 1010, b: 1020, c: 1030 });
    });
  }

  it('stops trusting equal answers once a true one has come behind a copy', async () => {
    let b = '0000';
    const { clock, read } = setUp((request, send) => {
      const answer = withCrc(bytes(`01 03 02 ${request[3] === 20 ? b : '0000'}`));
      for (const ms of b === '0000' ? [10] : [10, 19]) send(answer, ms);
    });
    await read(['a', 'b']);
    b = '0007';
    await read(['a', 'b']);
    await clock.tickAsync(100);
    assert.deepEqual(await read(['a', 'b']), { a: 0, b: 7 });
  });

  it('lets a copy pass before it asks for a value that has equalled the one before', async () => {
    let b = '0000';
    const { clock, read } = setUp((request, send) => {
      const answer = withCrc(bytes(`01 03 02 ${request[3] === 20 ? b : '0000'}`));
      const isChanged = b !== '0000';
      if (request[3] === 30) send(Buffer.concat([answerTo(request), answerTo(request)]));
      else if (request[3] === 10) for (const ms of isChanged ? [10, 19] : [10]) send(answer, ms);
      else if (!isChanged) send(answer, 10);
    });
    for (const names of [['a', 'b'], ['c']]) await read(names);
    await clock.tickAsync(100);
    b = '0007';
    await assert.rejects(read(['a', 'b']), { code: 'TIMEOUT' });
  });

  it('does not take the copy of one write’s answer for the next write, which was lost', async () => {
    const { clock, device, read } = setUp((request, send, index) => {
      if (index === 0) send(Buffer.concat([answerTo(request), answerTo(request)]));
      if (index === 1) for (const ms of [10, 19]) send(answerTo(request), ms);
    });
    await read(['a']);
    await settle(clock, device.write({ a: 5 }, false));
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'TIMEOUT' });
  });

  it('keeps a closing line open for the answer on its way, which the next deploy would take for its own', async () => {
    const { clock, wire, device } = setUp((request, send) => send(answerTo(request), 80));
    const read = assert.rejects(device.read(device.select(['b'])), { code: 'CLOSED' });
    await clock.tickAsync(10);
    await settle(clock, Promise.all([wire.line.close(), read]));
    assert.equal(performance.now() - wire.sent[0].at, 80);
  });

  it('reads a late answer that a stalled event loop left unread before it sends again', async () => {
    const { clock, wire, read } = setUp((request, send, index) => index > 0 && send(answerTo(request), 20));
    await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    clock.jump(500);
    wire.send(answerTo(wire.sent[0].request));
    assert.deepEqual(await read(['b']), { b: 1020 });
  });

  it('reads the true answer that a stalled event loop left unread behind a copy', async () => {
    const script = (request, send, index) => index === 0 && [10, 20].map((ms) => send(answerTo(request), ms));
    const { clock, wire, device } = setUp(script, { timeoutMs: 1000 });
    const reading = device.read(device.select(['a', 'b']));
    await clock.tickAsync(25);
    clock.jump(200);
    wire.send(answerTo(wire.sent[1].request));
    assert.deepEqual((await settle(clock, reading)).payload, { a: 1010, b: 1020 });
  });

  it('reads a copy that a stalled event loop left unread before it writes again', async () => {
    const { clock, wire, device } = setUp((request, send, index) => {
      if (index === 0) send(Buffer.concat([answerTo(request), answerTo(request)]));
    });
    await settle(clock, device.write({ a: 5 }, false));
    clock.jump(200);
    wire.send(wire.sent[0].request);
    await assert.rejects(settle(clock, device.write({ a: 5 }, false)), { code: 'TIMEOUT' });
  });

  it('confirms a write whose answer follows its echo', async () => {
    const { clock, device } = setUp((request, send) => [1, 9].map((ms) => send(request, ms)), { line: { echo: true } });
    assert.deepEqual(await settle(clock, device.write({ a: 5 }, false)), { a: 5 });
  });

  it('does not see a frame in the data of an answer that is still arriving', async () => {
    const answer = withCrc(Buffer.concat([bytes('01 03 06'), withCrc(bytes('01 83 02')), bytes('00')]));
    const { clock, device } = setUp((_, send) => [send(answer.subarray(0, 8)), send(answer.subarray(8), 50)]);
    assert.equal(hex(await settle(clock, device.client().read('holding', 0, 3))), '01 83 02 C0 F1 00');
  });

  const FAILURES = [
    ['nothing', undefined, 'TIMEOUT', /Heard nothing/],
    ['garbage', 'FE 9C E0 00', 'TIMEOUT', /4 bytes of garbage \(FE 9C E0 00\).*baud rate/],
    ['a wrong checksum', '01 03 02 0001 0000', 'BAD_FRAME', /checksum/],
    ['half an answer', '01 03 02 00', 'BAD_FRAME', /cut short/],
    ['a wrong byte count', hex(withCrc(bytes('01 03 04 0001 0002'))), 'BAD_FRAME', /do not fit/],
  ];
  for (const [heard, frame, code, message] of FAILURES) {
    it(`reports ${heard} as ${code} after its retry`, async () => {
      const { read, wire } = setUp((_, send) => frame && send(bytes(frame)), { retries: 1 });
      await assert.rejects(read(['a']), { code, message });
      assert.equal(wire.sent.length, 2);
    });
  }

  it('broadcasts a write, leaves the line to the devices for 100 ms, and refuses to read', async () => {
    const { clock, device, wire, read } = setUp(() => undefined, { unitId: 0 });
    await settle(clock, Promise.all([device.write({ a: 1 }, false), device.write({ a: 2 }, false)]));
    assert.equal(wire.sent[1].at - wire.sent[0].at, 100);
    await assert.rejects(read(['a']), { code: 'BAD_INPUT', message: /broadcast/ });
  });
});

describe('faults in Modbus TCP', () => {
  const framed = (request, rest) => Buffer.concat([request.subarray(0, 4), bytes(rest)]);

  for (const unitId of [0, 255]) {
    it(`reads unit ${unitId} like any other`, async () => {
      const { read, wire } = setUp((request, send) => send(framed(request, `0005 ${hex([unitId])} 03 02 002A`)), {
        framing: 'tcp',
        unitId,
      });
      assert.deepEqual(await read(['a']), { a: 42 });
      assert.equal(wire.sent[0].request[6], unitId);
    });
  }

  for (const cut of [15, 12, 9]) {
    it(`reads a PDU that is longer than its header says, cut after ${cut} bytes`, async () => {
      const answer = bytes('0001 0000 0006 01 03 06 0100 0000 0034');
      const { clock, device } = setUp((_, send) => [send(answer.subarray(0, cut)), send(answer.subarray(cut), 20)], {
        framing: 'tcp',
      });
      assert.deepEqual(await settle(clock, device.client().read('holding', 0, 3)), fromWords([256, 0, 52]));
    });
  }

  it('skips a late answer by its transaction number', async () => {
    const script = (request, send, index) => send(framed(request, `0005 01 03 02 000${index}`), index === 0 ? 120 : 50);
    const { read } = setUp(script, { framing: 'tcp' });
    await assert.rejects(read(['a']), { code: 'TIMEOUT' });
    assert.deepEqual(await read(['b']), { b: 1 });
  });

  it('gives no value from another unit’s answer', async () => {
    const { read } = setUp((request, send) => send(framed(request, '0005 02 03 02 002A')), { framing: 'tcp' });
    await assert.rejects(read(['a']), { code: 'BAD_FRAME' });
  });

  it('tells an answer that was cut short from bytes that are no Modbus TCP', async () => {
    const { read } = setUp(
      (request, send, index) => send(index ? bytes('01 03 02 002A 399B') : framed(request, '0005 01 03 02 00')),
      { framing: 'tcp' },
    );
    await assert.rejects(read(['a']), { code: 'BAD_FRAME', message: /cut short/ });
    await assert.rejects(read(['a']), { code: 'TIMEOUT', message: /"read holding registers 10".*Heard 7 bytes/ });
  });

  it('awaits several answers at once, in any order', async () => {
    const script = (request, send, index) =>
      send(framed(request, `0005 01 03 02 ${hex(request.subarray(8, 10))}`), 30 - index * 10);
    const { read, wire } = setUp(script, { framing: 'tcp', line: { maxInFlight: 8 } });
    assert.deepEqual(await read(), { a: 10, b: 20, c: 30 });
    assert.equal(new Set(wire.sent.map(({ at }) => at)).size, 1);
  });

  it('does not fill a cut answer from the frame after it', async () => {
    const { clock, device } = setUp(
      (_, send, index) => index === 1 && send(bytes('0001 0000 0005 01 03 06 0100  0002 0000 0005 01 03 02 0007')),
      { framing: 'tcp', line: { maxInFlight: 2 } },
    );
    const reads = [device.client().read('holding', 0, 3), device.client().read('holding', 9, 1)];
    const [first, second] = await settle(clock, Promise.allSettled(reads));
    assert.equal(first.reason.code, 'BAD_FRAME');
    assert.deepEqual(second.value, fromWords([7]));
  });

  it('takes a gateway’s exception 11 as the device being offline', async () => {
    const { read, device, wire } = setUp((request, send) => send(framed(request, '0003 01 83 0B')), { framing: 'tcp' });
    await assert.rejects(read(), { code: 'EXCEPTION', message: /exception 11: gateway target/ });
    assert.equal(device.state.error.code, 'EXCEPTION');
    assert.equal(wire.sent.length, 1);
  });
});
