// The meter fetches a block of its archive only when asked, and answers with exception 5 until it has it.
import type { ModbusProfile } from '../../protocols/modbus/map';
import { withNote } from '../../base/errors';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { ModbusException } from '../../protocols/modbus/frames/exceptions';

/** After a block of just this size the meter fetches the next one unasked. */
export const BLOCK_BYTES = 128;
export const ARCHIVE_FILE = 0;
export const NOT_FETCHED_YET = 5;
export const FETCH_MS = 35;

const TRIES_IN_A_ROW = 4;
const PATIENCE_MS = 10_000;

export function bytesPerAddress(profile: ModbusProfile | undefined): number {
  return profile?.settings.get('archiveAddressing') === 'bytes' ? 1 : 2;
}

/** The first `size` bytes of a block. */
export async function readBlock(
  device: ModbusDevice,
  block: number,
  size: number,
  signal: AbortSignal,
): Promise<Buffer> {
  const start = (block * BLOCK_BYTES) / bytesPerAddress(device.options.profile);
  const giveUpAt = performance.now() + PATIENCE_MS;
  for (;;) {
    signal.throwIfAborted();
    try {
      // The meter has one buffer, so another node's request between ours would make it begin again.
      return await device.procedure(({ client }) => askUntilFetched(client, start, size), 'background');
    } catch (error) {
      if (!isPassing(error)) throw error;
      if (performance.now() < giveUpAt) continue;
      throw withNote(error, 'It has done so for 10 s. Close the archive or the graph on the meter’s display.');
    }
  }
}

async function askUntilFetched(client: ModbusClient, start: number, size: number): Promise<Buffer> {
  for (let tries = 1; ; tries++) {
    try {
      return await client.readFile(ARCHIVE_FILE, start, size / 2);
    } catch (error) {
      if (isPassing(error)) client.session.device.restFor(FETCH_MS);
      if (!isPassing(error) || tries === TRIES_IN_A_ROW) throw error;
    }
  }
}

function isPassing(error: unknown): boolean {
  return error instanceof ModbusException && (error.exception === NOT_FETCHED_YET || error.kind === 'busy');
}
