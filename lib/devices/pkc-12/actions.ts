import type { Actions } from '../../operations/actions';
import { hex } from '../../base/bytes';
import { FieldError } from '../../base/errors';
import { readArguments, readChoice } from '../../base/input';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { echo, portActions, readDiagnostic, sendDiagnostic } from '../../protocols/modbus/client/diagnostics';
import { reportServerId } from '../../protocols/modbus/client/identify';
import { DEVICE_ID, SET_BAUD_RATE, SUB_FUNCTION } from './functions';

// Each list is in the order of its codes or bits.
const BAUD_RATES = [1200, 2400, 4800, 9600, 19200];
const ACCURACIES_PERCENT = [1, 0.5, 0.2, 0.1];
const FAULTS = ['watchdog', 'programChecksum', 'ram', 'keyboard'];

async function identify(client: ModbusClient): Promise<object> {
  const data = await reportServerId(client);
  const [id, running, specification = 0, version] = data;
  if (id !== DEVICE_ID || data.length !== 4) {
    const { label } = client.session.device;
    throw new FieldError('BAD_FRAME', `${label} identifies itself as ${hex(data)}, not as a PKC-12. Check the model.`);
  }
  return {
    model: 'PKC-12',
    running: running === 0xff,
    channels: (specification >> 2) & 0xf,
    accuracyPercent: ACCURACIES_PERCENT[specification & 3],
    version,
  };
}

async function readFaults(client: ModbusClient): Promise<object> {
  const word = await readDiagnostic(client, SUB_FUNCTION.readFaults);
  return { faults: FAULTS.filter((_, bit) => (word >> bit) & 1) };
}

async function setBaudRate(client: ModbusClient, payload: unknown): Promise<object> {
  const baudRate = readChoice('baudRate', readArguments(payload, ['baudRate']).baudRate, BAUD_RATES);
  await client.request(Buffer.of(SET_BAUD_RATE, BAUD_RATES.indexOf(baudRate)), { anyUnit: true, answer: 'none' });
  return { baudRate };
}

export function actions(device: ModbusDevice): Actions {
  return {
    identify: { run: () => identify(device.client()) },
    readFaults: {
      title: { en: 'Read the self-test faults', ru: 'Прочитать ошибки самодиагностики' },
      run: () => readFaults(device.client()),
    },
    clearFaults: {
      title: { en: 'Clear the self-test faults', ru: 'Сбросить ошибки самодиагностики' },
      confirm: 'erases the meter’s record of its faults',
      run: () => sendDiagnostic(device.client(), SUB_FUNCTION.clearFaults),
    },
    echo: {
      title: { en: 'Test the link', ru: 'Проверить связь' },
      run: () => echo(device.client()),
    },
    ...portActions(device),
    setBaudRate: {
      title: { en: 'Set the baud rate of all PKC-12s on the line', ru: 'Задать скорость всем ПКЦ-12 на линии' },
      confirm: 'changes the baud rate of every PKC-12 on the line',
      run: (payload) => setBaudRate(device.client(), payload),
    },
  };
}
