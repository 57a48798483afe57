// Named actions for function 7 and the standard sub-functions of function 8.
import { FieldError } from '../../../base/errors';
import type { Actions } from '../../../operations/actions';
import { repeating } from '../frames/answer-rule';
import { ModbusException } from '../frames/exceptions';
import { pduOf } from '../frames/pdu';
import type { ModbusClient } from './client';
import type { ModbusDevice } from './device';

const SUB_FUNCTION = { echo: 0, restart: 1, register: 2, listenOnly: 4, clear: 10, clearOverrun: 20 } as const;

/** The sub-function that gives each counter. */
const COUNTERS = {
  busMessages: 11,
  busErrors: 12,
  exceptions: 13,
  serverMessages: 14,
  noResponses: 15,
  negativeAcknowledges: 16,
  busyAnswers: 17,
  overruns: 18,
} as const;

const diagnostic = (subFunction: number, data = 0): Buffer => pduOf(8, [subFunction, data]);

export async function readDiagnostic(client: ModbusClient, subFunction: number): Promise<number> {
  client.refuseBroadcast();
  return (await client.request(diagnostic(subFunction), { repeatable: true })).readUInt16BE(3);
}

export async function sendDiagnostic(client: ModbusClient, subFunction: number): Promise<void> {
  const answer = subFunction === SUB_FUNCTION.listenOnly ? 'none' : undefined;
  await client.request(diagnostic(subFunction), { answer });
}

export async function echo(client: ModbusClient): Promise<void> {
  client.refuseBroadcast();
  const request = diagnostic(SUB_FUNCTION.echo, 0xa537);
  await client.request(request, { repeatable: true, answer: repeating(request, request.length) });
}

/** A device that was only listening obeys without an answer, so after silence an echo shows whether it is back. */
async function restartPort(client: ModbusClient): Promise<void> {
  try {
    await sendDiagnostic(client, SUB_FUNCTION.restart);
  } catch (error) {
    if (!(error instanceof FieldError) || error.code !== 'TIMEOUT') throw error;
    await echo(client);
  }
}

/** A counter that the device lacks is null. */
async function readCounters(client: ModbusClient): Promise<Record<string, number | null>> {
  const counters: Record<string, number | null> = {};
  let refusal: ModbusException | undefined;
  for (const [name, subFunction] of Object.entries(COUNTERS)) {
    counters[name] = await readDiagnostic(client, subFunction).catch((error: unknown) => {
      if (!(error instanceof ModbusException) || error.kind !== 'refused') throw error;
      refusal = error;
      return null;
    });
  }
  if (refusal && Object.values(counters).every((count) => count === null)) throw refusal;
  return counters;
}

export function portActions(device: ModbusDevice): Actions {
  return {
    listenOnly: {
      title: { en: 'Silence the device', ru: 'Перевести в режим «Только прослушивание»' },
      confirm: 'silences the device until restartPort',
      run: () => sendDiagnostic(device.client(), SUB_FUNCTION.listenOnly),
    },
    restartPort: {
      title: { en: 'Restart the device’s port', ru: 'Перезапустить порт прибора' },
      confirm: 'restarts the device’s port',
      run: () => device.procedure(({ client }) => restartPort(client)),
    },
  };
}

export function diagnosticActions(device: ModbusDevice): Actions {
  const status: Actions = {
    readExceptionStatus: {
      title: { en: 'Read the status byte (function 7)', ru: 'Прочитать байт состояния (функция 7)' },
      run: async () => ({ status: (await device.client().request(Buffer.of(7), { repeatable: true })).readUInt8(1) }),
    },
  };
  const diagnostics: Actions = {
    echo: {
      title: { en: 'Test the link', ru: 'Проверить связь' },
      run: () => echo(device.client()).then(() => ({ answered: true })),
    },
    readDiagnosticRegister: {
      title: { en: 'Read the diagnostic register', ru: 'Прочитать регистр диагностики' },
      run: async () => ({ value: await readDiagnostic(device.client(), SUB_FUNCTION.register) }),
    },
    readCounters: {
      title: { en: 'Read the communication counters', ru: 'Прочитать счётчики обмена' },
      run: () => readCounters(device.client()),
    },
    clearCounters: {
      title: { en: 'Clear the counters and the diagnostic register', ru: 'Сбросить счётчики и регистр диагностики' },
      confirm: 'erases the device’s counters and its diagnostic register',
      run: () => sendDiagnostic(device.client(), SUB_FUNCTION.clear),
    },
    clearOverruns: {
      title: { en: 'Clear the overrun counter', ru: 'Сбросить счётчик переполнений' },
      confirm: 'erases the device’s overrun counter',
      run: () => sendDiagnostic(device.client(), SUB_FUNCTION.clearOverrun),
    },
    ...portActions(device),
  };
  // Makers put function 8 to other uses, so a driver with actions of its own offers what its device has of it.
  const isStandard = device.map.has(8) && !device.options.driver.actions;
  return { ...(device.map.has(7) && status), ...(isStandard && diagnostics) };
}
