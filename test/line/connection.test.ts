import assert from 'node:assert/strict';
import dns from 'node:dns';
import sinon from 'sinon';
import { withCrc } from '../../lib/base/checksums';
import { Channel } from '../../lib/line/channel';
import { readAddress } from '../../lib/line/streams/address';
import { portOptions } from '../../lib/line/streams/serial';
import { TcpTransport } from '../../lib/line/streams/tcp';
import { deviceOn, modbusProfile } from '../support/modbus';
import { bytes, cleanUp, pause } from '../support/scope';
import { fakeClock, listen, scriptedLine, settle } from '../support/wire';

const points = {
  level: { table: 'holding', address: 0, writable: true },
  run: { table: 'holding', address: 1, bit: 0, writable: true },
};

/** A Modbus TCP device whose registers all hold 0xF0. */
const answerTo = (request) =>
  request[7] === 6 ? request : Buffer.concat([request.subarray(0, 4), Buffer.of(0, 5, request[6], 3, 2, 0, 0xf0)]);

function setUp(options = {}, section = {}, script = (request, send) => send(answerTo(request), 10)) {
  const clock = fakeClock();
  const wire = scriptedLine(script, options);
  const unit = (unitId = 1) => deviceOn(wire.line, modbusProfile({ ...section, points }), { framing: 'tcp', unitId });
  const read = (device) => device.read(device.select(['level']));
  return { clock, wire, unit, read, times: () => wire.sent.map(({ at }) => at) };
}

describe('a connection', () => {
  it('opens for its first user, and closes after its last', async () => {
    const { clock, wire } = setUp();
    await clock.tickAsync(10_000);
    assert.deepEqual([wire.line.state, wire.opens], ['idle', 0]);
    const [first, second] = [new Channel(wire.line), new Channel(wire.line)];
    await settle(clock, first.close());
    await clock.tickAsync(10_000);
    assert.equal(wire.line.state, 'open');
    await settle(clock, second.close());
    await clock.tickAsync(10_000);
    assert.deepEqual([wire.line.state, wire.opens, wire.closes], ['idle', 1, 1]);
  });

  it('sends nothing for connectDelay after each opening, and lets a write wait that out', async () => {
    const { clock, wire, unit, read, times } = setUp({ connectDelayMs: 2500 });
    const device = unit();
    await settle(clock, read(device));
    wire.lose();
    const lostAt = performance.now();
    await settle(clock, device.write({ run: true }, false));
    assert.ok(times()[0] >= 2500 && times()[1] - lostAt >= 2500, String(times()));
  });

  it('keeps requestGap between an answer and the next request to any unit, even with several in flight', async () => {
    const { clock, unit, read, times } = setUp({ requestGapMs: 1500, maxInFlight: 4 });
    await settle(clock, Promise.all([1, 2, 1].map((unitId) => read(unit(unitId)))));
    assert.deepEqual(times(), [0, 1510, 3020]);
  });

  it('keeps a profile’s silenceMs in TCP framing', async () => {
    const { clock, unit, read, times } = setUp({}, { silenceMs: 50 });
    await settle(clock, Promise.all([1, 2].map((unitId) => read(unit(unitId)))));
    assert.deepEqual(times(), [0, 60]);
  });

  it('with closeWhenIdle is open only around requests, and that is no outage', async () => {
    const { clock, wire, unit, read } = setUp({ closeWhenIdleMs: 200 });
    const outages = [];
    wire.line.listen({ lost: (error) => outages.push(error), down: (error) => outages.push(error) });
    const device = unit();
    await clock.tickAsync(1000);
    assert.equal(wire.opens, 0);
    for (const round of [1, 2]) {
      await settle(clock, read(device));
      await clock.tickAsync(150);
      await settle(clock, device.write({ run: true }, false));
      await clock.tickAsync(190);
      assert.equal(wire.line.state, 'open');
      await clock.tickAsync(5000);
      assert.deepEqual([wire.line.state, wire.opens, wire.closes], ['idle', round, round]);
    }
    assert.deepEqual(outages, []);
  });

  it('with closeWhenIdle stays open for a device that speaks unasked', async () => {
    const { clock, wire } = setUp({ closeWhenIdleMs: 200 });
    new Channel(wire.line).line.listen({ data: () => undefined });
    await clock.tickAsync(5000);
    assert.equal(wire.line.state, 'open');
  });

  it('lets a write wait out connectDelay although the last one was lost', async () => {
    const script = (request, send) => wire.sent.length > 1 && send(answerTo(request));
    const { clock, wire, unit } = setUp({ connectDelayMs: 2000, closeWhenIdleMs: 500 }, {}, script);
    const device = unit();
    await assert.rejects(settle(clock, device.write({ level: 1 }, false)), /did not answer/);
    await clock.tickAsync(5000);
    assert.deepEqual(await settle(clock, device.write({ level: 2 }, false)), { level: 2 });
  });

  for (const framing of ['tcp', 'rtu']) {
    for (const closeMs of [0, 20, 60]) {
      describe(`to a device that closes the socket ${closeMs} ms after each answer (${framing})`, () => {
        const pduOf = (request) => (framing === 'tcp' ? request.subarray(7) : request.subarray(1, -2));
        const reply = (request) =>
          framing === 'tcp' ? answerTo(request) : request[1] === 6 ? request : withCrc(bytes('01 03 02 00F0'));
        function closing(options = {}) {
          let answeredOn = 0;
          const far = { written: [], losesNext: false };
          const { clock, wire } = setUp(options, {}, (request, send) => {
            if (answeredOn === wire.opens || far.losesNext) return void (far.losesNext = false);
            const socket = (answeredOn = wire.opens);
            if (pduOf(request)[0] === 6) far.written.push(pduOf(request).readUInt16BE(3));
            send(reply(request), 10);
            setTimeout(() => socket === wire.opens && wire.lose(), 10 + closeMs);
          });
          return { clock, far, device: deviceOn(wire.line, modbusProfile({ points }), { framing }) };
        }

        it('writes a bit', async () => {
          const { clock, far, device } = closing();
          for (const run of [true, false, true]) await settle(clock, device.write({ run }, false));
          assert.deepEqual(far.written, [0xf1, 0xf0, 0xf1]);
        });

        it('reads equal registers one by one, also after a lost frame', async () => {
          const { clock, far, device } = closing();
          for (let address = 0; address < 8; address++) {
            far.losesNext = address === 4;
            assert.deepEqual(await settle(clock, device.client().read('holding', address, 1)), bytes('00F0'));
          }
        });

        for (const code of [3, 6]) {
          it(`carries out four requests of function ${code} that may all be in flight`, async () => {
            const { clock, device } = closing({ maxInFlight: 4 });
            const asked = [1, 2, 3, 4].map((address) => device.request(Buffer.of(code, 0, address, 0, 1), true));
            await assert.doesNotReject(settle(clock, Promise.all(asked)));
          });
        }
      });
    }
  }

  it('hands its bytes to a protocol that takes the stream, and refuses all others meanwhile', async () => {
    const { clock, wire, unit, read } = setUp();
    const device = unit();
    const owner = new Channel(wire.line);
    const heard = [];
    const events = {
      opened: () => stream.write(bytes('0001 0000 0006 01 03 0000 0001')),
      data: (chunk) => heard.push(chunk),
    };
    const stream = owner.takeStream('The station', events);
    await clock.tickAsync(100);
    assert.deepEqual(heard, [bytes('0001 0000 0005 01 03 02 00F0')]);
    await assert.rejects(read(device), { code: 'BAD_INPUT', message: /The station has the test line to itself/ });
    assert.throws(() => new Channel(wire.line).takeStream('Another', events), { code: 'BAD_INPUT' });
    await owner.close();
    assert.deepEqual((await settle(clock, read(device))).payload, { level: 0xf0 });
  });

  it('calls a fault in a protocol’s own code INTERNAL, and goes on', async () => {
    const { clock, wire, unit, read } = setUp({}, {}, (request, send) =>
      send(request.length > 1 ? answerTo(request) : withCrc(request)),
    );
    const device = unit();
    const exchange = {
      request: bytes('01'),
      timeoutMs: 100,
      answerBytes: 1,
      recognise: (received) => received.no.such,
    };
    const asked = new Channel(wire.line).session(device.state, 'request').exchange(exchange);
    await assert.rejects(settle(clock, asked), { code: 'INTERNAL', message: /the device is not to blame/ });
    assert.deepEqual((await settle(clock, read(device))).payload, { level: 0xf0 });
  });
});

describe('a socket', () => {
  const events = { data: () => undefined, lost: () => undefined };
  async function open(host, port) {
    const stream = await new TcpTransport({ host, port }).open(events, new AbortController().signal);
    await stream.close();
  }
  function resolveAs(addresses, afterMs) {
    const lookup = sinon.stub(dns, 'lookup').callsFake((_host, _options, done) => {
      setTimeout(() => done(addresses ? null : Object.assign(new Error(), { code: 'ENOTFOUND' }), addresses), afterMs);
    });
    cleanUp(() => lookup.restore());
  }

  it('is opened although its name takes 5 s to resolve, at whichever of its addresses listens', async () => {
    const { port } = await listen(() => undefined);
    const clock = fakeClock();
    resolveAs(
      ['127.0.0.2', '127.0.0.1'].map((address) => ({ address, family: 4 })),
      5000,
    );
    const opened = open('meter.test', port);
    await clock.tickAsync(5000);
    await assert.doesNotReject(opened);
  });

  it('is opened although the event loop stalls for longer than the time to connect', async () => {
    const { port } = await listen(() => undefined);
    const clock = fakeClock();
    const opened = open('127.0.0.1', port);
    clock.jump(4500);
    await pause(0);
    await assert.doesNotReject(opened);
  });

  it('names a host that can’t be found', async () => {
    resolveAs(undefined, 0);
    await assert.rejects(open('meter.test', 502), /Cannot find the host meter.test \(ENOTFOUND\)/);
  });

  it('takes a host as people write it, or names what is wrong', () => {
    assert.deepEqual(readAddress('[::1]', '5020', 502), { host: '::1', port: 5020 });
    assert.deepEqual(readAddress('::1', '', 502), { host: '::1', port: 502 });
    assert.deepEqual(readAddress('[::1]:5020', '', 502), { host: '::1', port: 5020 });
    assert.deepEqual(readAddress(' localhost:502 ', '502', 502), { host: 'localhost', port: 502 });
    assert.throws(() => readAddress('localhost:5020', '502', 502), /host names the port 5020, but port is 502/);
    assert.throws(() => readAddress('tcp://localhost', '', 502), /a name or an IP address alone/);
  });
});

describe('a serial port', () => {
  const settings = { baudRate: 9600, dataBits: 8, parity: 'none', stopBits: 1.5 };

  it('loses the \\\\.\\ that serialport adds itself on Windows, the only system with 1.5 stop bits', () => {
    assert.deepEqual(portOptions('\\\\.\\COM10', settings, 'win32'), { ...settings, path: 'COM10' });
    assert.equal(portOptions('/dev/ttyUSB0', settings, 'linux').stopBits, 2);
  });
});
