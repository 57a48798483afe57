import type { FieldError } from '../base/errors';
import type { Session } from './session';

const FIRST_PROBE_MS = 1000;
export const LONGEST_PROBE_MS = 30_000;
/** With nobody else answering on the line, probes cost nothing. */
const UNCONTENDED_PROBE_MS = 2000;
/** Failed exchanges in a row after which requests, too, are held back for the neighbours' sake. */
const DEAD_AFTER_MISSES = 3;
/** A dead device's requests get at most a tenth of the line's time. */
const DEAD_REST_TIMEOUTS = 9;

/** What the line knows of one device, whichever nodes talk to it. Times are from `performance.now()`. */
export class Station {
  /** Nothing is sent to it before this time. */
  readyAt = 0;
  restMs = 0;
  /** The procedure that has the device to itself. */
  holder: Session | undefined;
  /** Why it counts as offline. */
  error: FieldError | undefined;
  /** While it is offline, polls are refused until this time. */
  probeAt = 0;
  /** Rises whenever values remembered from the device may have changed. */
  epoch = 0;
  /** Rises with each write that changes what other values mean, such as their unit. */
  revision = 0;
  /** An answer without a transaction number was given up on, and no frame of the device's has come since. */
  owesAnswer = false;
  private hasAnswered = false;
  private mayAnswerLate = false;
  private misses = 0;
  private missedAt = 0;
  private probeMs = FIRST_PROBE_MS;

  constructor(
    readonly key: string,
    /** How messages name it, such as "Modbus unit 3". */
    readonly label: string,
  ) {}

  get online(): boolean {
    return this.hasAnswered && !this.error;
  }

  answered(): void {
    this.hasAnswered = true;
    if (this.error) this.forgive();
  }

  /** A fresh start, as after the line itself was away. */
  forgive(): void {
    this.error = undefined;
    this.misses = 0;
    this.probeAt = 0;
    this.probeMs = FIRST_PROBE_MS;
  }

  /** Records a failed exchange. True when the device is dead and keeps others from the line. */
  missed(error: FieldError, now: number, lineAnsweredAt: number, timeoutMs: number): boolean {
    const contended = lineAnsweredAt > this.missedAt;
    this.error = error;
    this.missedAt = now;
    this.epoch++;
    // One miss may be a lost frame or a request that the device ignores, so the next poll goes as usual.
    if (++this.misses === 1) return false;
    const waitMs = contended ? this.probeMs : Math.min(this.probeMs, UNCONTENDED_PROBE_MS);
    this.probeAt = now + Math.min(waitMs, LONGEST_PROBE_MS - timeoutMs);
    this.probeMs = Math.min(waitMs * 2, LONGEST_PROBE_MS);
    if (!contended || this.misses < DEAD_AFTER_MISSES) return false;
    this.rest(Math.min(now + DEAD_REST_TIMEOUTS * timeoutMs, this.probeAt));
    return true;
  }

  /** It is left alone while an answer that was given up on may still come. */
  mayAnswerUntil(time: number): void {
    this.mayAnswerLate = true;
    this.rest(time);
  }

  /** True once after each `mayAnswerUntil`. */
  takeLateAnswerRisk(): boolean {
    const { mayAnswerLate } = this;
    this.mayAnswerLate = false;
    return mayAnswerLate;
  }

  rest(until: number): void {
    if (until > this.readyAt) this.readyAt = until;
  }
}
