import type { DeviceDriver } from './client/device';
import type { SimulatorDriver } from './server/simulate';

/** What a device needs beyond its profile. A built-in device exports it as `modbus` from its `driver.ts`. */
export interface ModbusDriver extends DeviceDriver, SimulatorDriver {
  /** For a device that asks for the node's password: the one that a new device, and so its simulator, has. */
  factoryPassword?: string;
}
