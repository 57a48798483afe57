import assert from 'node:assert/strict';
import { builtinProfile } from '../../lib/devices/catalogue';
import { masterOn } from '../iec101/rig';
import { actionContext } from '../support/modbus';
import { fakeClock, settle } from '../support/wire';
import { cleanUp, until } from '../support/scope';
import { createLine } from '../../nodes/field-connection/create-line';
import { deploy } from '../support/flow';

describe('a simulated UAChR 12', () => {
  it('shows a trip over Modbus as table 9 of its manual does, and is stopped only at rest', async () => {
    const { relay } = await deploy([
      { id: 'line', type: 'field-connection', transport: 'simulated' },
      { id: 'model', type: 'device-profile', source: 'builtin', model: 'uachr-12' },
      { id: 'relay', type: 'modbus-device', connection: 'line', profile: 'model', interval: 0 },
    ]);
    const registers = async () =>
      (await relay.ask({ action: 'readRegisters', payload: { table: 'input', address: 0, count: 9 } })).payload.values;
    await relay.ask({ action: 'simulate', payload: { trip: 'uvls', duration: 600_000 } });
    const [volts, , , , ...words] = await registers();
    // The manual's start word has a further bit, which it does not explain.
    assert.deepEqual([volts, ...words], [0x0108, 0x0808 & 0x3f, 0x0008, 0x0003, 0x0007, 0x02a1]);
    await assert.rejects(relay.ask({ action: 'stop', confirm: true }));

    await relay.ask({ action: 'simulate', payload: { duration: 0 } });
    await until(async () => (await registers()).slice(4, 8).join() === '0,0,3,3');
    assert.equal((await registers())[0], 380);
    await assert.rejects(relay.ask({ action: 'simulate', payload: { trip: 'reclosing' } }), { code: 'BAD_INPUT' });
    await relay.ask({ action: 'stop', confirm: true });
    await assert.rejects(relay.ask({ action: 'simulate' }), /out of service/);
  });

  for (const [name, config, settings] of [
    ['an unbalanced link', {}, {}],
    ['a balanced link, with states as bits', { balanced: true }, { stateCoding: 'bits' }],
  ]) {
    it(`reports a trip and its load relays by itself on ${name}`, async () => {
      const clock = fakeClock();
      const line = createLine({ transport: 'simulated' }, 'test');
      cleanUp(() => void line.close());
      const { data, actions } = masterOn(line, config, builtinProfile('uachr-12', settings));
      const passed = (ms) => settle(clock, new Promise((resolve) => setTimeout(resolve, ms)));
      const after = async (action, payload) => {
        await settle(clock, actions[action].run(payload, actionContext()));
        await passed(2000);
        return state();
      };
      const image = () => Object.assign({}, ...data.map(({ payload }) => payload));
      const state = () => ['ufls1Tripped', 'loadOffRelay', 'loadOnRelay'].filter((point) => image()[point]);
      await passed(2000);
      assert.deepEqual(await after('write', { loadOff: true }), ['loadOffRelay']);
      assert.deepEqual(await after('write', { loadOn: true }), ['loadOnRelay']);
      assert.deepEqual(await after('simulate', {}), ['ufls1Tripped', 'loadOffRelay']);
      assert.equal(image().frequency, 48.5);
      await assert.rejects(after('write', { loadOn: true }), { code: 'REJECTED' });
      await assert.rejects(after('write', { loadOff: false }), { code: 'REJECTED' });
      await passed(15_000);
      assert.deepEqual([state(), Math.round(image().frequency)], [[], 50]);
    });
  }
});
