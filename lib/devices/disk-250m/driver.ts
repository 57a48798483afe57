import { archiveAction } from '../../operations/archive';
import { FieldError } from '../../base/errors';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { readArchive } from './archive';
import { programActions } from './program';
import { simulate } from './simulator';

export const modbus: ModbusDriver = {
  actions: (device) => ({
    readArchive: archiveAction((query) => readArchive(device, query)),
    ...programActions(device),
  }),

  async write(procedure, writes) {
    if (!writes.some(({ point }) => point.name.startsWith('relayCommand'))) return procedure.send(writes);
    const switchOver = writes.find(({ point }) => point.name === 'remoteRelays');
    // The recorder would confirm the command, and leave the relay to its set-point.
    if (!(switchOver?.raw ?? (await procedure.read(['remoteRelays'])).remoteRelays)) {
      throw new FieldError(
        'REJECTED',
        'The relays follow their set-points, so nothing was written. Write remoteRelays: true to command them.',
      );
    }
    return procedure.send(switchOver ? [switchOver, ...writes.filter((write) => write !== switchOver)] : writes);
  },

  simulate,
};
