import { readInteger } from '../../lib/base/input';
import { builtinProfile } from '../../lib/devices/catalogue';
import type { Channel } from '../../lib/line/channel';
import type { Profile } from '../../lib/loading/compile';
import { actionsOf } from '../../lib/protocols/electropribor/actions';
import { ElectropriborDevice } from '../../lib/protocols/electropribor/device';
import { BROADCAST } from '../../lib/protocols/electropribor/frame';
import { electropriborMapOf } from '../../lib/protocols/electropribor/map';
import { simulateElectropribor } from '../../lib/protocols/electropribor/simulate';
import { readPollingConfig } from '../common/config';
import type { PolledProtocol } from '../common/polled-protocol';

const ADDRESSES = { min: 0, max: BROADCAST, fallback: 1 };

/** What an electropribor-device's properties say, with the profile's defaults filled in. */
export function electropriborProtocol(
  properties: Record<string, unknown>,
  channel: Channel,
  profile: Profile = builtinProfile('cp8501'),
): PolledProtocol<ElectropriborDevice> {
  const config = readPollingConfig(properties, electropriborMapOf(profile).section);
  const address = readInteger('address', properties.address, ADDRESSES);
  return {
    config,
    model: profile.id,
    head: profile,
    name: 'electropribor',
    address,
    addressProperty: 'address',
    addresses: ADDRESSES,
    device: (at, deadline, via = channel) =>
      new ElectropriborDevice(via, { ...config, profile, address: at, deadline }),
    actions: actionsOf,
    simulate: () => simulateElectropribor({ profile, address }),
  };
}
