import type { Actions, DeviceEvent } from '../../operations/actions';
import type { Value } from '../../profile/format';
import type { ModbusPoint } from './map';
import type { Snapshot } from '../../profile/point-set';
import type { ModbusDevice, Procedure } from './client/device';
import type { ModbusSimulator } from './server/simulator';
import type { Write } from './client/writer';

/** The settings that `backup` and `restore` carry. */
export interface SettingsStore {
  /** Each setting by its name in a backup, with the point that checks and converts its value. */
  points: ReadonlyMap<string, ModbusPoint>;
  /** A setting that the device does not hold is null. */
  read(procedure: Procedure, names: readonly string[]): Promise<Record<string, Value>>;
  write(procedure: Procedure, values: Record<string, unknown>): Promise<void>;
}

/** What a device needs beyond its profile. A built-in device exports it as `modbus` from its `driver.ts`. */
export interface ModbusDriver {
  /** The device's own actions. They may replace the standard ones. */
  actions?(device: ModbusDevice): Actions;
  /** Carries out checked writes, for a device that needs more around them than `procedure.send(writes)`. */
  write?(procedure: Procedure, writes: Write[]): Promise<void>;
  /** For a device whose points show only a part of its settings at a time. `plain` is the store of those points. */
  settings?(device: ModbusDevice, plain: SettingsStore): SettingsStore;
  /** Gives the function that turns each poll's values into events, such as alarms. It may keep state. */
  watch?(device: ModbusDevice): (snapshot: Snapshot) => DeviceEvent[];
  /** For a device that asks for the node's password: the one that a new device, and so its simulator, has. */
  factoryPassword?: string;
  /** Teaches the simulator the device's own habits. */
  simulate?(simulator: ModbusSimulator): void;
}
