import { builtinProbes } from '../../lib/devices/catalogue-index';
import { Channel } from '../../lib/line/channel';
import assert from 'node:assert/strict';
import { builtinProfile, MODELS } from '../../lib/devices/catalogue';
import { scanLine } from '../../lib/protocols/modbus/scan';
import { rangesOf } from '../../lib/protocols/modbus/frames/pdu';
import { FRAMING_BY_NAME } from '../../lib/protocols/modbus/frames/framings';
import { overlaps } from '../../lib/protocols/modbus/map';
import { modbusProfile, modbusRig } from '../support/modbus';
import { probeOf } from '../../lib/protocols/modbus/probe';
import { ascii, imageRig } from '../support/register-image';
import { settle } from '../support/wire';

const scan = (rig, options = {}) =>
  settle(
    rig.clock,
    scanLine(new Channel(rig.wire.line), {
      probes: builtinProbes,
      from: 0,
      to: 4,
      framing: rig.device.options.framing,
      timeoutMs: 200,
      ...options,
    }),
  );

describe('a scan', () => {
  for (const model of MODELS.filter((each) => builtinProfile(each).modbus)) {
    it(`finds ${model}, names it if its profile can tell, and disturbs nothing`, async () => {
      const rig = modbusRig(model, { unitId: 3 });
      const { section, points } = rig.device.map;
      // In Modbus TCP a device answers as unit 0 too.
      const from = section.framing === 'tcp' ? 1 : 0;
      assert.deepEqual(await scan(rig, { from }), [{ unitId: 3, model: section.match ? model : null }]);
      for (const { request } of rig.wire.sent) {
        const { unitId, pdu } = FRAMING_BY_NAME[rig.device.options.framing].decode(request);
        assert.ok(unitId > 0 && pdu[0] <= 4);
        assert.ok(!points.all.some(({ spec, place }) => spec.volatile && overlaps(place, rangesOf(pdu)[0])));
      }
    });
  }

  it('counts a unit that only gives exceptions, with no model, and reports progress', async () => {
    const rig = modbusRig(modbusProfile({ points: { a: { table: 'coil', address: 9999 } } }), { unitId: 2 });
    const fractions = [];
    assert.deepEqual(await scan(rig, { progress: (fraction) => fractions.push(fraction) }), [
      { unitId: 2, model: null },
    ]);
    assert.deepEqual(fractions, [0, 0.25, 0.5, 0.75, 1]);
  });

  it('does not list a unit that has gone since the last scan', async () => {
    const rig = modbusRig(undefined);
    await scan(rig);
    rig.loseRequest = () => true;
    assert.deepEqual(await scan(rig), []);
  });

  it('tells of garbage, which an empty list would hide', async () => {
    const rig = modbusRig(undefined);
    rig.tamper = () => Buffer.of(0xfe, 0x9c);
    const warnings = [];
    assert.deepEqual(await scan(rig, { warn: (text) => warnings.push(text) }), []);
    assert.match(warnings[0], /wrong line settings/);
  });

  for (const habit of ['refuses', 'ignores']) {
    it(`asks a unit that ${habit} them each of the models’ questions once`, async () => {
      const probes = [1, 2, 3].map((type) =>
        probeOf(modbusProfile({ match: { type }, points: { type: { table: 'input', address: 7 } } })),
      );
      const rig = imageRig(undefined, { holding: [[0, 0]] });
      const { answer } = rig;
      if (habit === 'ignores') rig.answer = (pdu) => (pdu[0] === 3 ? answer(pdu) : undefined);
      assert.deepEqual(await scan(rig, { to: 1, probes: () => probes }), [{ unitId: 1, model: null }]);
      assert.deepEqual(rig.requests, ['0300000001', '0400070001']);
    });
  }

  it('knows a model by any of its sets of values', async () => {
    const rig = imageRig(undefined, { holding: [[50000, ascii('SunS', 2)]] });
    assert.deepEqual(await scan(rig), [{ unitId: 1, model: 'sunspec' }]);
  });

  it('takes no device of all zeros for a model', async () => {
    assert.deepEqual(await scan(modbusRig(undefined)), [{ unitId: 1, model: null }]);
  });
});
