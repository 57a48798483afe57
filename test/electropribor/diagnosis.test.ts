import assert from 'node:assert/strict';
import { withCrc } from '../../lib/base/checksums';
import { meterRig } from './rig';

describe('what an Electropribor meter sent in place of its answer', () => {
  it('is named when its CRC is swapped', async () => {
    const rig = meterRig();
    rig.tamper = (_, frame) => Buffer.concat([frame.subarray(0, -2), Buffer.from(frame.subarray(-2)).reverse()]);
    await assert.rejects(rig.read(['brightness']), /CRC are swapped. Set crcOrder to highFirst/);
  });

  it('is named when it comes from another address', async () => {
    const rig = meterRig();
    rig.tamper = (_, frame) => withCrc(Buffer.concat([Buffer.of(7, 0), frame.subarray(2, -2)]));
    await assert.rejects(rig.read(['brightness']), /sound answer came from address 7/);
  });
});
