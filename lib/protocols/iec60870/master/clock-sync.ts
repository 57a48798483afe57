// Clock synchronisation, with the acquisition of the transmission delay.
import type { TimeLimit } from '../../../base/time-limit';
import type { Priority } from '../../../line/session';
import { requirePlausibleClock } from '../../../operations/clock';
import type { Request } from './activation';
import { headerSize } from '../asdu/asdu';
import { StationRefusal } from './pending-requests';
import type { MasterContext } from './context';
import { decodeTime, encodeTime } from '../asdu/time-tag';
import { CAUSE, TYPE } from '../asdu/types';

export interface ClockArguments {
  /** Now unless given. */
  time?: number;
  broadcast?: boolean;
  /** By default where the profile lists the command. */
  measureDelay?: boolean;
  timeLimit?: TimeLimit;
}

export interface Synchronised {
  time: number;
  /** The time in the confirmation: what the station's clock showed just before. */
  previous?: number | null;
  delayMs?: number;
}

const MINUTE_MS = 60_000;
const DELAY_BYTES = 2;

export async function syncClock(
  master: MasterContext,
  given: ClockArguments,
  priority: Priority,
): Promise<Synchronised> {
  const { requests, link, map, options } = master;
  if (given.time === undefined) requirePlausibleClock();
  let time = 0;
  const request: Request = {
    type: TYPE.clockSync,
    timeLimit: given.timeLimit,
    element: () => ({ time: encodeTime((time = given.time ?? Date.now()), options.zone) }),
  };
  if (given.broadcast || link.isBroadcast) {
    await requests.broadcast(request);
    return { time };
  }
  let delayMs: number | undefined;
  try {
    const isUsual = options.standard === 101 && map.section.types?.includes(TYPE.delay);
    if (given.measureDelay ?? isUsual) delayMs = await acquireDelay(master, priority);
  } catch (error) {
    if (given.measureDelay || !(error instanceof StationRefusal)) throw error;
  }
  const { confirmation } = await requests.ask(request, priority);
  const previous = confirmation?.time ? decodeTime(confirmation.time, options.zone, Date.now()) : null;
  return { time, previous, ...(delayMs !== undefined && { delayMs }) };
}

/** Measures the time that a frame takes to reach the station, and tells the station, which adds it to the clock. */
async function acquireDelay(master: MasterContext, priority: Priority): Promise<number | undefined> {
  const { requests, options, link } = master;
  const element = (): { raw: number } => ({ raw: Date.now() % MINUTE_MS });
  const { confirmation, confirmedAt } = await requests.ask({ type: TYPE.delay, element }, priority);
  // The station's stamp is that of its answer's first bit, and ours that of the last.
  const transitMs = link.transitMs(headerSize(options) + options.objectAddressSize + DELAY_BYTES);
  const roundTripMs = (confirmedAt - (confirmation?.raw ?? 0)) % MINUTE_MS;
  // Longer than the wait itself: the station did not keep to the procedure, and the delay would spoil its clock.
  if (roundTripMs > options.commandTimeoutMs && roundTripMs < MINUTE_MS - options.timeoutMs) return undefined;
  const signedMs = roundTripMs > options.commandTimeoutMs ? 0 : roundTripMs - transitMs;
  const raw = Math.max(0, Math.round(signedMs / 2));
  const load = { type: TYPE.delay, cause: CAUSE.spontaneous, element: () => ({ raw }), unconfirmed: true };
  await requests.ask(load, priority);
  return raw;
}
