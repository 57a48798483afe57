// For commissioning: a station that can't read our requests may send nothing that would show its field sizes.
import { FieldError } from '../../../base/errors';
import { Channel } from '../../../line/channel';
import type { Line } from '../../../line/line';
import { broadcastAddress } from '../asdu/asdu';
import { Master, UNOBSERVED } from './master';
import { StationRefusal } from './pending-requests';
import { read } from './reading';
import { ALL_SIZES, WrongSizes } from './size-check';

/** The same failure, or the sizes in which an interrogation does bring values. */
export async function blameSizes(line: Line, failed: Master, error: unknown): Promise<unknown> {
  const { options, link } = failed;
  const isUnanswered = error instanceof FieldError && error.code === 'TIMEOUT';
  if (options.standard !== 101 || !(isUnanswered || (error instanceof StationRefusal && error.isFinal))) return error;
  for (const sizes of ALL_SIZES) {
    if (failed.closed || !link.isUp) break;
    const isOwn = Object.entries(sizes).every(([name, size]) => options[name as keyof typeof sizes] === size);
    if (isOwn || options.commonAddress > broadcastAddress(sizes.commonAddressSize)) continue;
    const hasty = { ...options, ...sizes, profile: undefined, points: undefined, commandTimeoutMs: options.timeoutMs };
    const probe = new Master(new Channel(line), hasty, UNOBSERVED);
    const values = await read(probe, probe.usual).catch(() => undefined);
    void probe.close();
    probe.dispose();
    if (probe.health.wrongSizes) return probe.health.wrongSizes;
    if (values && Object.keys(values.payload).length > 0) return new WrongSizes([sizes]);
  }
  return error;
}
