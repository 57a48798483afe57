import assert from 'node:assert/strict';
import { modbusRig } from '../support/modbus';

describe('reference PLC', () => {
  for (const kind of ['digitalInput', 'analogInput', 'digitalOutput', 'analogOutput']) {
    it(`gives no value for ${kind}1 while that channel is off`, async () => {
      const rig = modbusRig('reference-plc');
      assert.equal((await rig.read()).quality[`${kind}1`], 'good');
      await rig.write({ [`${kind}Enabled1`]: false });
      const { payload, quality } = await rig.read();
      assert.equal(payload[`${kind}1`], null);
      assert.deepEqual(
        Object.entries(quality).filter(([, each]) => each !== 'good'),
        [[`${kind}1`, 'channelOff']],
      );
    });
  }

  it('refuses 9 data bits, as the primer fixes them at 8', async () => {
    const rig = modbusRig('reference-plc');
    await assert.rejects(rig.write({ dataBits: 9 }, true), { code: 'BAD_INPUT' });
    assert.deepEqual(await rig.write({ dataBits: 8 }, true), { dataBits: 8 });
  });

  it('takes a restore on other firmware, but not on another kind of device', async () => {
    const rig = modbusRig('reference-plc');
    const backup = await rig.act('backup');
    for (const [name, value] of Object.entries({
      hardwareVersion: 4,
      softwareVersion: 12,
      yearMade: 2024,
      safeTimeout: 9,
    })) {
      rig.memory.set(name, value);
    }
    assert.deepEqual((await rig.act('restore', backup)).written, ['safeTimeout']);
    rig.memory.set('yearMade', 230);
    await assert.rejects(rig.act('restore', backup), { code: 'REJECTED' });
  });
});
