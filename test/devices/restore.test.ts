import assert from 'node:assert/strict';
import { restoreStages } from '../../lib/operations/restore-order';
import { ExceptionAnswer } from '../../lib/protocols/modbus/server/simulator-functions';
import { actionContext, modbusProfile, modbusRig } from '../support/modbus';
import { fakeClock } from '../support/wire';

/** Restores the settings of one device to another, and gives each state that `watched` goes through there. */
async function statesIn(model, backed, held, watched, clock = fakeClock()) {
  const [old, spare] = [backed, held].map((values) => {
    const rig = modbusRig(model, { clock });
    for (const [name, value] of Object.entries(values)) rig.memory.set(name, value);
    return rig;
  });
  const backup = await old.act('backup');
  // A store may give the keys back in any order, so here the arming ones come first.
  backup.settings = { ...backed, ...backup.settings };
  const states = [];
  spare.tamper = (_request, answer) => {
    const state = watched.map((name) => spare.memory.get(name)).join(' ');
    if (state !== states.at(-1)) states.push(state);
    return answer;
  };
  await spare.act('restore', backup);
  assert.deepEqual((await spare.act('backup')).settings, backup.settings);
  return states;
}

describe('the order of a restore', () => {
  const relay = (relayMode1, relaySetpoint1) => ({ relayMode1, relaySetpoint1 });
  const RELAY = ['relayMode1', 'relaySetpoint1'];

  it('arms a pH-4122’s relay after its set-point, and switches it off before', async () => {
    const clock = fakeClock();
    for (const [backed, held, states] of [
      [relay('above', 9), relay('off', 0), ['off 0', 'off 9', 'above 9']],
      [relay('off', 0), relay('above', 9), ['above 9', 'off 9', 'off 0']],
      [relay('below', 6), relay('above', 9), ['above 9', 'off 9', 'off 6', 'below 6']],
      [relay('above', 8), relay('above', 9), ['above 9', 'above 8']],
      [relay('below', 9), relay('above', 9), ['above 9', 'below 9']],
    ]) {
      assert.deepEqual(await statesIn('ph-4122', backed, held, RELAY, clock), states);
    }
  });

  for (const [model, arming, off, on, meaning, from, to, level] of [
    ['ph-4122', 'relayMode1', 'off', 'above', 'relaySource1', 'value1', 'temperature1', 'relaySetpoint1'],
    ['disk-250m', 'setpointEnabled1', false, true, 'setpointDirection1', 'above', 'below', 'setpoint1'],
    ['kp1m', 'setpointEnabled1', false, true, 'setpointType1', 'above', 'below', 'setpoint1'],
  ]) {
    it(`keeps a ${model}’s relay off while its ${meaning} and its level both change, and only then`, async () => {
      const clock = fakeClock();
      const held = { [arming]: on, [level]: 9, [meaning]: from };
      const statesFor = (changed) => statesIn(model, { ...held, ...changed }, held, Object.keys(held), clock);
      const states = await statesFor({ [meaning]: to, [level]: 60 });
      assert.deepEqual(
        states.filter((state) => !state.startsWith(`${off} `)),
        [`${on} 9 ${from}`, `${on} 60 ${to}`],
      );
      assert.deepEqual(await statesFor({ [meaning]: to }), [`${on} 9 ${from}`, `${on} 9 ${to}`]);
    });
  }

  it('starts a Disk 250M’s controller only when the new program is in place', async () => {
    const backed = { controlLaw: 'pidC', followProgram: true, programSetpoint1: 120 };
    const held = { controlLaw: 'off', followProgram: false, programSetpoint1: 900 };
    const states = await statesIn('disk-250m', backed, held, Object.keys(held));
    assert.deepEqual(states, ['off false 900', 'off false 120', 'off true 120', 'pidC true 120']);
  });

  it('leaves a Disk 250M’s program for the new fixed set-point, not the old one', async () => {
    const backed = { followProgram: false, controlSetpoint: 100, programSetpoint1: 900 };
    const held = { followProgram: true, controlSetpoint: 800, programSetpoint1: 120 };
    const states = await statesIn('disk-250m', backed, held, Object.keys(held));
    assert.deepEqual(states, ['true 800 120', 'true 100 120', 'false 100 120', 'false 100 900']);
  });

  for (const [model, arming, off, on, setting] of [
    ['disk-250m', 'setpointEnabled2', false, true, 'hysteresis2'],
    ['disk-250m', 'rateRelay', 0, 3, 'rateLimit'],
    ['disk-250m', 'manualControl', true, false, 'proportionalGain'],
    ['disk-250m', 'remoteRelays', true, false, 'setpoint4'],
    ['kp1m', 'setpointEnabled3', false, true, 'setpoint3'],
    ['ls5', 'outputMode2', 'disabled', 'startsLow', 'outputSecondEdge2'],
    ['tm510x', 'enabled1', false, true, 'firstSetpoint1'],
    ['reference-plc', 'safeTimeout', 0, 30, 'analogOutputSafeLevel1'],
  ]) {
    it(`puts the ${model}’s ${arming} after its ${setting}`, async () => {
      const states = await statesIn(model, { [arming]: on, [setting]: 2 }, { [arming]: off, [setting]: 1 }, [
        arming,
        setting,
      ]);
      assert.deepEqual(states, [`${off} 1`, `${off} 2`, `${on} 2`]);
    });
  }

  it('does not arm a relay whose set-point was not kept, and says what is left off', async () => {
    const rig = modbusRig('ph-4122');
    rig.simulator.afterWrite = () => rig.memory.set('relaySetpoint1', 8.5);
    await assert.rejects(rig.act('restore', { model: 'ph-4122', settings: relay('below', 6) }), {
      code: 'REJECTED',
      message: /relaySetpoint1 is 8.5, not 6.*relayMode1 may be left switched off/,
    });
    assert.equal(rig.memory.get('relayMode1'), 'off');
  });

  it('is refused when thousands of settings each arm thousands', () => {
    const changes = Array.from({ length: 2000 }, (_, n) => [
      { name: `level${n}`, from: 0, to: 1 },
      { name: `armed${n}`, from: 0, to: 1, arms: { points: ['level*'] } },
    ]).flat();
    assert.throws(() => restoreStages(changes), { code: 'BAD_INPUT', message: /in parts/ });
  });

  it('names a slip in arms, and writes nothing when settings arm each other', async () => {
    const point = (address, arms) => ({ table: 'holding', address, writable: true, simulate: 1, arms });
    assert.throws(() => modbusProfile({ points: { a: point(0, { points: ['b*'] }) } }), /no writable point "b\*"/);
    assert.throws(() => modbusProfile({ points: { a: point(0, { points: [], off: 'no' }) } }), /must be a number/);
    const rig = modbusRig(
      modbusProfile({ points: { a: point(0, { points: ['b'] }), b: point(1, { points: ['a'] }) } }),
    );
    await assert.rejects(rig.act('restore', { model: 'test', settings: { a: 2, b: 2 } }), /arm each other/);
    assert.deepEqual([rig.memory.get('a'), rig.memory.get('b')], [1, 1]);
  });
});

describe('a backup with holes', () => {
  async function withoutSetpoint1() {
    const rig = modbusRig('disk-250m');
    const { beforeRead } = rig.simulator;
    rig.simulator.beforeRead = ({ address, length }) => {
      if (address <= 0x11 && address + length > 0x11) throw new ExceptionAnswer(2);
    };
    const context = actionContext();
    const backup = await rig.act('backup', undefined, context);
    rig.simulator.beforeRead = beforeRead;
    rig.memory.set('setpointEnabled1', false);
    return { rig, backup, context };
  }

  it('says so, but not of a setting that merely holds no number', async () => {
    const { rig, backup, context } = await withoutSetpoint1();
    assert.deepEqual([backup.settings.setpoint1, backup.missing], [null, ['setpoint1']]);
    assert.match(context.annotations.warning, /incomplete.*setpoint1/);
    rig.memory.write('holding', 0x11, Buffer.alloc(4, 0xff));
    const whole = await rig.act('backup');
    assert.deepEqual([whole.settings.setpoint1, whole.missing], [null, undefined]);
  });

  it('arms nothing on a set-point that it lacks, until the user fills that in', async () => {
    const { rig, backup } = await withoutSetpoint1();
    const context = actionContext({ confirm: true });
    assert.deepEqual((await rig.act('restore', backup, context)).skipped, ['setpoint1', 'setpointEnabled1']);
    assert.match(context.annotations.warning, /lacks setpoint1/);
    backup.settings.setpoint1 = 70;
    assert.deepEqual((await rig.act('restore', backup)).written, ['setpoint1', 'setpointEnabled1']);
  });
});

describe('settings that can only be read', () => {
  it('are in an ERIS’s backup, and a restore lists those to key in by hand', async () => {
    const rig = modbusRig('sgm-eris', { settings: { channels: 2 } });
    // Register 5004 is threshold 1 of channel 1, in tenths, and 5015 has its gas.
    rig.memory.write('holding', 5004, Buffer.of(0x80, 125));
    const backup = JSON.parse(JSON.stringify(await rig.act('backup')));
    const { threshold1Level1, threshold1Direction1, gas1 } = backup.readOnlySettings;
    assert.deepEqual([threshold1Level1, threshold1Direction1], [12.5, 'falling']);
    assert.equal((await rig.act('restore', backup)).byHand, undefined);

    rig.memory.write('holding', 5004, Buffer.of(0x80, 0));
    rig.memory.setRaw('moduleSettings1', (Number(rig.memory.get('moduleSettings1')) & 0xf0) | 8);
    const context = actionContext({ confirm: true });
    const { byHand, written } = await rig.act('restore', backup, context);
    assert.deepEqual(byHand, { gas1: { from: 'NH3', to: gas1 }, threshold1Level1: { from: null, to: 12.5 } });
    assert.deepEqual(written, []);
    assert.match(context.annotations.warning, /by hand: gas1, threshold1Level1/);
  });
});
