// The recorder checks an area's copies when power comes on, so at every moment at least one of them must be valid.
import { FieldError, toFieldError, withNote } from '../../base/errors';
import type { Procedure } from '../../protocols/modbus/client/device';
import type { Write } from '../../protocols/modbus/client/writer';
import { type Area, checksumOf } from './areas';

interface Copy {
  address: number;
  data: Buffer;
  valid: boolean;
  /** Its checksum is zero, the mark of a write that has begun. */
  open: boolean;
}

type Copies = [main: Copy, reserve: Copy];

/** Each round reads both copies and mends one, so the reserve is touched only once the main copy has proved valid. */
const MAX_ROUNDS = 6;

export class AreaWriter {
  constructor(
    private readonly procedure: Procedure,
    private readonly area: Area,
  ) {}

  /** The values are sent once. Whatever happens to them, both copies are then made valid and equal. */
  async write(writes: Write[]): Promise<void> {
    const { area, procedure } = this;
    let copies = await this.read();
    if (!isSound(copies)) copies = await this.settle(this.trusted(copies, false));
    const [main] = copies;
    const wanted = Buffer.from(main.data);
    for (const { place, raw } of writes) {
      place.coding?.write(wanted, (place.address - area.main) * 2 + place.skip, raw, procedure.device.options.zone);
    }
    if (wanted.equals(main.data)) return;

    let failure: FieldError | undefined;
    await this.fill(main, wanted).catch((error: unknown) => (failure = toFieldError(error)));
    const [{ data }] = await this.settle(undefined, failure);
    if (data.equals(wanted) && failure?.code !== 'CLOSED') return;
    const otherwise = data.equals(main.data) ? 'are as before' : 'were changed in part';
    const state = data.equals(wanted) ? 'were written' : otherwise;
    throw withNote(
      failure ?? new FieldError('REJECTED', `${procedure.device.state.label} confirmed values that it did not keep.`),
      `The ${area.label} ${state}, with valid checksums.`,
    );
  }

  /** True if anything was amiss. `accept` takes the main copy as it stands when neither can be trusted. */
  async repair(accept: boolean): Promise<boolean> {
    const copies = await this.read();
    if (isSound(copies)) return false;
    await this.settle(this.trusted(copies, accept));
    return true;
  }

  /** The data of the copy that counts. */
  async validData(): Promise<Buffer> {
    return this.trusted(await this.read(), false);
  }

  /** An open copy may be half written, as by a power cut, so it counts only when there is no valid one. */
  private trusted([main, reserve]: Copies, accept: boolean): Buffer {
    if (main.valid) return main.data;
    if (reserve.valid) return reserve.data;
    if (main.open || accept) return main.data;
    throw new FieldError(
      'REJECTED',
      `Both copies of the ${this.area.label} have wrong checksums, so they were left alone. Check the model and the ` +
        'values, then send repairSettings with msg.confirm = true to accept them.',
    );
  }

  /** Leaves this data, or without it what the main copy holds, valid in both copies. It goes by reading, never blindly. */
  private async settle(given: Buffer | undefined, cause?: FieldError): Promise<Copies> {
    const { procedure, area } = this;
    let failure: unknown = new FieldError('REJECTED', `${procedure.device.state.label} did not keep what was written.`);
    procedure.recover();
    for (let round = 1; round <= MAX_ROUNDS; round++) {
      try {
        const copies = await this.read();
        const data = given ?? copies[0].data;
        const amiss = copies.find((copy) => !copy.valid || !copy.data.equals(data));
        if (!amiss) {
          procedure.recovered();
          return copies;
        }
        if (round === MAX_ROUNDS) break;
        await this.fill(amiss, data);
        await procedure.client.writeRegisters(amiss.address + area.length, checksumOf(data));
      } catch (error) {
        failure = error;
      }
    }
    throw withNote(
      cause ?? failure,
      `One copy of the ${area.label} may be out of date or lack its checksum. Send repairSettings when the recorder answers.`,
    );
  }

  private async fill(copy: Copy, data: Buffer): Promise<void> {
    if (data.equals(copy.data)) return;
    const { client } = this.procedure;
    // A damaged copy is not marked as open, as it would then be trusted.
    if (copy.valid) await client.writeRegisters(copy.address + this.area.length, Buffer.alloc(2));
    // One request, so that a lost frame leaves the copy wholly old or wholly new.
    const differs = (byte: number, at: number): boolean => byte !== copy.data[at];
    const [first, last] = [data.findIndex(differs) >> 1, data.findLastIndex(differs) >> 1];
    await client.writeRegisters(copy.address + first, data.subarray(first * 2, last * 2 + 2));
  }

  private async read(): Promise<Copies> {
    return [await this.readCopy(this.area.main), await this.readCopy(this.area.reserve)];
  }

  private async readCopy(address: number): Promise<Copy> {
    const bytes = await this.procedure.client.read('holding', address, this.area.length + 1);
    const [data, checksum] = [bytes.subarray(0, -2), bytes.subarray(-2)];
    return { address, data, valid: checksum.equals(checksumOf(data)), open: checksum.readUInt16BE() === 0 };
  }
}

function isSound([main, reserve]: Copies): boolean {
  return main.valid && reserve.valid && main.data.equals(reserve.data);
}
