// The `readClock` and `syncClock` actions have one shape on every device.
import { FieldError } from '../base/errors';
import { isEmpty, optionalArguments, readTimestamp } from '../base/input';
import type { TimeZone } from '../base/time-zone';

/** What `readClock` answers on every device. With the clock's `zone`, the hour that comes twice is told by the present. */
export function clockReply(shown: number | null, zone?: TimeZone): { time: number; driftMs: number } {
  if (shown === null) throw new FieldError('BAD_FRAME', 'The device’s clock shows no real date. Set the clock.');
  const time = zone?.nearNow(shown) ?? shown;
  return { time, driftMs: time - Date.now() };
}

/** The time that `syncClock` was given, if any. A bare payload is no time: an Inject node's would be stale by now. */
export function givenTime(payload: unknown): number | undefined {
  const { time } = optionalArguments(payload);
  return isEmpty(time) ? undefined : readTimestamp('time', time);
}
