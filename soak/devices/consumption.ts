// A meter that rolls over, behind `field-consumption`. The periods must add up to what it gained.
import type { Device, World } from '../world';
import { simulatedUnit, withProfile } from './modbus';

const ROLLOVER_WH = 100_000_000;
const START_WH = ROLLOVER_WH - 3000;

export function meter({ chance, ledger }: World): Device {
  const { farEnd, simulator } = simulatedUnit('rtu');
  // Periods have six decimals of a kWh, so the sum is kept in whole mWh.
  let [gainedWh, sumMilliWh] = [0, 0];
  let lastEnd: number | undefined;
  let state: 'idle' | 'awaitsPeriod' | 'running' = 'idle';
  simulator.beforeRead = () => {
    const registers = Buffer.alloc(4);
    registers.writeUInt32BE((START_WH + gainedWh) % ROLLOVER_WH);
    simulator.memory.write('holding', 0, registers);
  };
  const points = { energy: { table: 'holding', address: 0, type: 'uint32', scale: 0.001, unit: 'kWh' } };
  const { node, companions } = withProfile('rtu', { points }, { interval: 30, wires: [[':periods'], [], []] });
  const periods = { id: ':periods', type: 'field-consumption', period: 200, rollover: ROLLOVER_WH / 1000, wires: [[]] };
  const sums = () => `the periods add up to ${sumMilliWh / 1000} Wh, and the meter gained ${gainedWh}`;
  return {
    farEnd,
    node,
    companions: [...companions, periods],
    input: () => ({}),
    // It stands still until counting has begun, so that all its gain is owed.
    step() {
      if (state === 'idle') state = 'awaitsPeriod';
      if (state === 'running') gainedWh += chance.below(50);
    },
    judge() {},
    judgeCompanion(_, { payload: { energy }, quality, from, to }) {
      if (state === 'idle') return;
      state = 'running';
      ledger.count('periods of consumption');
      ledger.expect(energy !== null && energy >= 0, () => `a period had ${energy} kWh, as ${quality.energy}`);
      // Periods come again once the clock is back from a leap.
      ledger.expect(from <= (lastEnd ?? from), () => `no period covers the ${from - lastEnd} ms from ${lastEnd}`);
      lastEnd = to;
      sumMilliWh += Math.round(energy * 1e6);
      ledger.expect(sumMilliWh <= gainedWh * 1000, sums);
    },
    amiss: () => sumMilliWh !== gainedWh * 1000 && sums(),
  };
}
