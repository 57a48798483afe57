import { ValueCache } from '../../../operations/value-cache';
import { badInput, FieldError } from '../../../base/errors';
import type { Value } from '../../../profile/format';
import type { ModbusMap } from '../map';
import type { Match } from '../section';
import { decodeText } from '../../../base/text';
import { TimeZone } from '../../../base/time-zone';
import type { ModbusClient } from './client';
import type { ModbusDevice } from './device';
import { describeRequest } from '../frames/describe';
import { ILLEGAL_FUNCTION, meaningOf, ModbusException } from '../frames/exceptions';
import { Fetcher, type RegisterReader } from './fetcher';
import { DEVICE_ID_INTERFACE } from '../frames/pdu';
import { selectionOf } from '../../../operations/read-selection';
import { Reader } from '../../../operations/reader';

const OBJECT_NAMES = [
  'vendorName',
  'productCode',
  'revision',
  'vendorUrl',
  'productName',
  'modelName',
  'applicationName',
];
const BASIC = 1;
const REGULAR = 2;

/** Text in an unknown encoding: UTF-8 if it is that, else the code page of the devices that are not. */
function objectText(bytes: Buffer): string {
  return decodeText(bytes, Buffer.from(bytes.toString()).equals(bytes) ? 'utf-8' : 'windows-1251');
}

async function readCategory(client: ModbusClient, category: number): Promise<Record<string, string>> {
  const objects: Record<string, string> = {};
  for (let next = 0; ;) {
    const request = Buffer.of(43, DEVICE_ID_INTERFACE, category, next);
    const answer = await client.request(request, { repeatable: true });
    // The SGM ERIS's manual prints a refusal without the exception flag. No real answer is this short.
    if (answer.length === 3) {
      const code = answer.readUInt8(2);
      throw new ModbusException(code, meaningOf(code, {}), client.session.device.label, describeRequest(request));
    }
    const [, , , , moreFollows, nextId = 0, count] = answer;
    let at = 7;
    for (let index = 0; index < (count ?? 1); index++) {
      const id = answer[at] ?? 0;
      const end = at + 2 + (answer[at + 1] ?? Infinity);
      if (end > answer.length) throw new FieldError('BAD_FRAME', 'The device’s identification is cut short.');
      objects[OBJECT_NAMES[id] ?? `object${id}`] = objectText(answer.subarray(at + 2, end));
      at = end;
    }
    if (moreFollows !== 0xff || nextId <= next) return objects;
    next = nextId;
  }
}

/** Function 43/14: the basic and regular objects by name. */
export async function readDeviceId(client: ModbusClient): Promise<Record<string, string>> {
  try {
    const regular = await readCategory(client, REGULAR);
    // The standard's regular category includes the basic one; some devices' does not.
    return 'vendorName' in regular ? regular : { ...(await readCategory(client, BASIC)), ...regular };
  } catch (error) {
    if (error instanceof ModbusException && error.kind === 'refused' && error.exception !== ILLEGAL_FUNCTION)
      return readCategory(client, BASIC);
    throw error;
  }
}

/** Function 17. What follows the byte count is the maker's own. */
export async function reportServerId(client: ModbusClient): Promise<Buffer> {
  return (await client.request(Buffer.of(17), { repeatable: true })).subarray(2);
}

/** What the device says of itself: the profile's `identify` points, else function 43, else function 17. */
export async function identify(device: ModbusDevice): Promise<Record<string, unknown>> {
  const { map } = device;
  if (map.section.identify) return (await device.read(device.select(map.section.identify))).payload;
  if (!map.has(43) && !map.has(17)) {
    throw badInput('This model can not identify itself: its profile has no identify points, nor function 43 or 17.');
  }
  const client = device.client();
  try {
    if (map.has(43)) return await readDeviceId(client);
  } catch (error) {
    // Devices meet a function that they lack with an exception or with silence.
    if (!(error instanceof FieldError) || !['EXCEPTION', 'TIMEOUT'].includes(error.code) || !map.has(17)) throw error;
  }
  const data = await reportServerId(client);
  return { serverId: data.toString('hex').toUpperCase(), text: data.toString('latin1').replace(/[^ -~]/g, '') };
}

/** Whether the device has the values of a profile's `match`. */
export async function isModel(client: RegisterReader, map: ModbusMap): Promise<boolean> {
  const sets = [map.section.match ?? {}].flat();
  for (const match of sets) {
    try {
      if (await hasValues(client, map, match)) return true;
    } catch (error) {
      if (!(error instanceof ModbusException) || match === sets.at(-1)) throw error;
    }
  }
  return false;
}

async function hasValues(client: RegisterReader, map: ModbusMap, match: Match): Promise<boolean> {
  const { device } = client.session;
  const reader = new Reader(map, new ValueCache(device), device.label, new Fetcher(map, new TimeZone('UTC')));
  // One point at a time, so that another model is read no more than it takes to rule it out.
  for (const [name, wanted] of Object.entries(match)) {
    // A scan's client does not know this model's rest time.
    device.restFor(map.section.restMs ?? 0);
    const { payload } = await reader.read(client, selectionOf(map, [name]), false);
    if (![wanted].flat().some((choice) => matches(payload[name] ?? null, choice))) return false;
  }
  return true;
}

function matches(value: Value, wanted: Value): boolean {
  const isPrefix = typeof wanted === 'string' && wanted.endsWith('*');
  return isPrefix ? typeof value === 'string' && value.startsWith(wanted.slice(0, -1)) : value === wanted;
}
