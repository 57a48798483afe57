import assert from 'node:assert/strict';
import { hex } from '../../lib/base/bytes';
import { rtu } from '../../lib/protocols/modbus/frames/rtu';
import { modbusProfile, modbusRig } from '../support/modbus';
import { bytes } from '../support/scope';

const text = (words) => hex(Buffer.concat([Buffer.of(words.length), Buffer.from(words)]));

/** `answers` has the PDU for each request's; any other request meets silence. */
function identified(answers) {
  const rig = modbusRig(modbusProfile({ functions: [3, 17, 43], points: { x: { table: 'holding', address: 0 } } }));
  rig.tamper = (request) => {
    const answer = answers[hex(request.subarray(1, -2))];
    return answer && rtu.encode({ unitId: 1, pdu: bytes(answer) });
  };
  return rig.act('identify');
}

describe('identify on a Modbus device', () => {
  it('asks on from the next object while more follows', async () => {
    const found = await identified({
      '2B 0E 02 00': `2B 0E 02 02 FF 02 02 00 ${text('Company')} 01 ${text('Product')}`,
      '2B 0E 02 02': `2B 0E 02 02 00 00 01 02 ${text('V2.11')}`,
    });
    assert.deepEqual(Object.values(found), ['Company', 'Product', 'V2.11']);
  });

  it('stops when a device names the same next object again', async () => {
    const endless = `2B 0E 02 02 FF 01 01 00 ${text('Company')}`;
    assert.deepEqual(Object.values(await identified({ '2B 0E 02 00': endless, '2B 0E 02 01': endless })), ['Company']);
  });

  for (const [meets, answers] of [
    ['an exception', { '2B 0E 02 00': 'AB 01', '2B 0E 01 00': 'AB 01' }],
    ['silence', {}],
  ]) {
    it(`takes function 17 when 43 meets ${meets}`, async () => {
      assert.deepEqual(await identified({ ...answers, 11: '11 04 01 FF 4F 4B' }), { serverId: '01FF4F4B', text: 'OK' });
    });
  }
});
