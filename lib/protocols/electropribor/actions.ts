import type { Actions } from '../../operations/actions';
import { settingsActions } from '../../operations/backup';
import { readRecord } from '../../base/input';
import type { ElectropriborDevice } from './device';

/** All that a device can be asked, except `read`. */
export function actionsOf(device: ElectropriborDevice): Actions {
  return {
    write: { run: async (payload, { confirmed }) => device.write(readRecord('The payload', payload), confirmed) },
    identify: { run: () => device.identify() },
    ...settingsActions(device.options.profile, device.settings()),
  };
}
