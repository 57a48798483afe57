import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { ascii } from '../../lib/protocols/modbus/frames/ascii';
import printed from '../fixtures/modbus-frames.json';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import { actionContext, deviceOn, modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';
import { fakeClock, scriptedLine, settle } from '../support/wire';

describe('Modbus frames printed in the manuals', () => {
  for (const { device: model, request, answer, means } of printed.exchanges) {
    it(`${model}: ${means}`, async () => {
      const clock = fakeClock();
      const [asked, answered] = [bytes(request), bytes(answer)];
      const wire = scriptedLine((_, send) => send(answered));
      const device = deviceOn(wire.line, undefined, { unitId: asked[0] });
      const payload = { function: asked[1], data: asked.subarray(2, -2) };
      const reply = settle(clock, actionsOf(device).request.run(payload, actionContext()));
      if (answered[1] & 0x80)
        await assert.rejects(reply, { code: 'EXCEPTION', message: /exception 1: illegal function/ });
      else assert.deepEqual(await reply, { function: asked[1], data: answered.subarray(2, -2) });
      assert.deepEqual(
        wire.sent.map((each) => hex(each.request)),
        [request],
      );
    });
  }

  it('writes and reads the printed ASCII frames', () => {
    assert.equal(ascii.encode({ unitId: 2, pdu: bytes('01 0000 0008'), tag: 0 }).toString(), printed.ascii[0].frame);
    assert.deepEqual(ascii.findRequest(Buffer.from(printed.ascii[1].frame)).frame, {
      unitId: 5,
      pdu: bytes('83 07'),
      tag: 0,
    });
  });

  const SPECS = {
    'uint32 CDAB': { type: 'uint32', order: '1-0 3-2' },
    'float32 CDAB': { type: 'float32', order: 'CDAB' },
    'float32 ABCD': { type: 'float32' },
    float64: { type: 'float64' },
    'float32 DCBA': { type: 'float32', order: 'DCBA' },
    'int16, bytes swapped': { type: 'int16', order: 'BADC' },
    'uint32 DCBA': { type: 'uint32', order: '0-1 2-3' },
    'int32 CDAB / 1000': { type: 'int32', order: 'CDAB', scale: 0.001 },
    'offset binary': { offset: -0x7fff, invalid: { '0xFFFF': 'notANumber' } },
  };
  for (const { device, type, wire, value } of printed.values.filter((each) => each.type in SPECS)) {
    it(`${device}: ${wire} as ${type} is ${value}`, async () => {
      const rig = modbusRig(
        modbusProfile({ points: { x: { table: 'holding', address: 0, writable: true, ...SPECS[type] } } }),
      );
      const registers = { table: 'holding', address: 0, length: bytes(wire).length / 2 };
      if (value !== null) {
        await rig.write({ x: value });
        assert.equal(hex(rig.memory.read(registers)), wire);
      }
      rig.memory.write('holding', 0, bytes(wire));
      assert.equal((await rig.read()).payload.x, value);
    });
  }

  it('packs the primer’s coils 19 to 28 as CD 01, and reads its 19 coils from CD 6B 05', async () => {
    const points = { coil$n: { table: 'coil', address: 19, writable: true, repeat: { count: 19, from: 19 } } };
    const rig = modbusRig(modbusProfile({ points }), { framing: 'tcp' });
    const levels = [1, 0, 1, 1, 0, 0, 1, 1, 1, 0];
    await rig.write(Object.fromEntries(levels.map((level, index) => [`coil${19 + index}`, level])));
    assert.equal(hex(rig.wire.sent[0].request.subarray(7)), '0F 00 13 00 0A 02 CD 01');
    rig.tamper = () => bytes('0002 0000 0006 01 01 03 CD 6B 05');
    assert.equal(
      Object.values((await rig.read()).payload)
        .map(Number)
        .join(''),
      '1011001111010110101',
    );
    assert.equal(hex(rig.wire.sent[1].request.subarray(7)), '01 00 13 00 13');
  });

  it('writes the summary’s file record, and switches a coil off with its 00FF where the profile says so', async () => {
    const rig = modbusRig(
      modbusProfile({ coilOff: 0x00ff, points: { relay: { table: 'coil', address: 172, writable: true } } }),
    );
    await rig.act('writeFile', { file: 4, record: 7, values: [0x06af, 0x04be, 0x100d] });
    assert.equal(hex(rig.wire.sent[0].request), '01 15 0D 06 00 04 00 07 00 03 06 AF 04 BE 10 0D D6 0B');
    assert.deepEqual(await rig.act('readFile', { file: 4, record: 8, count: 2 }), { values: [0x04be, 0x100d] });
    await rig.write({ relay: false });
    assert.equal(hex(rig.wire.sent[2].request.subarray(0, 6)), '01 05 00 AC 00 FF');
  });
});
