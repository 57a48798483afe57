// The controller's own Modbus functions.
import { badInput, FieldError } from '../../base/errors';
import { readText, show } from '../../base/input';
import { type AnswerRule, fixedLength, repeating } from '../../protocols/modbus/frames/answer-rule';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { TimeZone } from '../../base/time-zone';

export const READ_COMMENT = 0x14;
export const WRITE_COMMENT = 0x15;
export const FILE_LENGTH = 0x52;
export const OPEN_FILE = 0x55;
export const CLOSE_FILE = 0x57;
export const READ_PORTION = 0x5a;
export const DELETE_FILE = 0x5b;
export const RESTART = 0x5c;
export const READ_CLOCK = 0x6e;
export const SET_CLOCK = 0x6f;

export const COMMENT_BYTES = 16;
export const PORTION_BYTES = 512;
export const LAST_PORTION = 0xffff;
export const NO_FILE = 0xffffffff;
/** Follows the function code in the answer to a deletion. */
export const NOTHING_TO_DELETE = 0xfe;

/** An answer that repeats the request, and goes on with a size and that many bytes. */
function sized(request: Buffer, sizeBytes: number, maxSize: number): AnswerRule {
  const head = request.length + sizeBytes;
  const length = (bytes: Buffer, at: number): number =>
    bytes.length < at + head ? Infinity : head + bytes.readUIntLE(at + request.length, sizeBytes);
  return {
    length,
    fits: (answer) => answer.length === length(answer, 0) && answer.subarray(0, request.length).equals(request),
    maxLength: head + maxSize,
  };
}

export async function readComment(client: ModbusClient, channelCode: number): Promise<Buffer> {
  const request = Buffer.of(READ_COMMENT, channelCode);
  return (await client.request(request, { repeatable: true, answer: sized(request, 1, COMMENT_BYTES) })).subarray(3);
}

export async function writeComment(client: ModbusClient, channelCode: number, text: Buffer): Promise<void> {
  const request = Buffer.of(WRITE_COMMENT, channelCode, text.length, ...text);
  await client.request(request, { answer: repeating(request, 3) });
}

/** The clock's bytes, as both clock functions carry them after their code. */
export function encodeClock(time: number, zone: TimeZone): Buffer {
  const { second, minute, hour, day, month, year } = zone.toWall(time);
  if (year < 2000 || year > 9999) throw badInput(`The controller's clock can't hold the year ${year}.`);
  return Buffer.of(0, 0, second, minute, hour, day, month, year & 0xff, year >> 8);
}

export function decodeClock(bytes: Buffer, zone: TimeZone): number | null {
  const [, , second = 0, minute = 0, hour = 0, day = 0, month = 0] = bytes;
  const year = bytes.readUInt16LE(7);
  return year < 1970 || year > 9999 ? null : zone.fromWall({ year, month, day, hour, minute, second, millisecond: 0 });
}

export async function readClock(client: ModbusClient, zone: TimeZone): Promise<number | null> {
  const answer = await client.request(Buffer.of(READ_CLOCK), { repeatable: true, answer: fixedLength(10) });
  return decodeClock(answer.subarray(1), zone);
}

export async function setClock(client: ModbusClient, clock: Buffer): Promise<void> {
  await client.request(Buffer.of(SET_CLOCK, ...clock), { answer: fixedLength(1) });
}

export function readFileName(value: unknown): string {
  const name = readText('name', value).trim();
  if (/^[ -~]{1,250}$/.test(name)) return name;
  throw badInput(`name must be at most 250 ASCII characters, such as ch1.arh, not ${show(name)}.`);
}

function namedRequest(functionCode: number, name: string): Buffer {
  return Buffer.of(functionCode, name.length, ...Buffer.from(name, 'ascii'), 0);
}

async function askLength(client: ModbusClient, request: Buffer): Promise<number | null> {
  const length = (await client.request(request, { repeatable: true, answer: fixedLength(5) })).readUInt32LE(1);
  return length === NO_FILE ? null : length;
}

/** Null when there is no such file. */
export function fileLength(client: ModbusClient, name: string): Promise<number | null> {
  return askLength(client, namedRequest(FILE_LENGTH, name));
}

/** Gives the length, as `fileLength` does. A repeat is harmless: opening first closes whatever is open. */
export function openFile(client: ModbusClient, name: string): Promise<number | null> {
  return askLength(client, namedRequest(OPEN_FILE, name));
}

export async function closeFile(client: ModbusClient): Promise<void> {
  const request = Buffer.of(CLOSE_FILE);
  await client.request(request, { repeatable: true, answer: repeating(request, 1) });
}

export async function readPortion(client: ModbusClient, portion: number): Promise<Buffer> {
  if (portion > LAST_PORTION) {
    throw new FieldError('REJECTED', 'Only the first 32 MB of a file can be read. Delete it to start a new one.');
  }
  const request = Buffer.of(READ_PORTION, portion & 0xff, portion >> 8);
  return (await client.request(request, { repeatable: true, answer: sized(request, 2, PORTION_BYTES) })).subarray(5);
}

export async function deleteFile(client: ModbusClient, name: string): Promise<void> {
  // A failure is the usual answer with one more byte, so only silence shows where the answer ends.
  const answer: AnswerRule = { maxLength: 2, fits: (pdu) => pdu.length <= 2 };
  const [, failure] = await client.request(namedRequest(DELETE_FILE, name), { answer });
  if (failure === undefined) return;
  const cause = failure === NOTHING_TO_DELETE ? 'there is no such file. Check the name' : 'its storage failed';
  throw new FieldError('REJECTED', `${client.session.device.label} did not delete ${name}: ${cause}.`);
}
