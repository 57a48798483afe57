import type { Action, Actions } from '../../../operations/actions';
import { toWords } from '../../../base/bytes';
import { clockReply, givenTime } from '../../../operations/clock';
import { readArguments, readBoolean, readBytes, readInteger, readIntegers } from '../../../base/input';
import { alarmActions } from './alarms';
import { backupActions } from './backup';
import type { ModbusDevice } from './device';
import { diagnosticActions } from './diagnostics';
import { flexAction } from './flex';
import { identify } from './identify';
import { registerActions, WORD } from './registers';
import { writeAction } from '../../../operations/writes';
import { MAX_PDU_BYTES } from '../frames/pdu';

/** The registers of one file record that the standard's byte counts allow: 0xF5 in a read, 0xFB in a write. */
const MAX_FILE_READ = 121;
const MAX_FILE_WRITE = 122;

/** All that a device can be asked, except `read`. */
export function actionsOf(device: ModbusDevice): Actions {
  const standard: Actions = {
    write: writeAction(device),
    identify: { run: () => identify(device) },
    request: { run: async (payload) => request(device, readArguments(payload, ['function', 'data', 'answer'])) },
    ...registerActions(device),
    flex: flexAction(device),
    ...diagnosticActions(device),
    ...fileActions(device),
    ...clockActions(device),
    ...alarmActions(device),
    ...backupActions(device),
    ...profileActions(device),
  };
  return { ...standard, ...device.options.driver.actions?.(device, standard) };
}

async function request(device: ModbusDevice, payload: Record<string, unknown>): Promise<unknown> {
  const functionCode = readInteger('function', payload.function, { min: 1, max: 127 });
  const pdu = Buffer.concat([Buffer.of(functionCode), readBytes('data', payload.data, MAX_PDU_BYTES - 1)]);
  const reply = await device.request(pdu, readBoolean('answer', payload.answer, true));
  return { function: functionCode, data: Buffer.from(reply.subarray(1)) };
}

function fileActions(device: ModbusDevice): Actions {
  const placeOf = (payload: Record<string, unknown>): [number, number] => [
    readInteger('file', payload.file, WORD),
    readInteger('record', payload.record, WORD),
  ];
  const { readFile, writeFile }: Record<'readFile' | 'writeFile', Action> = {
    readFile: {
      async run(input) {
        const payload = readArguments(input, ['file', 'record', 'count']);
        const count = readInteger('count', payload.count, { min: 1, max: MAX_FILE_READ });
        return { values: toWords(await device.client().readFile(...placeOf(payload), count)) };
      },
    },
    writeFile: {
      async run(input) {
        const payload = readArguments(input, ['file', 'record', 'values']);
        const values = readIntegers('values', payload.values, WORD, MAX_FILE_WRITE);
        readInteger('The number of values', values.length, { min: 1, max: MAX_FILE_WRITE });
        await device.client().writeFile(...placeOf(payload), values);
        return { values };
      },
    },
  };
  // Makers use these two codes for other things, where a standard frame could do harm.
  return { ...(device.map.has(20) && { readFile }), ...(device.map.has(21) && { writeFile }) };
}

function clockActions(device: ModbusDevice): Actions {
  const { clock } = device.map.section;
  if (clock === undefined) return {};
  const readClock: Action = {
    run: async () => clockReply((await device.read(device.select([clock]))).payload[clock] as number | null),
  };
  if (!device.map.points.get(clock).spec.writable) return { readClock };
  const syncClock: Action = {
    async run(payload) {
      const given = givenTime(payload);
      if (given !== undefined) return { time: (await device.write({ [clock]: given }, true))[clock] };
      return device.procedure(async (procedure) => {
        // The read waits out the queue, so that the time is taken when the device is ours.
        if (!procedure.client.isBroadcast) await procedure.read([clock]);
        const time = Date.now();
        await device.writeWithin(procedure, device.writer.prepare({ [clock]: time }, true));
        return { time };
      });
    },
  };
  return { readClock, syncClock };
}

function profileActions(device: ModbusDevice): Actions {
  const entries = Object.entries(device.map.section.actions ?? {}).map(
    ([name, { title, write, confirm }]): [string, Action] => {
      const risky = confirm ?? Object.keys(write).some((point) => device.map.points.get(point).needsConfirmation);
      return [name, { title, confirm: risky ? 'can not be undone' : undefined, run: () => device.write(write, true) }];
    },
  );
  return Object.fromEntries(entries);
}
