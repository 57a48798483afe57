// The `readClock` and `syncClock` actions have one shape on every device.
import { badInput, FieldError } from '../base/errors';
import { isEmpty, optionalArguments, readTimestamp } from '../base/input';
import type { TimeZone } from '../base/time-zone';

/** A host without a clock of its own starts in 1970, or at the date of its image, until it has found a time server. */
const EARLIEST_NOW = Date.UTC(2025, 0);
const EARLIEST_GIVEN = Date.UTC(2000, 0);

export function requirePlausibleClock(): void {
  if (Date.now() >= EARLIEST_NOW) return;
  const shown = new Date().toISOString().slice(0, 10);
  throw badInput(
    `This computer’s clock shows ${shown}, so the device’s was not set from it. Set the computer’s first.`,
  );
}

/** What `readClock` answers on every device. With the clock's `zone`, the hour that comes twice is told by the present. */
export function clockReply(shown: number | null, zone?: TimeZone): { time: number; driftMs: number } {
  if (shown === null) throw new FieldError('BAD_FRAME', 'The device’s clock shows no real date. Set the clock.');
  const time = zone?.nearNow(shown) ?? shown;
  return { time, driftMs: time - Date.now() };
}

/** The time that `syncClock` was given, if any. A bare payload is no time: an Inject node's would be stale by now. */
export function givenTime(payload: unknown, ownKeys: readonly string[] = []): number | undefined {
  // `driftMs` comes with the time when one device's `readClock` sets another's clock.
  const { time } = optionalArguments(payload, ['time', 'driftMs', ...ownKeys]);
  if (isEmpty(time)) return void requirePlausibleClock();
  const given = readTimestamp('time', time);
  if (given < EARLIEST_GIVEN)
    throw badInput('time must be in the year 2000 or later. Check the clock that it came from.');
  return given;
}
