import assert from 'node:assert/strict';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { actionContext, modbusProfile, modbusRig } from '../support/modbus';

const setting = (address, simulate, more = {}) => ({ table: 'holding', address, writable: true, simulate, ...more });
const profile = modbusProfile({
  match: { kind: 7 },
  points: {
    kind: { table: 'input', address: 0, simulate: 7 },
    limit: setting(0, 12.5, { scale: 0.1, max: 100 }),
    mode: setting(1, 'auto', { enum: { 0: 'off', 1: 'auto' } }),
    pump: setting(0, true, { table: 'coil' }),
    output: setting(2, 1, { role: 'control' }),
    password: setting(3, 1234, { role: 'password' }),
    unitId: setting(4, 1, { role: 'line' }),
  },
});

async function replaced() {
  const rig = modbusRig(profile);
  const backup = JSON.parse(JSON.stringify(await rig.act('backup')));
  rig.memory.set('limit', 50);
  rig.memory.set('unitId', 9);
  const written = () =>
    rig.wire.sent.filter(({ request }) => request[1] > 4).map(({ request }) => request.readUInt16BE(2));
  return { rig, backup, written };
}

describe('backup and restore', () => {
  it('saves settings, but no live outputs and no passwords', async () => {
    const { backup } = await replaced();
    assert.deepEqual([backup.model, backup.settings], ['test', { limit: 12.5, mode: 'auto', unitId: 1 }]);
  });

  it('saves the rest when the device refuses one setting', async () => {
    const rig = modbusRig(profile);
    rig.simulator.beforeRead = ({ address, length }) => {
      if (address <= 1 && address + length > 1) throw new ExceptionAnswer(2);
    };
    assert.deepEqual((await rig.act('backup')).settings, { limit: 12.5, mode: null, unitId: 1 });
  });

  it('shows the differences without writing or confirmation', async () => {
    const { rig, backup, written } = await replaced();
    const reply = await rig.act('restore', backup, actionContext({ dryRun: true }));
    assert.deepEqual(reply, { differences: { limit: { from: 50, to: 12.5 } }, skipped: ['unitId'], written: [] });
    assert.deepEqual(written(), []);
  });

  it('writes only what differs, and line settings only when asked, and last', async () => {
    const { rig, backup, written } = await replaced();
    await rig.act('restore', backup);
    assert.deepEqual([written(), rig.memory.get('limit'), rig.memory.get('unitId')], [[0], 12.5, 9]);
    rig.memory.set('mode', 'off');
    await rig.act('restore', { ...backup, settings: { unitId: 1, mode: 'auto' }, includeLine: true });
    assert.deepEqual(written(), [0, 1, 4]);
  });

  it('writes nothing without confirmation, to another model, or when any value is bad', async () => {
    const { rig, backup, written } = await replaced();
    await assert.rejects(rig.act('restore', backup, actionContext()), { code: 'BAD_INPUT', message: /msg.confirm/ });
    await assert.rejects(rig.act('restore', { ...backup, model: 'ls5' }), { code: 'BAD_INPUT', message: /"ls5"/ });
    await assert.rejects(rig.act('restore', { ...backup, settings: { mode: 'off', limit: 101 } }), {
      code: 'BAD_INPUT',
    });
    await assert.rejects(rig.act('restore', { ...backup, settings: { output: 0 } }), /no setting "output"/);
    rig.memory.set('kind', 8);
    await assert.rejects(rig.act('restore', backup), { code: 'REJECTED', message: /is not a test/ });
    assert.deepEqual(written(), []);
  });

  it('says which setting the device did not keep', async () => {
    const { rig, backup } = await replaced();
    rig.simulator.afterWrite = () => rig.memory.set('limit', 20);
    await assert.rejects(rig.act('restore', backup), { code: 'REJECTED', message: /limit is 20, not 12.5/ });
  });
});
