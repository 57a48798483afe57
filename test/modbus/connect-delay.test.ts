import assert from 'node:assert/strict';
import { SERIAL } from '../../lib/line/streams/serial';
import { deviceOn, modbusProfile, modbusRig } from '../support/modbus';
import { fakeClock, scriptedLine, settle } from '../support/wire';

const points = { value: { table: 'holding', address: 0 } };
const profile = modbusProfile({ connectDelayMs: 3000, timeout: 100, points });

describe('a profile’s connectDelayMs', () => {
  it('holds back the first request on each socket, and no later one', async () => {
    const rig = modbusRig(profile);
    const waitOfRead = async () => {
      const askedAt = performance.now();
      await rig.read();
      return Math.round((rig.wire.sent.at(-1).at - askedAt) / 1000);
    };
    assert.deepEqual([await waitOfRead(), await waitOfRead()], [3, 0]);
    rig.wire.lose();
    assert.equal(await waitOfRead(), 3);
    assert.equal(rig.wire.sent.length, 3);
  });

  for (const [name, options, first] of [
    ['another device', {}, modbusProfile({ points })],
    ['a serial port', { capabilities: { ...SERIAL, drivesWire: false } }, profile],
  ]) {
    it(`does not hold back ${name}`, async () => {
      const clock = fakeClock();
      const wire = scriptedLine(() => undefined, options);
      const devices = [deviceOn(wire.line, profile, { unitId: 2 }), deviceOn(wire.line, first)];
      await settle(clock, Promise.allSettled(devices.map((device) => device.read(device.select()))));
      assert.ok(wire.sent[0].at < 100);
    });
  }
});
