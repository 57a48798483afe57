import type { ArchiveQuery, ArchiveRecord, ArchiveStep } from '../../operations/archive';
import { RecordTimes, splitCursor } from '../../operations/record-times';
import type { TimeZone } from '../../base/time-zone';
import { badInput } from '../../base/errors';
import { show } from '../../base/input';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { denoise } from '../../profile/scaling';
import { readBlock } from './blocks';
import { CELL_BYTES, PH_ZERO, RING_BYTES, TEMPERATURE_ZERO, TIME_FRAME_BYTES } from './frames';
import { Ring, type Start } from './ring';
import { presentTimeOf, type Run, Runs, type Sample } from './runs';

/** A time frame's address and bytes, and the data frames after it that have been given. */
const CURSOR = /^(\d{1,5}):([\da-f]{16}):(\d{1,4})$/;

/** A main value from its code, or null where the scale is not known. */
type Scale = (channel: number, code: number) => number | null;

export async function* readArchive(
  device: ModbusDevice,
  { cursor, signal }: ArchiveQuery,
): AsyncGenerator<ArchiveStep> {
  const ring = new Ring((block, size) => readBlock(device, block, size, signal));
  const { zone } = device.options;
  const times = new RecordTimes(zone);
  const runs = new Runs(zone, times);
  const { place, secondPass = false } = cursor === undefined ? {} : splitCursor(cursor);
  const resumed = place === undefined ? undefined : await runAt(ring, place);
  const scale = await readScale(device);
  yield { progress: 0, overrun: cursor !== undefined && !resumed };

  let start: Start;
  if (resumed) {
    runs.resume(resumed, secondPass);
    start = { address: resumed.address + TIME_FRAME_BYTES + resumed.cells * CELL_BYTES, lap: resumed.frame.lap };
  } else {
    start = yield* ring.findOldest();
    await settleOldest(ring, start, zone, times);
  }
  const steps = (): ArchiveStep[] => {
    const { samples, damaged } = runs.drain();
    const records = samples.map((sample) => ({
      record: recordOf(sample, scale),
      cursor: times.cursorFor(cursorOf(ring, sample.run), sample.run.startsAt),
    }));
    return [{ damaged, progress: ring.progress }, ...records];
  };
  for await (const [address, frame] of ring.walkWithoutGaps(start)) {
    if (frame !== 'otherLap') runs.add(address, frame);
    else if (resumed) break;
    // The meter has written here since the seam was found. That is for the next download.
    else runs.breakOff(false);
    yield* steps();
  }
  runs.end();
  yield* steps();
}

/**
 * Whether the oldest run begins in the second pass of the hour that comes twice. It does if, taken for the first pass,
 * the records would have a gap of that hour. If the archive ends first, the present tells.
 */
async function settleOldest(ring: Ring, start: Start, zone: TimeZone, times: RecordTimes): Promise<void> {
  const trial = new Runs(zone);
  let oldest: Sample | undefined;
  let newest: Sample | undefined;
  for await (const [address, frame] of ring.walk(start)) {
    if (frame !== 'otherLap') trial.add(address, frame);
    for (const sample of trial.drain().samples) {
      oldest ??= sample;
      const [first, second] = zone.momentsLike(oldest.run.startsAt);
      if (first === second) return;
      const gapMs = sample.timestamp - (newest ?? sample).timestamp;
      if (gapMs >= second - first) return void times.resume(first, true);
      if (sample.run.startsAt > second) return;
      newest = sample;
    }
  }
  if (oldest && newest) times.resume(oldest.run.startsAt, presentTimeOf(newest, zone) > newest.timestamp);
}

function cursorOf({ bytes }: Ring, { address, cells }: Pick<Run, 'address' | 'cells'>): string {
  return `${address}:${bytes.toString('hex', address, address + TIME_FRAME_BYTES)}:${cells}`;
}

/** The cursor's run, unless it has been overwritten. */
async function runAt(ring: Ring, cursor: string): Promise<Run | undefined> {
  const [, address = NaN, , cells = 0] = CURSOR.exec(cursor)?.map(Number) ?? [];
  if (!(address < RING_BYTES && address % CELL_BYTES === 0)) {
    throw badInput(`${show(cursor)} is not a cursor of this meter. Give the cursor of its last batch, or none.`);
  }
  const frame = await ring.frameAt(address);
  return frame.kind === 'time' && cursorOf(ring, { address, cells }) === cursor ? { address, frame, cells } : undefined;
}

/** The archive does not say what a channel measured, so it is taken to be what the channel measures now. */
async function readScale(device: ModbusDevice): Promise<Scale> {
  const { payload } = await device.read(device.select(['unit1', 'unit2']), 'background');
  const setting = (name: string): number => Number(device.options.profile?.settings.get(name) ?? 0);
  return (channel, code) => {
    if (payload[`unit${channel}`] === 'pH') return (code - PH_ZERO) / 100;
    const step = setting(`archiveScale${channel}`);
    return step > 0 ? denoise((code - setting('archiveZero')) * step) : null;
  };
}

function recordOf({ timestamp, frames }: Sample, scale: Scale): ArchiveRecord | undefined {
  if (![...frames.values()].some(Boolean)) return undefined;
  const record: ArchiveRecord = { timestamp };
  const quality: Record<string, string> = {};
  for (const [channel, frame] of frames) {
    const [value, temperature] = [`value${channel}`, `temperature${channel}`];
    record[value] = frame && scale(channel, frame.main);
    record[temperature] = frame && (frame.temperature - TEMPERATURE_ZERO) / 10;
    if (!frame) {
      quality[value] = quality[temperature] = 'damaged';
    } else if (record[value] === null) {
      quality[value] = 'unknownScale';
      record[`code${channel}`] = frame.main;
    }
  }
  return Object.keys(quality).length > 0 ? { ...record, quality } : record;
}
