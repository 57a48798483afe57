import type { ModbusDriver } from '../../protocols/modbus/driver';
import { exceptionBitFor, simulateAddress } from '../teplopribor';

export const modbus: ModbusDriver = {
  simulate(simulator) {
    simulateAddress(simulator, 247);
    simulator.exceptionFor = exceptionBitFor;
  },
};
