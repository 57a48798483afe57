// What this maker's recorders and indicators have in common.
import { ILLEGAL_FUNCTION } from '../protocols/modbus/frames/exceptions';
import type { ModbusSimulator } from '../protocols/modbus/server/simulator';

/** An exception's code is a mask of these bits, and of standing faults. */
export const UNKNOWN_REGISTER = 0x20;
const UNKNOWN_FUNCTION = 0x40;
export const WRONG_CHECKSUM = 0x80;

export function exceptionBitFor(standardCode: number): number {
  return standardCode === ILLEGAL_FUNCTION ? UNKNOWN_FUNCTION : UNKNOWN_REGISTER;
}

/** Each answers with its own address, and at address 0 it answers every request. */
export function simulateAddress(simulator: ModbusSimulator, highest: number): void {
  simulator.memory.set('unitId', Math.min(simulator.unitId, highest));
  simulator.answersAsUnit = undefined;
  simulator.takesEveryRequest = simulator.unitId === 0;
}
