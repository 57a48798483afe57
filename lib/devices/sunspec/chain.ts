// Finds a SunSpec device's models. Each begins with its id and its length, and the next one follows it.
import { FieldError } from '../../base/errors';
import type { ModbusClient } from '../../protocols/modbus/client/client';
import { isRefused } from '../../protocols/modbus/frames/exceptions';

export interface Model {
  id: number;
  /** Of its id. */
  address: number;
  /** The registers after its id and length. */
  length: number;
}

export interface Chain {
  models: Model[];
  /** Why the walk stopped short of an end marker. Some devices have none, so this need not be a fault. */
  cutShort?: string;
}

const BASES = [40000, 0, 50000];
const MARKER = 'SunS';
const END_ID = 0xffff;
const MAX_MODELS = 100;
export const HEADER_LENGTH = 2;

const isSilence = (error: unknown): boolean => error instanceof FieldError && error.code === 'TIMEOUT';

export class ChainWalker {
  private bases = BASES;

  async walk(client: ModbusClient): Promise<Chain> {
    const models: Model[] = [];
    let address = (await this.findBase(client)) + MARKER.length / 2;
    while (models.length < MAX_MODELS) {
      const header = await readHeader(client, address);
      if (typeof header === 'string') return { models, cutShort: `register ${address} ${header}` };
      if (header.id === END_ID) return { models };
      if (header.id === 0) return { models, cutShort: `register ${address} holds 0` };
      const next = address + HEADER_LENGTH + header.length;
      if (next + HEADER_LENGTH > 0x10000) return { models, cutShort: `model ${header.id} runs past the last register` };
      models.push({ ...header, address });
      address = next;
    }
    return { models, cutShort: `it has no end within ${MAX_MODELS} models` };
  }

  private async findBase(client: ModbusClient): Promise<number> {
    for (const base of this.bases) {
      const others = this.bases.filter((each) => each !== base);
      try {
        if ((await client.read('holding', base, MARKER.length / 2)).toString('latin1') !== MARKER) continue;
        this.bases = [base, ...others];
        return base;
      } catch (error) {
        if (isRefused(error)) continue;
        // Some devices ignore an address that they lack. The next read tries the others first, so that a device
        // which is switched off costs one timeout and not three.
        if (isSilence(error)) this.bases = [...others, base];
        throw error;
      }
    }
    const cure = 'Switch SunSpec on in the device, and check the unit id.';
    const { label } = client.session.device;
    throw new FieldError('REJECTED', `${label} has no SunSpec marker at register 40000, 0 or 50000. ${cure}`);
  }
}

async function readHeader(
  client: ModbusClient,
  address: number,
): Promise<Omit<Model, 'address'> | 'is refused' | 'gets no answer'> {
  const read = (at: number, count: number): Promise<Buffer> =>
    client.read('holding', at, count, { repeatable: true, tentative: true });
  try {
    const header = await read(address, HEADER_LENGTH).catch(async (error: unknown) => {
      // Some devices have no length after the end marker.
      if (isRefused(error) && (await read(address, 1)).readUInt16BE() === END_ID) return undefined;
      throw error;
    });
    return { id: header?.readUInt16BE(0) ?? END_ID, length: header?.readUInt16BE(2) ?? 0 };
  } catch (error) {
    if (isRefused(error)) return 'is refused';
    if (isSilence(error)) return 'gets no answer';
    throw error;
  }
}
