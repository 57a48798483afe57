import { archiveAction } from '../../operations/archive';
import { keepingHeldRecords } from '../../operations/held-records';
import { badInput, FieldError } from '../../base/errors';
import { readInteger } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import type { ModbusDriver } from '../../protocols/modbus/driver';
import { readDiagnostic, sendDiagnostic } from '../../protocols/modbus/client/diagnostics';
import { reportServerId } from '../../protocols/modbus/client/identify';
import { decodeText } from '../../base/text';
import { simulateAction } from '../simulate-action';
import { readArchive } from './archive';
import { readClock } from './clock';
import { CLEAR_COUNTERS, COUNTERS } from './diagnostics';
import { MAX_RECORDS, simulatedMeter } from './simulator';

async function identify(device: ModbusDevice): Promise<Record<string, unknown>> {
  const data = await reportServerId(device.client());
  if (data.length < 2) throw new FieldError('BAD_FRAME', 'The identification is cut short. Check the model.');
  return { deviceId: data[0], running: data[1] === 0xff, specification: decodeText(data.subarray(2), 'ascii') };
}

async function readCounters(device: ModbusDevice): Promise<Record<string, number>> {
  const client = device.client();
  const counters: Record<string, number> = {};
  for (const [name, code] of Object.entries(COUNTERS)) {
    counters[name] = await readDiagnostic(client, code);
  }
  return counters;
}

export const modbus: ModbusDriver = {
  actions: (device) => ({
    identify: { run: () => identify(device) },
    readClock: { run: (_payload, { signal }) => readClock(device, signal) },
    readArchive: archiveAction(keepingHeldRecords((query) => readArchive(device, query))),
    readCounters: {
      title: { en: 'Read the communication counters', ru: 'Прочитать счётчики обмена' },
      run: () => readCounters(device),
    },
    clearCounters: {
      title: { en: 'Clear the communication counters', ru: 'Сбросить счётчики обмена' },
      confirm: 'erases the meter’s communication counters',
      run: () => sendDiagnostic(device.client(), CLEAR_COUNTERS),
    },
    simulate: simulateAction(device, (simulator, { archiveRecords }) =>
      simulatedMeter(simulator).ring.refill(
        readInteger('archiveRecords', archiveRecords, { min: 0, max: MAX_RECORDS }),
      ),
    ),
  }),
  async write(procedure, writes) {
    if (procedure.client.isBroadcast && writes.some(({ point }) => point.name === 'unitId')) {
      throw badInput('The meter ignores a new address that is broadcast. Write unitId at the meter’s own unit id.');
    }
    return procedure.send(writes);
  },
  simulate: (simulator) => void simulatedMeter(simulator),
};
