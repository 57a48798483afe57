import assert from 'node:assert/strict';
import fc from 'fast-check';
import { builtinProfile } from '../../lib/devices/catalogue';
import { encode, findAnswer } from '../../lib/protocols/electropribor/frame';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { requestDataLength } from '../../lib/protocols/electropribor/simulator';

const SEEDED = { seed: 8501, numRuns: 300 };
const buffer = (minLength, maxLength) => fc.uint8Array({ minLength, maxLength }).map((array) => Buffer.from(array));
const phase = fc.constantFrom('arriving', 'quiet', 'final');
const frame = fc.record({ address: fc.nat(0x7fff), command: fc.nat(255), data: buffer(1, 64) });
const awaiting = ({ address, command, data }) => ({ addresses: [address], command, dataLength: data.length });

describe('Electropribor frames, on random input', () => {
  it('finds an answer among noise, a false start and another meter’s answer', () => {
    const property = fc.property(frame, buffer(0, 40), buffer(0, 40), phase, (sent, before, after, when) => {
      const answer = encode(sent);
      const others = Buffer.concat([encode({ ...sent, address: sent.address + 1 }), answer.subarray(0, 3), before]);
      assert.deepEqual(findAnswer(Buffer.concat([others, answer, after]), awaiting(sent), when), {
        kind: 'answer',
        start: others.length,
        end: others.length + answer.length,
        value: { ...sent },
      });
    });
    fc.assert(property, SEEDED);
  });

  it('takes no answer that is cut short or has a bit flipped', () => {
    const property = fc.property(frame, fc.nat(), phase, (sent, pick, when) => {
      const answer = encode(sent);
      assert.notEqual(findAnswer(answer.subarray(0, pick % answer.length), awaiting(sent), when)?.kind, 'answer');
      answer[(pick >> 3) % answer.length] ^= 1 << (pick & 7);
      assert.notEqual(findAnswer(answer, awaiting(sent), when)?.kind, 'answer');
    });
    fc.assert(property, SEEDED);
  });

  it('takes nothing from noise that is full of the awaited head', () => {
    const awaited = { addresses: [1], command: 0x40, dataLength: 5 };
    const noise = fc.array(fc.oneof(fc.constant(Buffer.of(1, 0, 0x40)), buffer(0, 8)), { maxLength: 30 });
    const property = fc.property(noise, phase, (parts, when) => {
      assert.notEqual(findAnswer(Buffer.concat(parts), awaited, when)?.kind, 'answer');
    });
    fc.assert(property, SEEDED);
  });

  it('has a simulator that answers each request once, whatever its data, the noise before it and its pieces', () => {
    // The lengths of the answers are those of the manual's table of commands.
    const lengths = { 0: 6, 1: 6, 2: 6, 3: 6, 5: 6, 0x40: 10, 0x41: 12, 0x43: 6, 0x44: 9, 0x45: 69 };
    const command = fc.constantFrom(...Object.keys(lengths).map(Number));
    const piece = fc.integer({ min: 1, max: 80 });
    const property = fc.property(command, buffer(64, 64), buffer(0, 200), piece, (code, data, noise, size) => {
      const answers = [];
      const server = simulateElectropribor({ profile: builtinProfile('cp8501'), address: 1 })((bytes) =>
        answers.push([bytes[2], bytes.length]),
      );
      const request = encode({ address: 1, command: code, data: data.subarray(0, requestDataLength(code)) });
      const stream = Buffer.concat([noise, request]);
      for (let at = 0; at < stream.length; at += size) server.receive(stream.subarray(at, at + size));
      assert.deepEqual(answers, [[code, lengths[code]]]);
    });
    fc.assert(property, SEEDED);
  });
});
