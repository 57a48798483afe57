import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import type { Value } from '../../profile/format';

const TOTALS = ['totalVolume', 'forwardVolume', 'reverseVolume', 'absoluteVolume', 'totalTime'];
/** Each unit in m³/s or m³. */
const UNIT_SIZES = new Map<Value, number>([
  ['m³/s', 1],
  ['L/s', 1e-3],
  ['m³/h', 1 / 3600],
  ['L/h', 1e-3 / 3600],
  ['m³', 1],
  ['L', 1e-3],
]);

/** A request that comes too soon after the last answer is not heard. */
function restAfterAnswers(simulator: ModbusSimulator): void {
  const answer = simulator.answer.bind(simulator);
  let readyAt = 0;
  simulator.answer = (request) => {
    if (performance.now() < readyAt) return undefined;
    readyAt = performance.now() + (simulator.map.section.restMs ?? 0);
    return answer(request);
  };
}

/** A meter that totals its flow, follows its unit setting, rests and answers at unit 0. */
export function simulate(simulator: ModbusSimulator): void {
  const { memory } = simulator;
  const numberOf = (name: string): number => Number(memory.get(name));
  const sizeOf = (unit: string): number => UNIT_SIZES.get(memory.get(unit)) ?? 1;
  const add = (name: string, amount: number): void => memory.setRaw(name, numberOf(name) + amount);
  let countedAt = Date.now();
  let flowUnitSize = 1;

  const count = (): void => {
    const seconds = Math.floor((Date.now() - countedAt) / 1000);
    if (seconds <= 0) return;
    countedAt += seconds * 1000;
    const volume = (numberOf('flow') * sizeOf('flowUnit') * seconds) / sizeOf('volumeUnit');
    add('totalVolume', volume);
    add(volume < 0 ? 'reverseVolume' : 'forwardVolume', Math.abs(volume));
    add('absoluteVolume', Math.abs(volume));
    memory.setRaw('totalTime', (numberOf('totalTime') + seconds) % 2 ** 32);
  };

  memory.setRaw('unitId', simulator.unitId);
  restAfterAnswers(simulator);
  simulator.answersAnyUnit = true;
  simulator.beforeRead = count;
  simulator.beforeWrite = () => {
    count();
    flowUnitSize = sizeOf('flowUnit');
  };
  simulator.afterWrite = () => {
    const ratio = flowUnitSize / sizeOf('flowUnit');
    if (ratio !== 1) memory.setRaw('flow', numberOf('flow') * ratio);
    if (memory.get('resetTotals')) for (const name of [...TOTALS, 'resetTotals']) memory.setRaw(name, 0);
  };
}
