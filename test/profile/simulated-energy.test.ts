import assert from 'node:assert/strict';
import { modbusRig } from '../support/modbus';
import { fakeClock } from '../support/wire';

describe('a simulated meter', () => {
  it('counts the energy that its power draws, and exports none', () => {
    const { clock, memory } = modbusRig('eastron-sdm630', { unitId: 2 });
    const counters = ['importEnergy', 'importEnergyB', 'importReactiveEnergy', 'exportEnergy'];
    const before = counters.map((name) => memory.get(name));
    const drawn = [0, 0, 0, 0];
    for (let second = 0; second < 600; second++) {
      clock.tick(1000);
      ['activePower', 'activePowerB', 'reactivePower'].forEach((name, at) => (drawn[at] += memory.get(name) / 3.6e6));
    }
    counters.forEach((name, at) => assert.ok(Math.abs(memory.get(name) - before[at] - drawn[at]) < 0.0002, name));
  });

  it('shows other values than the next unit', () => {
    const clock = fakeClock();
    const [first, second] = [1, 2].map((unitId) => modbusRig('eastron-sdm630', { clock, unitId }).memory);
    assert.notEqual(first.get('activePower'), second.get('activePower'));
  });
});
