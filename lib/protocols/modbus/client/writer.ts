import { fromWords, toWords } from '../../../base/bytes';
import { withNote } from '../../../base/errors';
import type { TimeZone } from '../../../base/time-zone';
import { prepareWrites, readOnly, sendInOrder, storableRaw } from '../../../operations/writes';
import { ModbusException } from '../frames/exceptions';
import { bitAt, pduOf } from '../frames/pdu';
import { isBits, type ModbusMap, type Range } from '../map';
import type { ModbusClient } from './client';
import { type PlannedWrite, planWrites, withKeptBits } from './write-plan';
import type { Write } from './write-steps';

export type { Write };

/** Writes named points of one device. */
export class Writer {
  constructor(
    private readonly map: ModbusMap,
    private readonly zone: TimeZone,
  ) {}

  /** Checks every value, and sends nothing. */
  prepare(values: Record<string, unknown>, confirmed: boolean): Write[] {
    return prepareWrites(this.map.points, values, confirmed, (point, value) => {
      const { place } = point;
      if (!place) throw readOnly(point);
      const { coding } = place;
      const raw = storableRaw(point, value, (tried) => coding?.write(Buffer.alloc(coding.size), 0, tried, this.zone));
      return { point, place, raw, mask: Array.isArray(value) ? point.flagMask : undefined };
    });
  }

  /** Throws BAD_INPUT if the writes can't be sent together. */
  plan(client: ModbusClient, writes: Write[]): PlannedWrite[] {
    return planWrites(this.map, writes, { zone: this.zone, broadcast: client.isBroadcast });
  }

  /** The client's session must be exclusive, as a register may be read first. */
  async send(client: ModbusClient, writes: Write[]): Promise<void> {
    await sendInOrder(this.plan(client, writes), async (step) => {
      const { newUnitId, table, address, length } = step;
      const follow = (likely: boolean): void => {
        if (newUnitId !== undefined) client.follow(newUnitId, { table, address, length }, likely);
      };
      try {
        await this.sendStep(client, step);
      } catch (error) {
        if (!(error instanceof ModbusException) || error.kind === 'absent') follow(false);
        throw error;
      }
      follow(this.map.section.lineChanges === 'atOnce');
      client.session.device.restFor(this.map.section.writeRestMs ?? 0);
    });
  }

  private async sendStep(client: ModbusClient, step: PlannedWrite): Promise<void> {
    const { target, keep } = step;
    if (keep === 'mask') {
      await client.request(pduOf(22, [target.address, step.named.readUInt16BE() ^ 0xffff, step.data.readUInt16BE()]));
      return;
    }
    const data = keep ? withKeptBits(step, keep, await readKept(client, step, keep)) : step.data;
    if (isBits(target.table)) return client.writeCoils(target.address, toWords(data).map(Boolean));
    const size = this.map.has(16) ? this.map.maxWrite(target.table) : 1;
    for (let done = 0; done < target.length; done += size) {
      await client
        .writeRegisters(target.address + done, data.subarray(done * 2, (done + size) * 2))
        .catch((error: unknown) => {
          throw done === 0 ? error : withNote(error, `${done} of its ${target.length} registers had been written.`);
        });
    }
  }
}

/** Registers, or coils as registers of 0 or 1. */
async function readKept(client: ModbusClient, { writes }: PlannedWrite, range: Range): Promise<Buffer> {
  const repeatable = !writes.some(({ point }) => point.span?.points.some(({ spec }) => spec.volatile));
  const data = await client.read(range.table, range.address, range.length, { repeatable });
  if (!isBits(range.table)) return data;
  return fromWords(Array.from({ length: range.length }, (_, index) => Number(bitAt(data, index))));
}
