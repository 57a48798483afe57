// Which requests a server finds in a stream, and when it answers on a serial line.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { hex } from '../../lib/base/bytes';
import { FRAMING_BY_NAME } from '../../lib/protocols/modbus/frames/framings';
import { pduOf } from '../../lib/protocols/modbus/frames/pdu';
import { ClientSession } from '../../lib/protocols/modbus/server/client-session';
import { bytes } from '../support/scope';
import { fakeClock } from '../support/wire';

const WIRE = { charMs: 1.04, silenceMs: 3.65, echo: false };
const SEEDED = { seed: 16, numRuns: 300 };
const buffers = (limits) => fc.uint8Array(limits).map((array) => Buffer.from(array));
const even = (data) => (data.length % 2 ? Buffer.concat([data, Buffer.of(0)]) : data);
const writeOf = (data) => pduOf(16, [0, even(data).length / 2], even(data));

/** Unit 1, which confirms writes and reads as 42. `heard` are the PDUs that it has carried out. */
function unitOn(name, wire?) {
  const framing = FRAMING_BY_NAME[name];
  const rig = { heard: [], sent: [], hungUp: false, onSend: (_bytes) => undefined };
  const handler = {
    handle({ pdu }) {
      rig.heard.push(hex(pdu));
      return pdu[0] === 3 ? bytes('03 02 002A') : pdu.subarray(0, 5);
    },
  };
  const client = {
    peer: { wire },
    write: (frame) => (rig.sent.push(frame), rig.onSend(frame)),
    close: () => ((rig.hungUp = true), session.close()),
  };
  const session = new ClientSession(client, framing, { handlerOf: (unitId) => (unitId <= 1 ? handler : undefined) });
  const frame = (pdu, unitId = 1) => framing.encode({ unitId, pdu: Buffer.isBuffer(pdu) ? pdu : bytes(pdu), tag: 7 });
  const receive = (stream, sizes = [], between = () => undefined) => {
    for (const size of [...sizes, Infinity]) {
      if (stream.length > 0) session.receive(stream.subarray(0, size));
      stream = stream.subarray(size);
      between();
    }
  };
  return Object.assign(rig, { frame, receive });
}

describe('a Modbus server’s reading of requests', () => {
  let clock;
  beforeEach(() => (clock = fakeClock()));
  const cuts = fc.array(fc.integer({ min: 1, max: 12 }), { maxLength: 40 });

  for (const name of ['rtu', 'ascii', 'tcp']) {
    it(`in ${name} takes a write whose data holds a frame as that write, however it is cut`, () => {
      const property = fc.property(cuts, buffers({ maxLength: 6 }), (sizes, padding) => {
        const unit = unitOn(name);
        const outer = writeOf(Buffer.concat([padding, unit.frame('05 0000 FF00'), padding]));
        unit.receive(unit.frame(outer), sizes, () => clock.tick(30));
        assert.deepEqual(unit.heard, [hex(outer)]);
      });
      fc.assert(property, SEEDED);
    });

    it(`in ${name} carries out nothing of a write that stays unfinished`, () => {
      const whole = (unit) => unit.frame(writeOf(Buffer.concat([unit.frame('05 0000 FF00'), Buffer.alloc(4)])));
      for (let length = 1; length < whole(unitOn(name)).length; length++) {
        const unit = unitOn(name, name === 'tcp' ? undefined : WIRE);
        unit.receive(whole(unit).subarray(0, length));
        clock.tick(1000);
        assert.deepEqual(unit.heard, [], `${length} bytes`);
        // Its master then asks something else, which is answered; in Modbus TCP the socket may be closed instead.
        unit.receive(unit.frame('06 0001 0002'));
        clock.tick(100);
        assert.deepEqual(unit.heard, unit.hungUp ? [] : ['06 00 01 00 02'], `${length} bytes`);
      }
    });

    it(`in ${name} carries out nothing in noise, and then answers again`, () => {
      const property = fc.property(buffers({ maxLength: 1500, size: 'max' }), cuts, (noise, sizes) => {
        const unit = unitOn(name, WIRE);
        unit.receive(noise, sizes);
        clock.tick(1000);
        unit.receive(unit.frame('03 0000 0001'));
        clock.tick(1000);
        if (name === 'tcp' && unit.heard.length === 0) unit.receive(unit.frame('03 0000 0001'));
        assert.deepEqual(unit.heard, ['03 00 00 00 01']);
      });
      fc.assert(property, SEEDED);
    });
  }

  for (const name of ['rtu', 'ascii']) {
    it(`in ${name} stays silent and in step while other units talk, with no pause between frames`, () => {
      const talk = fc.record({ other: fc.integer({ min: 2, max: 247 }), kind: fc.nat(5), data: buffers({}) });
      const property = fc.property(fc.array(talk), cuts, (talks, sizes) => {
        const unit = unitOn(name, WIRE);
        const frames = talks.flatMap(({ other, kind, data: padding }) => {
          const data = even(Buffer.concat([padding, unit.frame('05 0000 FF00')]));
          const read = pduOf(3, [0, data.length / 2]);
          const exchanges = [
            [read, pduOf(3, [], data)],
            [writeOf(data), writeOf(data).subarray(0, 5)],
            [read, '83 02'],
            ['06 0001 0002', '06 0001 0002'],
            ['01 0000 0009', '01 02 FF01'],
            [read],
          ];
          return exchanges[kind].map((pdu) => unit.frame(pdu, other));
        });
        unit.receive(Buffer.concat([...frames, unit.frame('03 0000 0001')]), sizes);
        clock.tick(100);
        assert.deepEqual([unit.heard, unit.sent], [['03 00 00 00 01'], [unit.frame('03 02 002A')]]);
      });
      fc.assert(property, SEEDED);
    });

    it(`in ${name} carries out no damaged request, nor a frame within one`, () => {
      const whole = (unit) => unit.frame(writeOf(unit.frame('05 0000 FF00')));
      for (let at = 0; at < whole(unitOn(name)).length; at++) {
        for (const bit of [1, 4, 16, 128]) {
          const unit = unitOn(name, WIRE);
          const damaged = whole(unit);
          damaged[at] ^= bit;
          unit.receive(damaged, Array(99).fill(3));
          clock.tick(1000);
          assert.deepEqual([unit.heard, unit.sent], [[], []], `byte ${at}`);
        }
      }
    });
  }

  it('finds an RTU request behind a glitch, or behind a maker’s own frames to another unit', () => {
    for (const before of [bytes('00'), bytes('FF FF'), unitOn('rtu').frame('41 010203', 9).subarray(0, -1)]) {
      const unit = unitOn('rtu', WIRE);
      unit.receive(Buffer.concat([before, unit.frame('03 0000 0001')]));
      clock.tick(100);
      assert.deepEqual(unit.sent, [unit.frame('03 02 002A')]);
    }
  });

  it('waits for the last byte of an RTU request, though its CRC is right without that', () => {
    const unit = unitOn('rtu');
    const frames = Array.from({ length: 2000 }, (_, value) => unit.frame(pduOf(6, [1, value])));
    const frame = frames.find((each) => each.at(-1) === 0);
    unit.receive(frame, [7], () => clock.tick(100));
    assert.deepEqual(unit.sent, [frame]);
  });

  it('keeps the silence before its answer, and drops that once the master has gone on', () => {
    const unit = unitOn('rtu', WIRE);
    unit.receive(unit.frame('03 0000 0001'));
    clock.tick(4);
    assert.equal(unit.sent.length, 0);
    unit.receive(unit.frame('03 0000 0001', 2));
    clock.tick(100);
    assert.equal(unit.sent.length, 0);
  });

  it('carries out a broadcast unanswered', () => {
    const unit = unitOn('rtu', WIRE);
    unit.receive(unit.frame('06 0001 0002', 0));
    clock.tick(100);
    assert.deepEqual([unit.heard, unit.sent], [['06 00 01 00 02'], []]);
  });

  for (const [adapter, echo, echoMs, glitch = ''] of [
    ['echoes, as declared', true, 60],
    ['echoes undeclared', false, 10],
    ['echoes undeclared and late', false, 300],
    ['echoes behind a glitch', true, 10, '00'],
    ['echoes undeclared behind a glitch', false, 10, '00'],
    ['does not echo', false, undefined],
  ]) {
    it(`carries out each write once on an adapter that ${adapter}`, () => {
      const unit = unitOn('rtu', { ...WIRE, echo });
      if (echoMs)
        unit.onSend = (frame) => setTimeout(() => unit.receive(Buffer.concat([bytes(glitch), frame]), [3]), echoMs);
      const requests = ['06 0001 0002', '06 0001 0002', '03 0000 0001', '06 0001 0002', '06 0001 0002'];
      for (const request of requests) {
        unit.receive(unit.frame(request));
        clock.tick(600);
      }
      assert.deepEqual([unit.heard.length, unit.sent.length], [5, 5]);
    });
  }

  it('takes equal writes in quick succession once it knows that there is no echo', () => {
    const unit = unitOn('rtu', WIRE);
    for (const request of ['03 0000 0001', '06 0001 0002', '06 0001 0002', '06 0001 0002']) {
      unit.receive(unit.frame(request));
      clock.tick(20);
    }
    assert.equal(unit.heard.length, 4);
  });

  it('does not take a damaged echo for none', () => {
    const unit = unitOn('rtu', WIRE);
    const echoOf = (frame) => (unit.sent.length === 1 ? Buffer.concat([bytes('FF'), frame.subarray(1)]) : frame);
    unit.onSend = (frame) => setTimeout(() => unit.receive(echoOf(frame)), 10);
    for (const request of ['03 0000 0001', '06 0001 0002']) {
      unit.receive(unit.frame(request));
      clock.tick(600);
    }
    assert.equal(unit.heard.length, 2);
  });
});
