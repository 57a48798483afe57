// Reads the archive from its oldest record, or from the one that a cursor names by its bytes.
import type { DeviceState } from '../../line/device-state';
import { SerialQueue } from '../../base/serial-queue';
import type { ArchiveQuery, ArchiveStep } from '../../operations/archive';
import { RecordTimes, splitCursor } from '../../operations/record-times';
import type { TimeZone } from '../../base/time-zone';
import { isBlank } from '../../base/bytes';
import { badInput } from '../../base/errors';
import { show } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { Astray, Pointer } from './pointer';
import { CAPACITY, RECORD_BYTES, RecordReader, timeLayout } from './record';

/** How often in a row a download begins again after the pointer went astray. */
const MAX_RESTARTS = 3;
const MAX_DOWNLOADS = 8;

/** Downloads from one recorder share its pointer, so they take turns, whichever nodes they come from. */
const downloads = new WeakMap<DeviceState, SerialQueue>();

function downloadsOf(recorder: DeviceState): SerialQueue {
  const refusal = `${recorder.label} already has ${MAX_DOWNLOADS} archive downloads to do. Ask again when one is complete.`;
  const queue = downloads.get(recorder) ?? new SerialQueue({ size: MAX_DOWNLOADS - 1, refusal });
  downloads.set(recorder, queue);
  return queue;
}

export async function* readArchive(device: ModbusDevice, query: ArchiveQuery): AsyncGenerator<ArchiveStep> {
  let { cursor } = query;
  if (cursor !== undefined && !new RegExp(`^[\\da-f]{${RECORD_BYTES * 2}}$`).test(splitCursor(cursor).place)) {
    throw badInput(`${show(cursor)} is not a cursor of this recorder. Give msg.cursor of an earlier batch, or none.`);
  }
  const release = await downloadsOf(device.state).acquire(query);
  try {
    const { payload } = await device.read(device.select(['archivePeriod']), 'background');
    const download = new Download(device, query, Number(payload.archivePeriod) * 1000);
    for (let restarts = 0; ; restarts++) {
      try {
        for await (const step of download.steps(cursor)) {
          if (step.cursor) [cursor, restarts] = [step.cursor, 0];
          yield step;
        }
        return;
      } catch (error) {
        if (!(error instanceof Astray) || restarts >= MAX_RESTARTS) throw error;
      }
    }
  } finally {
    release();
  }
}

/** The manual does not say what lies beyond the ends of the archive, so a download stops at records read there before. */
class Download {
  private readonly records: RecordReader;
  private readonly pointer: Pointer;
  private readonly zone: TimeZone;

  constructor(
    device: ModbusDevice,
    private readonly query: ArchiveQuery,
    periodMs: number,
  ) {
    this.zone = device.options.zone;
    this.records = new RecordReader(device.map, timeLayout(device.options.profile), device.options.zone);
    this.pointer = new Pointer(device, this.records, query.signal, periodMs);
  }

  async *steps(given: string | undefined): AsyncGenerator<ArchiveStep> {
    const { records, pointer, zone } = this;
    const { place: cursor, secondPass = false } = given === undefined ? {} : splitCursor(given);
    const { from, to } = this.query;
    const oldest = await pointer.jump('oldest');
    const newest = await pointer.jump('newest');
    if (newest.equals(oldest) && isBlank(newest)) return;

    // Damaged records may be alike, so only a sound one can mark the end.
    const last = await this.searchBack(newest, oldest, (bytes) => records.decode(bytes) !== undefined);
    if (!last.found) {
      yield { damaged: last.passed };
      return;
    }
    const [firstTime, lastTime] = [records.timeOf(oldest), zone.momentsLike(records.timeOf(last.found))[1]];
    // Times outside these are of a clock that was wrong, and say nothing of a record's place.
    const isInOrder = (time: number): boolean => time >= firstTime && time <= lastTime;

    let here: Buffer | undefined;
    if (cursor === oldest.toString('hex')) {
      here = await pointer.jump('oldest');
      if (here.toString('hex') !== cursor) here = undefined;
    } else if (cursor !== undefined) {
      yield { progress: 0 };
      here = (await this.searchBack(last.found, oldest, (bytes) => bytes.toString('hex') === cursor)).found;
      if (!here) yield { overrun: true };
    } else if (from > (firstTime + lastTime) / 2) {
      yield { progress: 0 };
      // The walk must begin before the hour that comes twice, to tell its passes apart.
      const isEarlier = (time: number): boolean => time < from && isInOrder(time) && !zone.isRepeated(time);
      here = (await this.searchBack(last.found, oldest, (bytes) => isEarlier(records.timeOf(bytes)))).found;
      if (here) yield { cursor: here.toString('hex') };
    }

    const times = new RecordTimes(zone);
    if (!here && zone.isRepeated(firstTime)) await times.lookAhead(this.timesUpTo(last.found));
    const startTime = here ? times.resume(records.timeOf(here), secondPass) : firstTime;
    for (let count = 0; !here?.equals(last.found); count++) {
      if (count >= CAPACITY) throw new Astray();
      const before = here;
      here = before ? await pointer.step(before, 'next') : await pointer.jump('oldest');
      const record = records.decode(here);
      if (record) record.timestamp = times.next(record.timestamp);
      if (!record) {
        yield { damaged: 1 };
      } else if (record.timestamp > to && isInOrder(record.timestamp)) {
        return;
      } else if (!before?.equals(here)) {
        const progress = (record.timestamp - startTime) / (Math.min(lastTime, to) - startTime);
        const after = times.cursorFor(here.toString('hex'), record.timestamp);
        yield { record, cursor: after, progress: progress >= 0 && progress <= 1 ? progress : undefined };
      }
    }
    yield { damaged: last.passed };
  }

  private async *timesUpTo(last: Buffer): AsyncGenerator<number> {
    let here = await this.pointer.jump('oldest');
    for (let count = 0; count < CAPACITY; count++) {
      yield this.records.timeOf(here);
      if (here.equals(last)) return;
      here = await this.pointer.step(here, 'next');
    }
  }

  /** Walks from `start`, where the pointer is, towards the oldest record. That may be overwritten meanwhile. */
  private async searchBack(
    start: Buffer,
    oldest: Buffer,
    isWanted: (bytes: Buffer) => boolean,
  ): Promise<{ found?: Buffer; passed: number }> {
    let here = start;
    for (let passed = 0; ; here = await this.pointer.step(here, 'previous')) {
      if (isWanted(here)) return { found: here, passed };
      if (++passed === CAPACITY || (here.equals(oldest) && !isBlank(oldest))) return { passed };
    }
  }
}
