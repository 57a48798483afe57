import { MAX_DURATION_MS } from './input';

/** A timer that fires later than this shows that the event loop was stalled. */
export const STALL_MS = 25;
/** Enough for what was begun just before a stall, such as a connection and its first answer. */
const AFTER_STALL_MS = 500;

/**
 * A timeout that does not blame the far end for a stalled event loop. Timers run before input is read, so what was
 * awaited may be lying unread; a timer that fires late therefore waits a little more, once.
 */
export class PatientTimer {
  private timer: NodeJS.Timeout;

  constructor(expire: () => void, delayMs: number) {
    const waitMs = Math.min(Math.max(delayMs, 0), MAX_DURATION_MS);
    const dueAt = performance.now() + waitMs;
    this.timer = setTimeout(() => {
      if (performance.now() - dueAt < STALL_MS) expire();
      else this.timer = setTimeout(expire, Math.min(waitMs, AFTER_STALL_MS));
    }, waitMs);
  }

  clear(): void {
    clearTimeout(this.timer);
  }
}
