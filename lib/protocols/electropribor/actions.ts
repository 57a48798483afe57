import type { Actions } from '../../operations/actions';
import { settingsActions } from '../../operations/backup';
import { writeAction } from '../../operations/writes';
import type { ElectropriborDevice } from './device';

/** All that a device can be asked, except `read`. */
export function actionsOf(device: ElectropriborDevice): Actions {
  return {
    write: writeAction(device),
    identify: { run: () => device.identify() },
    ...settingsActions(device.options.profile, device.settings()),
  };
}
