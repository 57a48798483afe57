// The wall clock, which the soak sets at will, and a clock by which load on the machine can't break a promise.
const TICK_MS = 5;
const LONGEST_TICK_MS = 20;

let [runningMs, tickedAt] = [0, performance.now()];
setInterval(() => {
  runningMs = runningNow();
  tickedAt = performance.now();
}, TICK_MS).unref();

/** Leaves out the time in which the process stood still, so it never runs faster than real time. */
export function runningNow(): number {
  return runningMs + Math.min(performance.now() - tickedAt, LONGEST_TICK_MS);
}

const realNow = Date.now;
let [leadMs, greatestLeadMs] = [0, 0];

export function moveWallClock(byMs: number): void {
  leadMs += Math.round(byMs);
  greatestLeadMs = Math.max(greatestLeadMs, leadMs);
  Date.now = () => realNow() + leadMs;
}

/** Afterwards no time that it has shown is in the future. */
export function catchUpWallClock(): void {
  moveWallClock(greatestLeadMs - leadMs);
}
