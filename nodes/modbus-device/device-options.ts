import type { Actions } from '../../lib/operations/actions';
import { driverOf } from '../../lib/devices/catalogue';
import { scanAction } from '../../lib/protocols/modbus/scan';
import { badInput } from '../../lib/base/errors';
import { readChoice, readInteger } from '../../lib/base/input';
import type { Line } from '../../lib/line/line';
import { actionsOf } from '../../lib/protocols/modbus/client/actions';
import type { DeviceOptions, ModbusDevice } from '../../lib/protocols/modbus/client/device';
import { FRAMINGS } from '../../lib/protocols/modbus/section';
import type { Profile } from '../../lib/loading/compile';
import { type PollingConfig, readPollingConfig } from '../common/config';

export const UNIT_IDS = { min: 0, max: 255, fallback: 1 };

/** What a modbus-device's properties say, with the profile's and the connection's defaults filled in. */
export function readDeviceOptions(
  config: Record<string, unknown>,
  line: Line,
  profile: Profile | undefined,
  password?: string,
): DeviceOptions & PollingConfig {
  if (profile && !profile.modbus) throw badInput(`The profile ${profile.id} has no Modbus points. Choose another.`);
  const section = profile?.modbus?.section;
  const usualFraming = line.transport.kind === 'tcp' ? 'tcp' : (section?.framing ?? 'rtu');
  const driver = driverOf(profile).modbus ?? {};
  return {
    ...readPollingConfig(config, { timeout: section?.timeout, retries: section?.retries, timeZone: profile?.timeZone }),
    profile,
    driver,
    password: password || (line.transport.kind === 'simulated' ? driver.factoryPassword : undefined),
    unitId: readInteger('unitId', config.unitId, UNIT_IDS),
    framing: readChoice('framing', config.framing, FRAMINGS, usualFraming),
  };
}

export function allActions(device: ModbusDevice): Actions {
  return { ...actionsOf(device), scan: scanAction(device) };
}
