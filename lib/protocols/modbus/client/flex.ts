// The `flex` action: what node-red-contrib-modbus's Flex Getter and Flex Write take and give.
import { fromWords } from '../../../base/bytes';
import { badInput, messageOf } from '../../../base/errors';
import { isEmpty, parseNumber, readChoice, readInteger, readRecord } from '../../../base/input';
import type { Action, ActionContext } from '../../../operations/actions';
import { packBits, pduOf } from '../frames/pdu';
import { isBits } from '../map';
import { type Table, TABLE_BY_FUNCTION } from '../section';
import type { ModbusDevice } from './device';
import { listOf, rangeFrom, readValues, valuesIn, writeRange } from './registers';

type Request = Record<string, unknown>;

const FUNCTIONS = [1, 2, 3, 4, 5, 6, 15, 16] as const;

function parseJson(name: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badInput(`${name} is text, but not JSON (${messageOf(error)}).`);
  }
}

/** Keys of the flow's own may stand beside those that count, as those nodes pass over them. */
function requestIn(payload: unknown): Request {
  const request = readRecord('The payload', typeof payload === 'string' ? parseJson('The payload', payload) : payload);
  if (isEmpty(request.unitid) && !isEmpty(request.unitId)) {
    throw badInput('A flex payload names its unit as unitid, all in lower case, and not as unitId.');
  }
  return request;
}

/** Nothing if the payload leaves the unit to the node. */
export function flexUnitOf(payload: unknown): number | undefined {
  const { unitid } = requestIn(payload);
  return isEmpty(unitid) ? undefined : readInteger('unitid', unitid, { min: 0, max: 255 });
}

export function flexAction(device: ModbusDevice): Action {
  return {
    verifies: true,
    async run(payload, context) {
      const request = requestIn(payload);
      if (isEmpty(request.fc) && request.value !== undefined) throw badInput('A write needs fc: 5, 6, 15 or 16.');
      const fc = readChoice('fc', request.fc, FUNCTIONS, 3);
      const table = TABLE_BY_FUNCTION.get(fc) as Table;
      return (fc <= 4 ? read : write)(device, fc, table, request, context);
    },
  };
}

async function read(
  device: ModbusDevice,
  fc: number,
  table: Table,
  request: Request,
  context: ActionContext,
): Promise<unknown> {
  const range = rangeFrom('read', table, isEmpty(request.address) ? 0 : request.address, [
    'quantity',
    request.quantity,
  ]);
  const buffer = Buffer.from(await device.readRange(range));
  // Bits come in whole bytes, so up to seven more than were asked for.
  const values = valuesIn(buffer, { table, length: buffer.length * 8 });
  context.annotate({
    modbusRequest: { unitid: device.options.unitId, fc, address: range.address, quantity: range.length },
    responseBuffer: { data: [...values], buffer },
  });
  return values;
}

async function write(
  device: ModbusDevice,
  fc: number,
  table: Table,
  request: Request,
  context: ActionContext,
): Promise<unknown> {
  const isSingle = fc === 5 || fc === 6;
  const isJson = typeof request.value === 'string' && /^\s*(\[|(true|false)$)/.test(request.value);
  const value = isJson ? parseJson('value', request.value as string) : request.value;
  const given = listOf('value', value, table);
  const range = rangeFrom('write', table, request.address, ['The number of values', given.length]);
  const { address, length } = range;
  if (isSingle && length > 1) throw badInput(`Function ${fc} writes one value, not ${length}. Use ${fc + 10}.`);
  if (!isSingle && !isEmpty(request.quantity) && parseNumber(request.quantity) !== length) {
    throw badInput(`quantity must be the number of values, which is ${length}.`);
  }
  const values = readValues(
    'value',
    given.map((each) => asTheyTakeIt(each, table)),
    table,
  );
  const { coilOn = 0xff00, coilOff = 0 } = device.map.section;
  const [first] = values;
  const pdu = isSingle
    ? pduOf(fc, [address, typeof first === 'number' ? first : first ? coilOn : coilOff])
    : pduOf(fc, [address, length], isBits(table) ? packBits(values as boolean[]) : fromWords(values as number[]));
  await writeRange(device, range, values, context, (client) => client.request(pdu));
  const echoed = fc === 5 ? { state: first } : fc === 6 ? { value: first } : { length };
  context.annotate({ responseBuffer: { address, ...echoed } });
  return { value, unitid: device.options.unitId, fc, address, quantity: length };
}

/** A fraction is cut off, and any number but 0 switches a coil on. */
function asTheyTakeIt(value: unknown, table: Table): unknown {
  const number = parseNumber(value);
  if (number === undefined) return value;
  return isBits(table) ? number !== 0 : Math.trunc(number) + 0;
}
