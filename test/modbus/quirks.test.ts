import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { withCrc } from '../../lib/base/checksums';
import { deviceOn, modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

const points = { a: { table: 'holding', address: 10, simulate: 42 } };
const swapped = (frame) => Buffer.concat([frame.subarray(0, -2), Buffer.from(frame.subarray(-2)).reverse()]);
const tagged = (rest) => (request) => Buffer.concat([request.subarray(0, 4), bytes(rest)]);

/** What a device sends for 42, the words that must name it, and the profile field that accepts it. */
const QUIRKS = [
  ['tcp', () => bytes('0000 0000 0005 01 03 02 002A'), /transaction number 0, not 1\./, { fixedTransactionId: 0 }],
  ['tcp', tagged('0005 FF 03 02 002A'), /sound answer came from unit 255/, { answersAsUnit: 255 }],
  ['tcp', tagged('0005 00 03 02 002A'), /sound answer came from unit 0/, { answersAsUnit: 0 }],
  ['rtu', () => withCrc(bytes('07 03 02 002A')), /sound answer came from unit 7/, { answersAsUnit: 7 }],
  ['rtu', () => withCrc(bytes('00 03 02 002A')), /sound answer came from unit 0/, { answersAsUnit: 0 }],
  ['ascii', () => Buffer.from(':000302002AD1\r\n'), /sound answer came from unit 0/, { answersAsUnit: 0 }],
  ['rtu', () => swapped(withCrc(bytes('01 03 02 002A'))), /bytes of its CRC are swapped/, { swappedCrc: 'answers' }],
  ['rtu', () => withCrc(bytes('01 03 0002 002A')), /byte count takes two bytes/, { wideReadCount: true }],
  ['tcp', tagged('0006 01 03 0002 002A'), /byte count takes two bytes/, { wideReadCount: true }],
  ['ascii', () => Buffer.from(':01030002002AD0\r\n'), /byte count takes two bytes/, { wideReadCount: true }],
];

function readFrom(framing, answerTo, section = {}) {
  const clock = fakeClock();
  const wire = scriptedLine((request, send) => send(answerTo(request)));
  const device = deviceOn(wire.line, modbusProfile({ ...section, points }), { framing, retries: 0 });
  return settle(clock, device.read(device.select())).then(({ payload }) => ({ payload, wire }));
}

describe('a Modbus device that bends the standard', () => {
  for (const [framing, answerTo, cause, section] of QUIRKS) {
    const field = Object.entries(section)[0].join(': ');

    it(`is told from bad wiring, and "${field}" is offered (${framing})`, async () => {
      await assert.rejects(readFrom(framing, answerTo), ({ message }) => {
        assert.match(message, cause);
        assert.ok(message.includes(`"${field}"`), message);
        assert.doesNotMatch(message, /wiring|garbage/);
        return true;
      });
    });

    it(`is read with "${field}" (${framing})`, async () => {
      assert.deepEqual((await readFrom(framing, answerTo, section)).payload, { a: 42 });
    });

    it(`is simulated with "${field}" (${framing})`, async () => {
      const rig = modbusRig(modbusProfile({ ...section, points }), { framing });
      rig.tamper = (request, answer) => (assert.equal(hex(answer), hex(answerTo(request))), answer);
      assert.deepEqual((await rig.read()).payload, { a: 42 });
    });
  }

  it('gets requests with a swapped CRC where it needs them', async () => {
    const { wire } = await readFrom('rtu', () => swapped(withCrc(bytes('01 03 02 002A'))), { swappedCrc: 'both' });
    assert.equal(hex(wire.sent[0].request), '01 03 00 0A 00 01 08 A4');
  });

  it('is told of a quirk that its profile claims and it has not', async () => {
    const sound = () => withCrc(bytes('01 03 02 002A'));
    await assert.rejects(readFrom('rtu', sound, { swappedCrc: 'answers' }), /Remove swappedCrc/);
  });

  it('with a fixed transaction number, never has a late answer taken for the next', async () => {
    const clock = fakeClock();
    const wire = scriptedLine(
      (request, send) =>
        send(bytes(`0000 0000 0005 01 03 02 00${hex([request[9]])}`), wire.sent.length === 1 ? 150 : 60),
      { maxInFlight: 4 },
    );
    const device = deviceOn(wire.line, modbusProfile({ fixedTransactionId: 0, points }), {
      framing: 'tcp',
      timeoutMs: 100,
      retries: 0,
    });
    const reads = [1, 2].map((address) => device.client().read('holding', address, 1));
    const [first, second] = await settle(clock, Promise.allSettled(reads));
    assert.deepEqual([first.reason.code, second.value], ['TIMEOUT', bytes('0002')]);
  });
});
