import assert from 'node:assert/strict';
import { bytes } from '../support/scope';
import { iecRig } from './rig';

describe('what an IEC 101 station sent in place of its answer', () => {
  it('is named when it comes from another link address', async () => {
    const rig = iecRig(undefined, { interval: 0 });
    rig.intercept = () => bytes('10 0B 07 12 16');
    await assert.rejects(rig.read(), /sound answer came from link address 7/);
  });
});
