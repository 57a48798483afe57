import { badInput } from '../../../base/errors';
import { prepareWrites, readOnly, sendInOrder, storableRaw } from '../../../operations/writes';
import { isBits, type ModbusMap, type ModbusPoint, overlaps, type Place, type Range, writeRange } from '../map';
import type { Raw } from '../../../profile/point';
import type { TimeZone } from '../../../base/time-zone';
import type { ModbusClient } from './client';
import { pduOf } from '../frames/pdu';

export interface Write {
  point: ModbusPoint;
  place: Place;
  raw: Raw;
  /** For a list of flags: the bits that it speaks of. The others are kept. */
  mask?: bigint;
}

/** Writes that go out in one request, and the registers where they are read. */
interface Run extends Range {
  writes: Write[];
}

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

  /** Sends the writes in the order given. The client's session must be exclusive, as a register may be read first. */
  async send(client: ModbusClient, writes: Write[]): Promise<void> {
    const runs = this.runsOf(writes);
    const partial = runs.find((run) => this.keptBits(run));
    if (partial && client.isBroadcast) {
      const names = partial.writes.map(({ point }) => point.name).join(', ');
      throw badInput(`${names} shares its register, which a broadcast can't read first. Use the unit's id.`);
    }
    await sendInOrder(runs, async (run) => {
      await this.sendRun(client, run);
      client.session.device.restFor(this.map.section.writeRestMs ?? 0);
    });
  }

  private runsOf(writes: Write[]): Run[] {
    const runs: Run[] = [];
    for (const write of writes) {
      const { table, address, length } = write.point.block ?? write.place;
      const range = { table, address, length };
      const last = runs.at(-1);
      const run =
        runs.find((each) => overlaps(each, range)) ?? (last && this.continues(last, write, range) ? last : undefined);
      if (!run) {
        runs.push({ ...range, writes: [write] });
        continue;
      }
      const end = Math.max(run.address + run.length, address + length);
      run.address = Math.min(run.address, address);
      run.length = end - run.address;
      run.writes.push(write);
    }
    return runs;
  }

  private continues(run: Run, { point }: Write, range: Range): boolean {
    const { section } = this.map;
    const plain = (each: ModbusPoint): boolean => !each.offLimits && each.spec.writeAddress === undefined;
    return (
      section.merge !== false &&
      range.table === run.table &&
      range.address === run.address + run.length &&
      run.length + range.length <= Math.min(this.map.maxWrite(run.table), this.map.maxRead(run.table)) &&
      plain(point) &&
      run.writes.every((write) => plain(write.point))
    );
  }

  private overlay(run: Run, registers: Buffer): Buffer {
    for (const { place, raw, mask } of run.writes) {
      const at = (place.address - run.address) * 2 + place.skip;
      const bits = (value: Raw | undefined): bigint => BigInt(value ?? 0);
      const merged =
        mask === undefined ? raw : (bits(place.coding?.read(registers, at, this.zone)) & ~mask) | bits(raw);
      place.coding?.write(registers, at, merged, this.zone);
    }
    return registers;
  }

  /** A mask of the run's bits that no write sets and that must stay as they are, if there are any. */
  private keptBits(run: Run): Buffer | undefined {
    if (isBits(run.table) || run.writes.every(({ point }) => point.spec.role === 'command')) return undefined;
    const zeros = this.overlay(run, Buffer.alloc(run.length * 2));
    const ones = this.overlay(run, Buffer.alloc(run.length * 2, 0xff));
    return zeros.equals(ones) ? undefined : Buffer.from(ones.map((byte, index) => byte ^ zeros.readUInt8(index)));
  }

  private async sendRun(client: ModbusClient, run: Run): Promise<void> {
    const { address } = writeRange((run.writes[0] as Write).point, run);
    if (isBits(run.table)) {
      const sorted = run.writes.toSorted((a, b) => a.place.address - b.place.address);
      const byAddress = new Map(sorted.map(({ place, raw }) => [place.address, raw === true]));
      return client.writeCoils(address, [...byAddress.values()]);
    }
    const kept = this.keptBits(run);
    const blank = Buffer.alloc(run.length * 2);
    if (kept && run.length === 1 && this.map.section.functions?.includes(22)) {
      await client.request(pduOf(22, [address, kept.readUInt16BE(), this.overlay(run, blank).readUInt16BE()]));
      return;
    }
    const data = this.overlay(run, kept ? Buffer.from(await client.read(run.table, run.address, run.length)) : blank);
    const step = this.map.maxWrite(run.table);
    for (let done = 0; done < run.length; done += step) {
      await client.writeRegisters(address + done, data.subarray(done * 2, (done + step) * 2));
    }
  }
}
