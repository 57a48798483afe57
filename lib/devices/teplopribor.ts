// What the simulators of this maker's recorders and indicators do alike.
import type { ModbusSimulator } from '../protocols/modbus/server/simulator';

/** Each answers with its own address, and at address 0 it answers every request. */
export function simulateAddress(simulator: ModbusSimulator, highest: number): void {
  simulator.memory.set('unitId', Math.min(simulator.unitId, highest));
  simulator.answersAsUnit = undefined;
  simulator.takesEveryRequest = simulator.unitId === 0;
}
