// Registers and bits by their addresses, with no profile.
import { fromWords, toWords } from '../../../base/bytes';
import { badInput } from '../../../base/errors';
import { readArguments, readBoolean, readChoice, readInteger } from '../../../base/input';
import type { ActionContext, Actions } from '../../../operations/actions';
import { checkVerifiable, verifyWritten, wantsVerify } from '../../../operations/verify';
import { bitAt } from '../frames/pdu';
import { isBits, type Range } from '../map';
import type { Table } from '../section';
import type { ModbusClient } from './client';
import type { ModbusDevice } from './device';

export const WORD = { min: 0, max: 0xffff };
/** What the standard lets one request carry. */
const MAX_COUNT = { read: { bits: 2000, registers: 125 }, write: { bits: 1968, registers: 123 } };

export type RawValues = number[] | boolean[];

export function registerActions(device: ModbusDevice): Actions {
  return {
    readRegisters: {
      async run(input) {
        const payload = readArguments(input, ['table', 'address', 'count']);
        const table = readChoice('table', payload.table, ['holding', 'input', 'coil', 'discrete'], 'holding');
        const range = rangeFrom('read', table, payload.address, ['count', payload.count]);
        const buffer = Buffer.from(await device.readRange(range));
        return { values: valuesIn(buffer, range), buffer };
      },
    },
    writeRegisters: {
      verifies: true,
      async run(input, context) {
        const payload = readArguments(input, ['table', 'address', 'values']);
        const table = readChoice('table', payload.table, ['holding', 'coil'], 'holding');
        const given = listOf('values', payload.values, table);
        const range = rangeFrom('write', table, payload.address, ['The number of values', given.length]);
        const values = readValues('values', given, table);
        await writeRange(device, range, values, context, (client) =>
          table === 'coil'
            ? client.writeCoils(range.address, values as boolean[])
            : client.writeRegisters(range.address, fromWords(values as number[])),
        );
        return { values };
      },
    },
  };
}

export function rangeFrom(
  kind: 'read' | 'write',
  table: Table,
  givenAddress: unknown,
  [countName, count]: [string, unknown],
): Range {
  const address = readInteger('address', givenAddress, WORD);
  const max = MAX_COUNT[kind][isBits(table) ? 'bits' : 'registers'];
  const length = readInteger(countName, count, { min: 1, max, fallback: 1 });
  if (address + length > 0x1_0000) throw badInput(`${length} from address ${address} on would go past 65535.`);
  return { table, address, length };
}

/** A lone value is a list of one, and a Buffer holds registers, high byte first. */
export function listOf(name: string, values: unknown, table: Table): unknown[] {
  if (!Buffer.isBuffer(values)) return Array.isArray(values) ? values : [values];
  if (isBits(table) || values.length % 2 > 0)
    throw badInput(`${name} as a Buffer must be whole registers. Give a list.`);
  return toWords(values);
}

export function readValues(name: string, values: unknown[], table: Table): RawValues {
  return isBits(table)
    ? Array.from(values, (each, index) => readBoolean(`${name}[${index}]`, each))
    : Array.from(values, (each, index) => readInteger(`${name}[${index}]`, each, WORD));
}

export function valuesIn(data: Buffer, { table, length }: Pick<Range, 'table' | 'length'>): RawValues {
  return isBits(table) ? Array.from({ length }, (_, index) => bitAt(data, index)) : toWords(data);
}

/** `send` has the device to itself, up to the read that verifies it. */
export function writeRange(
  device: ModbusDevice,
  range: Range,
  values: RawValues,
  context: ActionContext,
  send: (client: ModbusClient) => Promise<unknown>,
): Promise<void> {
  const verify = wantsVerify(context);
  if (verify) checkVerifiable([], device.state.isBroadcast);
  const byAddress = (all: RawValues): Record<string, unknown> =>
    Object.fromEntries(all.map((value, index) => [`${range.table} ${range.address + index}`, value]));
  return device.procedure(async (procedure) => {
    await send(procedure.client).finally(() => device.noteChanged([range]));
    if (!verify) return;
    procedure.recover();
    const readBack = async (): Promise<Record<string, unknown>> =>
      byAddress(valuesIn(await device.readRange(range, procedure.client), range));
    await verifyWritten(byAddress(values), readBack);
  }, 'write');
}
