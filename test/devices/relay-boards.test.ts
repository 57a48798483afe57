// Each image is written from the sources that the model's page names.
import assert from 'node:assert/strict';
import { modbusProfile, modbusRig } from '../support/modbus';
import { assertGives, imageRig } from '../support/register-image';

const RELAYS = [1, 2, 3, 4, 5, 6, 7, 8];
const relays = (first, on = []) =>
  RELAYS.map((n) => [first + n - 1, Number(on.includes(n)), `relay${n}`, on.includes(n)]);
const pauseOf = ({ wire }) => wire.sent[1].at - wire.sent[0].at;

describe('waveshare-relay', () => {
  it('reads its eight coils', () => assertGives('waveshare-relay', { coil: relays(0, [1, 2, 4, 7]) }));

  it('switches each relay with a request of its own, and pauses between them', async () => {
    const rig = imageRig('waveshare-relay', { coil: relays(0) });
    await rig.write({ relay1: true, relay2: false, relay8: true });
    assert.deepEqual(rig.requests, ['050000ff00', '0500010000', '050007ff00']);
    assert.ok(pauseOf(rig) >= 200);
  });
});

describe('eletechsup-r421a08', () => {
  const MODEL = 'eletechsup-r421a08';

  it('reads registers 1 to 8', () => assertGives(MODEL, { holding: relays(1, [1, 2, 4, 7]) }));

  it('sends 0x0100 for on and 0x0200 for off, to the relay’s own number', async () => {
    const rig = imageRig(MODEL, { holding: relays(1) });
    await rig.write({ relay1: true, relay2: false, relay8: 1 });
    assert.deepEqual(rig.requests, ['0600010100', '0600020200', '0600080100']);
    assert.ok(pauseOf(rig) >= 25);
  });

  it('has a simulator that shows 1 and 0, as the board does', async () => {
    const rig = modbusRig(MODEL);
    await rig.write({ relay1: true, relay2: true });
    await rig.write({ relay2: false });
    assert.equal(rig.memory.read({ table: 'holding', address: 1, length: 2 }).toString('hex'), '00010000');
  });
});

describe('writeCodes', () => {
  const point = { table: 'holding', address: 0, type: 'boolean', writable: true, writeCodes: { on: 0xa5, off: 0x5a } };
  const profileOf = (fields = {}, section = {}) =>
    modbusProfile({ ...section, points: { pump: { ...point, ...fields } } });

  for (const [word, value, quality] of [
    [1, true, 'good'],
    [0, false, 'good'],
    [0xa5, true, 'good'],
    [0x5a, false, 'good'],
    [2, null, 'invalid'],
  ]) {
    it(`read ${word} as ${value}`, async () => {
      const reading = await imageRig(profileOf(), { holding: [[0, word]] }).read();
      assert.deepEqual([reading.payload.pump, reading.quality.pump], [value, quality]);
    });
  }

  it('go out as they are written, whatever the byte order, and to the writeAddress', async () => {
    const rig = imageRig(profileOf({ writeAddress: 9 }, { order: 'DCBA' }), { holding: [[9, 0]] });
    await rig.write({ pump: true });
    await rig.write({ pump: false });
    assert.deepEqual(rig.requests, ['06000900a5', '060009005a']);
  });

  for (const fields of [
    { type: 'uint16' },
    { bit: 3 },
    { table: 'coil' },
    { writeCodes: { on: 7, off: 7 } },
    { writeCodes: { on: 0, off: 2 } },
    { writeCodes: { on: 2, off: 1 } },
  ]) {
    it(`are refused with ${JSON.stringify(fields)}`, () => assert.throws(() => profileOf(fields), /writeCodes/));
  }
});
