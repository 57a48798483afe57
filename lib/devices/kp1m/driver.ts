import type { ModbusDriver } from '../../protocols/modbus/driver';
import { ILLEGAL_FUNCTION } from '../../protocols/modbus/frames/exceptions';
import { simulateAddress } from '../teplopribor';

const UNKNOWN_REGISTER = 1 << 5;
const UNKNOWN_FUNCTION = 1 << 6;

export const modbus: ModbusDriver = {
  simulate(simulator) {
    simulateAddress(simulator, 247);
    simulator.exceptionFor = (code) => (code === ILLEGAL_FUNCTION ? UNKNOWN_FUNCTION : UNKNOWN_REGISTER);
  },
};
