import { archiveAction } from '../../operations/archive';
import { keepingHeldRecords } from '../../operations/held-records';
import { writtenValues } from '../../operations/writes';
import type { Procedure } from '../../protocols/modbus/client/device';
import type { Write } from '../../protocols/modbus/client/writer';
import { FieldError } from '../../base/errors';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { checkSensorLimits, limitsIn } from '../sensor-limits';
import { readArchive } from './archive';
import { LIMITS } from './limits';
import { programActions } from './program';
import { simulate } from './simulator';

function checkLimits(procedure: Procedure, writes: Write[]): Promise<void> {
  const { points } = procedure.device.map;
  return checkSensorLimits(limitsIn(points, LIMITS), writtenValues(writes), (names) => procedure.read(names));
}

export const modbus: ModbusDriver = {
  actions: (device) => ({
    readArchive: archiveAction(keepingHeldRecords((query) => readArchive(device, query))),
    ...programActions(device),
  }),

  settings: ({ writer }, plain) => ({
    ...plain,
    check: (procedure, values) => checkLimits(procedure, writer.prepare(values, true)),
  }),

  async write(procedure, writes) {
    await checkLimits(procedure, writes);
    const firstCommand = writes.findIndex(({ point }) => point.name.startsWith('relayCommand'));
    if (firstCommand < 0) return procedure.send(writes);
    const switchOver = writes.find(({ point }) => point.name === 'remoteRelays');
    // The recorder would confirm the command, and leave the relay to its set-point.
    if (!(switchOver?.raw ?? (await procedure.read(['remoteRelays'])).remoteRelays)) {
      throw new FieldError(
        'REJECTED',
        'The relays follow their set-points, so nothing was written. Write remoteRelays: true to command them.',
      );
    }
    if (!switchOver || writes.indexOf(switchOver) < firstCommand) return procedure.send(writes);
    const rest = writes.slice(firstCommand).filter((write) => write !== switchOver);
    return procedure.send([...writes.slice(0, firstCommand), switchOver, ...rest]);
  },

  simulate,
};
