// No register or function gives the meter's clock, but the newest record of its archive bears its time.
import { clockReply } from '../../operations/clock';
import { FieldError } from '../../base/errors';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { readBlock } from './blocks';
import { Ring } from './ring';
import { presentTimeOf, Runs, type Sample } from './runs';

/** The clock is ahead of `time` by less than `resolutionMs`, the archive's interval. */
export async function readClock(device: ModbusDevice, signal: AbortSignal): Promise<Record<string, number>> {
  const ring = new Ring((block, size) => readBlock(device, block, size, signal));
  const runs = new Runs(device.options.zone);
  let newest: Sample | undefined;
  const keepNewest = (): void => {
    const { samples, damaged } = runs.drain();
    // What lies before damage is older than the newest record.
    newest = samples.at(-1) ?? (damaged > 0 ? undefined : newest);
  };
  for await (const [address, frame] of ring.walk(await ring.findNewestPage())) {
    if (frame === 'otherLap' || frame.kind === 'blank') break;
    if (frame.kind === 'formatMark' && !(await ring.hasTimeFrameAfter(address))) break;
    runs.add(address, frame);
    keepNewest();
  }
  runs.end();
  keepNewest();
  if (newest) {
    const time = presentTimeOf(newest, device.options.zone);
    return { ...clockReply(time), resolutionMs: newest.run.frame.intervalS * 1000 };
  }
  throw new FieldError(
    'BAD_FRAME',
    'The meter shows its clock only in its newest archive record, which is missing or damaged. Try again later.',
  );
}
