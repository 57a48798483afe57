import assert from 'node:assert/strict';
import fc from 'fast-check';
import { pduOf } from '../../lib/protocols/modbus/frames/pdu';
import { standardRule } from '../../lib/protocols/modbus/frames/answer-rule';
import { FRAMING_BY_NAME } from '../../lib/protocols/modbus/frames/framings';
import { simulateModbus } from '../../lib/protocols/modbus/server/simulate';
import { builtinProfile } from '../../lib/devices/catalogue';
import { Point } from '../../lib/profile/point';
import { codingOf } from '../../lib/profile/register-coding';
import { Scaling } from '../../lib/profile/scaling';
import { TimeZone } from '../../lib/base/time-zone';
import { deviceOptions } from '../support/modbus';

const SEEDED = { seed: 101, numRuns: 300 };
const buffers = (limits) => fc.uint8Array(limits).map((array) => Buffer.from(array));

describe('value coding', () => {
  const wide = (min, max) =>
    fc.bigInt({ min, max }).map((n) => (n > 2n ** 53n || n < -(2n ** 53n) ? String(n) : Number(n)));
  const VALUES = {
    uint8: fc.nat(255),
    int16: fc.integer({ min: -32768, max: 32767 }),
    uint32: wide(0n, 2n ** 32n - 1n),
    int48: wide(-(2n ** 47n), 2n ** 47n - 1n),
    int64: wide(-(2n ** 63n), 2n ** 63n - 1n),
    uint64: wide(0n, 2n ** 64n - 1n),
    bcd32: fc.nat(99_999_999),
    // Every decimal of six digits survives a float32.
    float32: fc
      .tuple(fc.integer({ min: -999_999, max: 999_999 }), fc.integer({ min: -30, max: 30 }))
      .map(([m, e]) => Number(`${m}e${e}`)),
    float64: fc.double({ noNaN: true, noDefaultInfinity: true }).map((n) => n + 0),
    datetime: fc.nat(2 ** 31 - 1).map((seconds) => seconds * 1000),
  };
  for (const [type, values] of Object.entries(VALUES)) {
    it(`gives back any ${type} in any byte order`, () => {
      const zone = new TimeZone('UTC');
      const property = fc.property(values, fc.constantFrom('ABCD', 'CDAB', 'BADC', 'DCBA'), (value, order) => {
        const { coding } = codingOf({ type, order });
        const point = new Point('x', {}, coding.rawKind);
        const registers = Buffer.alloc(12);
        coding.write(registers, 2, point.toRaw(value), zone);
        assert.equal(point.interpret(coding.read(registers, 2, zone)).value, value);
      });
      fc.assert(property, SEEDED);
    });
  }

  it('scales as decimal arithmetic does', () => {
    const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 999 }), fc.nat(9), (raw, digits, places) => {
      assert.equal(new Scaling(Number(`${digits}e-${places}`)).apply(raw), Number(`${raw * digits}e-${places}`));
    });
    fc.assert(property, SEEDED);
  });
});

for (const [name, framing] of Object.entries(FRAMING_BY_NAME)) {
  describe(`${name} framing`, () => {
    const tag = framing.tagged ? 0x1234 : 0;
    const awaiting = (count) => ({
      unitId: 7,
      functionCode: 3,
      transactionId: tag,
      rule: standardRule(pduOf(3, [0, count])),
    });

    it('finds an answer exactly when its last byte has come, however the stream is cut', () => {
      const property = fc.property(buffers({ minLength: 2, maxLength: 60 }), (random) => {
        const pdu = pduOf(3, [], random.subarray(random.length % 2));
        const stream = Buffer.concat([
          framing.encode({ unitId: 9, pdu, tag: 0 }),
          framing.encode({ unitId: 7, pdu, tag }),
        ]);
        const find = (length) =>
          framing.findAnswer(stream.subarray(0, length), awaiting(random.length >> 1), 'arriving');
        for (let length = 0; length < stream.length; length++) assert.notEqual(find(length)?.kind, 'answer');
        assert.deepEqual(find(stream.length).value.pdu, pdu);
      });
      fc.assert(property, SEEDED);
    });

    it('serves the same answers however the requests are cut', () => {
      const options = deviceOptions(builtinProfile('reference-plc'), { framing: name });
      const requests = [pduOf(4, [20, 3]), pduOf(16, [1000, 1], Buffer.of(1, 2)), pduOf(3, [1000, 1])];
      const answers = [Buffer.from('04060003000b07e5', 'hex'), pduOf(16, [1000, 1]), Buffer.of(3, 2, 1, 2)];
      const stream = (pdus) => Buffer.concat(pdus.map((pdu) => framing.encode({ unitId: 1, pdu, tag })));
      const property = fc.property(fc.array(fc.integer({ min: 1, max: 20 })), (sizes) => {
        const sent = [];
        const server = simulateModbus(options)((frame) => sent.push(frame));
        let rest = stream(requests);
        for (const size of [...sizes, Infinity]) {
          server.receive(rest.subarray(0, size));
          rest = rest.subarray(size);
        }
        assert.deepEqual(Buffer.concat(sent), stream(answers));
      });
      fc.assert(property, SEEDED);
    });

    it('neither throws nor finds an answer in random bytes', () => {
      const head = framing.encode({ unitId: 7, pdu: pduOf(3, [], Buffer.alloc(8)), tag }).subarray(0, 3);
      const server = simulateModbus(deviceOptions(undefined, { framing: name }))(() => undefined);
      const property = fc.property(
        buffers({ maxLength: 300, size: 'max' }),
        fc.constantFrom('arriving', 'quiet', 'final'),
        (random, phase) => {
          assert.notEqual(framing.findAnswer(Buffer.concat([head, random]), awaiting(4), phase)?.kind, 'answer');
          server.receive(random);
          if (random.length > 0) server.receive(framing.encode({ unitId: 1, pdu: random, tag }));
        },
      );
      fc.assert(property, SEEDED);
    });
  });
}
