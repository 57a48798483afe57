import assert from 'node:assert/strict';
import { bytes } from '../support/scope';
import { iecProfile, iecRig } from './rig';

describe('IEC 101 values', () => {
  let rig;
  const first = async (asdu) => (await rig.receive(asdu))[0];

  describe('without a profile', () => {
    beforeEach(async () => (rig = await iecRig().ready()));

    it('gives a message in the documented shape', async () => {
      const timestamp = Date.parse('2018-05-31T03:51:45.600Z');
      assert.deepEqual(await first('1E 01 03 01 07 00 01 20 B2 33 03 9F 05 12'), {
        payload: { 7: true },
        quality: { 7: 'good' },
        units: {},
        timestamps: { 7: timestamp },
        asdu: {
          type: 30,
          cause: 3,
          commonAddress: 1,
          objects: [{ address: 7, raw: 1, value: true, quality: 'good', timestamp }],
        },
      });
    });

    it('reads a scaled -1 and negative normalised values', async () => {
      assert.deepEqual((await first('0B 01 03 01 01 00 FF FF 00')).payload, { 1: -1 });
      assert.deepEqual((await first('09 82 03 01 01 00 00 80 00 00 C0 00')).payload, { 1: -1, 2: -0.5 });
    });

    it('keeps a double point’s two undetermined states apart', async () => {
      const { payload } = await first('03 84 03 01 01 00 00 01 02 03');
      assert.deepEqual(payload, { 1: 'intermediate', 2: 'off', 3: 'on', 4: 'indeterminate' });
    });

    it('gives the gravest quality, and lists all the bits', async () => {
      const { payload, quality, asdu } = await first('0B 86 03 01 01 00 070080 070001 070040 070020 070010 0700F1');
      assert.deepEqual(Object.values(payload), [null, null, 7, 7, 7, null]);
      assert.deepEqual(Object.values(quality), 'invalid overflow notTopical substituted blocked invalid'.split(' '));
      assert.deepEqual(asdu.objects[5].flags, ['invalid', 'notTopical', 'substituted', 'blocked', 'overflow']);
    });

    it('takes neither a counter’s sequence number nor a single point’s state for overflow', async () => {
      const [counter] = (await first('0F 01 25 01 01 00 FE FF FF FF 23')).asdu.objects;
      assert.deepEqual([counter.value, counter.quality, counter.sequence, counter.flags], [-2, 'good', 3, ['carry']]);
      const [single] = (await first('01 01 03 01 01 00 0D')).asdu.objects;
      assert.deepEqual([single.value, single.quality, single.flags], [true, 'good', ['inverted', 'general']]);
    });

    it('reads step positions, packed points and protection events', async () => {
      const object = async (asdu) => (await first(asdu)).asdu.objects[0];
      const step = await object('05 01 03 01 01 00 FD 00');
      assert.deepEqual([step.value, step.flags], [-3, ['transient']]);
      const packed = await object('14 01 03 01 01 00 05 80 01 00 00');
      assert.deepEqual([packed.value, packed.changed], [0x8005, 1]);
      const starts = await object('12 01 03 01 01 00 13 00 2C 01 00 00 00');
      assert.deepEqual([starts.value, starts.elapsedMs], [['general', 'phase1', 'earth'], 300]);
    });

    it('makes NaN null, and keeps a value whose time is invalid', async () => {
      const [nan] = (await first('0D 01 03 01 01 00 00 00 C0 7F 00')).asdu.objects;
      assert.deepEqual([nan.raw, nan.value, nan.quality], [null, null, 'invalid']);
      const { payload, timestamps } = await first('02 01 03 01 01 00 01 00 00 80');
      assert.deepEqual([payload, timestamps], [{ 1: true }, { 1: null }]);
    });

    it('reads 127 objects in one ASDU', async () => {
      const { payload } = await first(`01 FF 03 01 E8 03 ${'00'.repeat(126)} 01`);
      assert.deepEqual([Object.keys(payload).length, payload[1125], payload[1126]], [127, false, true]);
    });

    it('reads sequences with a time tag for each element, or one in common of either size', async () => {
      const seconds = async (asdu) => Object.values((await first(asdu)).timestamps).map((time) => (time / 1000) % 60);
      assert.deepEqual(await seconds('02 82 03 01 01 00 01 E80300 00 D00700'), [1, 2]);
      assert.deepEqual(await seconds('1E 82 03 01 01 00 01 00 E803 00 0C 0F 01 1A'), [1, 1]);
      assert.deepEqual(await seconds('8F 82 03 01 01 00 010000 020000 D00700'), [2, 2]);
    });

    it('starts a new message where an address comes again', async () => {
      const reports = await rig.receive('01 03 03 01 050001 060001 050000');
      assert.deepEqual(
        reports.map(({ payload }) => payload),
        [{ 5: true, 6: true }, { 5: false }],
      );
    });

    it('passes on what gives no data, with its bytes, and polls on', async () => {
      const asdus = ['97 01 03 01 82 00 00 00 00 00', '0B 01 03 01 01 00 00 07 00 00', '01 01 83 01 01 00 01'];
      for (const asdu of asdus) assert.deepEqual(await rig.receive(asdu), []);
      assert.deepEqual(
        rig.events.map(({ event, payload }) => [event, payload.bytes]),
        ['unknownType', 'malformedAsdu', 'testAsdu'].map((event, index) => [event, bytes(asdus[index])]),
      );
      assert.deepEqual((await first('01 01 03 01 01 00 01')).payload, { 1: true });
    });

    it('keeps both values in a read when two types use one address', async () => {
      rig.station.queue(bytes('0B 01 14 01 01 00 07 00 00'));
      const { payload } = await rig.read();
      assert.deepEqual([payload[1], payload['1:single']], [7, false]);
    });
  });

  describe('with a profile', () => {
    const points = {
      temperature: { address: 1, scale: 0.1, unit: '°C' },
      door: { address: 2, type: 'single' },
      level: { address: 2, type: 'scaled' },
      breaker: { address: 3, enum: { 1: 'open', 2: 'closed' } },
      spare: { address: 4, poll: false },
      excess: { formula: 'temperature - 10' },
    };

    it('scales, names by address and type, and computes', async () => {
      rig = await iecRig(iecProfile({ points })).ready();
      const { payload, units } = await first('0B 04 03 01 01007B0000 0200050000 0400050000 0900050000');
      assert.deepEqual([payload, units], [{ temperature: 12.3, excess: 2.3, level: 5, 9: 5 }, { temperature: '°C' }]);
      assert.deepEqual((await first('01 01 03 01 02 00 01')).payload, { door: true });
      assert.deepEqual((await first('03 01 03 01 03 00 02')).payload, { breaker: 'closed' });
      assert.deepEqual((await first('0B 01 03 01 01 00 7B 00 80')).payload, { temperature: null, excess: null });
    });

    it('sends only the node’s points', async () => {
      rig = await iecRig(iecProfile({ points }), { points: ['spare', 9] }).ready();
      assert.deepEqual((await first('0B 04 03 01 01007B0000 0400050000 0900050000 0A00050000')).payload, {
        spare: 5,
        9: 5,
      });
    });

    it('names each fault of its section', () => {
      const faulty = { a: {}, b: { address: 1, writable: true }, c: { address: 2, whileOff: 'a', password: 'a' } };
      assert.throws(
        () => iecProfile({ points: faulty }),
        ({ message }) =>
          [/needs an address/, /command: 45/, /whileOff must/, /password must/].every((each) => each.test(message)),
      );
    });
  });
});
