import type { ModbusDriver } from '../../protocols/modbus/driver';
import { ILLEGAL_FUNCTION } from '../../protocols/modbus/frames/exceptions';

const UNKNOWN_REGISTER = 1 << 5;
const UNKNOWN_FUNCTION = 1 << 6;

export const modbus: ModbusDriver = {
  simulate(simulator) {
    simulator.memory.set('unitId', Math.min(simulator.unitId, 247));
    simulator.exceptionFor = (code) => (code === ILLEGAL_FUNCTION ? UNKNOWN_FUNCTION : UNKNOWN_REGISTER);
  },
};
