// Short-lived devices made from a form's values, so that the editor can read before anything is deployed.
import type { Actions } from '../../lib/operations/actions';
import type { Line } from '../../lib/line/line';
import type { Value } from '../../lib/profile/format';
import type { Profile } from '../../lib/loading/compile';
import { electropriborFormDevice } from '../electropribor-device/form-device';
import { iec101FormDevice } from '../iec101-slave-poll/form-device';
import { modbusFormDevice } from '../modbus-device/form-device';
import type { Data } from './data-format';

export interface FormDevice {
  /** The named points, else those that the form selects. */
  read(names?: string[]): Promise<Data>;
  actions: Actions;
  /** One point's registers in hex, and its value in each byte order. */
  byteOrders?(name: string): Promise<{ hex: string; values: Record<string, Value> }>;
  close(): void;
}

export type FormDeviceFactory = (
  config: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
) => FormDevice;

/** By node type. */
export const FORM_DEVICES: Partial<Record<string, FormDeviceFactory>> = {
  'electropribor-device': electropriborFormDevice,
  'iec101-slave-poll': iec101FormDevice,
  'modbus-device': modbusFormDevice,
};
