// What the step from one reading of a counter to the next means.
import { HOUR_MS } from '../../base/time-zone';

export interface CounterReading {
  time: number;
  /** An amount, as text so that it can be stored as JSON. */
  value: string;
  unit?: string;
}

export interface CounterLimits {
  rollover?: bigint;
  maxPerHour?: bigint;
}

export type BreakQuality = 'counterReset' | 'unitChanged';

export type Step =
  /** `doubtful`: it counts only if the next reading bears it out. */
  | { kind: 'gain'; gain: bigint; doubtful: boolean }
  /** A coarse counter's single tick is too fast at first, and fits once enough time has passed. */
  | { kind: 'tooFast' }
  | { kind: 'break'; quality: BreakQuality };

const RESET: Step = { kind: 'break', quality: 'counterReset' };

/** How many of a counter's latest paces show what is usual for it. */
const PACES_KEPT = 3;
/** A gain this many times faster than those may be a bad reading. A fall has less credit than a rise. */
const LEAP = { rise: 1000, fall: 10 };

/** Adds a gain's pace, roughly and as an amount in each millisecond, to the latest ones. Standing still is no pace. */
export function withPace(paces: number[] = [], gain: bigint, spanMs: number): number[] {
  return gain === 0n ? paces : [...paces, Number((Number(gain) / spanMs).toPrecision(2))].slice(-PACES_KEPT);
}

export function isLeap(paces: number[] = [], gain: bigint, spanMs: number, kind: keyof typeof LEAP): boolean {
  return paces.length === PACES_KEPT && Number(gain) / spanMs > LEAP[kind] * Math.max(...paces);
}

/** `lostMs` is time that passed beyond what the timestamps show, as the clock was put back. */
export function stepBetween(from: CounterReading, to: CounterReading, limits: CounterLimits, lostMs = 0): Step {
  if (from.unit && to.unit && from.unit !== to.unit) return { kind: 'break', quality: 'unitChanged' };
  const { rollover, maxPerHour } = limits;
  let gain = BigInt(to.value) - BigInt(from.value);
  const wentBack = gain < 0n;
  if (wentBack) {
    if (rollover === undefined) return RESET;
    gain += rollover;
    // From further down its range, a fall is more likely a new meter than a lap.
    if (gain < 0n || gain > rollover / (maxPerHour === undefined ? 4n : 2n)) return RESET;
  }
  if (maxPerHour !== undefined) {
    const allowed = (maxPerHour * BigInt(to.time - from.time + lostMs)) / BigInt(HOUR_MS);
    if (gain > allowed) return gain > allowed + maxPerHour ? RESET : { kind: 'tooFast' };
  }
  // Zero is also what a meter gives while it starts.
  return { kind: 'gain', gain, doubtful: wentBack && to.value === '0' };
}
