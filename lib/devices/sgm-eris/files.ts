// The controller has one open file for all its users, and closes it after 5 s without a request. So a file is read in
// short visits, each a procedure that opens, reads and closes. Polls and other downloads go between the visits.
import { FieldError, toFieldError, withNote } from '../../base/errors';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { isRefused } from '../../protocols/modbus/frames/exceptions';
import { closeFile, deleteFile, fileLength, openFile, PORTION_BYTES, readPortion } from './functions';
import { settingsOf } from './settings';

/** A visit begins no further portion after this long, as alarms wait for its end. */
const VISIT_MS = 300;
const VISIT_PORTIONS = 16;

export interface Chunk {
  offset: number;
  bytes: Buffer;
  /** The file's length when the download began, which is where it ends. */
  length: number;
}

/** A file from `start` on. One that is missing gives no chunk, and one that ends before `start` an empty one. */
export async function* readChunks(
  device: ModbusDevice,
  name: string,
  start: number,
  signal: AbortSignal,
): AsyncGenerator<Chunk, void> {
  const { firstPortion } = settingsOf(device.options.profile);
  let end: number | undefined;
  for (let offset = start; end === undefined || offset < end;) {
    signal.throwIfAborted();
    const bytes = await visit(device, async (client) => {
      const length = await openFile(client, name);
      if (end !== undefined && (length ?? 0) < end) {
        throw new FieldError('REJECTED', `${name} was deleted while it was being read. Read it again.`);
      }
      if (length === null) return undefined;
      end ??= length;
      const portions: Buffer[] = [];
      const until = performance.now() + VISIT_MS;
      const skip = offset % PORTION_BYTES;
      for (let at = offset - skip; at < end && portions.length < VISIT_PORTIONS; at += PORTION_BYTES) {
        const size = Math.min(PORTION_BYTES, end - at);
        portions.push(await readWholePortion(client, name, firstPortion + at / PORTION_BYTES, size));
        if (signal.aborted || performance.now() >= until) break;
      }
      return Buffer.concat(portions).subarray(skip);
    });
    if (!bytes || end === undefined) return;
    yield { offset, bytes, length: end };
    offset += bytes.length;
  }
}

function visit<T>(device: ModbusDevice, steps: (client: ModbusClient) => Promise<T>): Promise<T> {
  return device.procedure(async (procedure) => {
    const { client } = procedure;
    const [outcome] = await Promise.allSettled([steps(client)]);
    if (outcome.status === 'rejected' && !client.session.sent) throw outcome.reason;
    procedure.recover();
    try {
      await closeFile(client);
    } catch (error) {
      const cause: unknown = outcome.status === 'rejected' ? outcome.reason : error;
      throw withNote(cause, 'The file may still be open; the controller closes it by itself after 5 s.');
    }
    if (outcome.status === 'rejected') throw withNote(outcome.reason, 'The file is closed.');
    return outcome.value;
  }, 'background');
}

async function readWholePortion(client: ModbusClient, name: string, portion: number, size: number): Promise<Buffer> {
  let bytes = await readPortion(client, portion).catch((error: unknown) => {
    if (isRefused(error)) return undefined;
    throw error;
  });
  if (!bytes || bytes.length < size) {
    // The file may have closed itself while a lost frame was waited for.
    await openFile(client, name);
    bytes = await readPortion(client, portion);
  }
  if (bytes.length >= size) return bytes.subarray(0, size);
  throw new FieldError(
    'BAD_FRAME',
    `Portion ${portion} of ${name} has ${bytes.length} bytes in place of ${size}. Check the setting firstPortion.`,
  );
}

export function removeFile(device: ModbusDevice, name: string): Promise<void> {
  return device.procedure(async ({ client }) => {
    let before: number | null;
    try {
      // Whatever file is open would be deleted, whichever is named.
      await closeFile(client);
      before = await fileLength(client, name);
    } catch (error) {
      throw withNote(error, 'Nothing was deleted.');
    }
    try {
      await deleteFile(client, name);
    } catch (error) {
      if (before === null || !['TIMEOUT', 'BAD_FRAME'].includes(toFieldError(error).code)) throw error;
      const after = await fileLength(client, name).catch(() => Promise.reject(toFieldError(error)));
      // An archive begins anew with its next record.
      if (after !== null && after >= before) throw withNote(error, `It was not: ${name} is still there.`);
    }
  });
}
