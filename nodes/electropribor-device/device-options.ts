import { builtinProfile } from '../../lib/devices/catalogue';
import { type DeviceOptions, electropriborMapOf } from '../../lib/electropribor/device';
import { BROADCAST } from '../../lib/electropribor/frame';
import { readInteger } from '../../lib/input';
import type { Profile } from '../../lib/profile/profile';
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
