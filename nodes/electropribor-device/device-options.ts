import { builtinProfile } from '../../lib/devices/catalogue';
import { type DeviceOptions, electropriborMapOf } from '../../lib/protocols/electropribor/device';
import { BROADCAST } from '../../lib/protocols/electropribor/frame';
import { readInteger } from '../../lib/base/input';
import type { Profile } from '../../lib/loading/compile';
import { type PollingConfig, readPollingConfig } from '../common/config';

export const ADDRESSES = { min: 0, max: BROADCAST, fallback: 1 };

/** What an electropribor-device's properties say, with the profile's defaults filled in. */
export function readDeviceOptions(
  config: Record<string, unknown>,
  profile: Profile = builtinProfile('cp8501'),
): DeviceOptions & PollingConfig {
  return {
    ...readPollingConfig(config, electropriborMapOf(profile).section),
    profile,
    address: readInteger('address', config.address, ADDRESSES),
  };
}
