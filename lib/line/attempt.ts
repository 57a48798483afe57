import { FieldError } from '../base/errors';
import { isHarmless } from './exchange';
import type { Job } from './job-queue';
import { CUT_SHORT, type Heard, type Listening } from './answers/untagged-reader';
import { DRAIN_MS, type Timing } from './timing';
import type { WireHabits } from './answers/duplicate-detector';

/** A timer later than this means that the process was stalled, and the answer may be waiting unread. */
const STALL_MS = 25;
/** Added to waits that must outlast a device, for the jitter of adapters and timers. */
const MARGIN_MS = 20;

/** Bytes came in place of an answer, which suggests wrong line settings. */
export class GarbageHeard extends FieldError {}

/** One sending of a job's request, and the wait for its answer. Times are from `performance.now()`. */
export class Attempt {
  /** When the request has left the wire. */
  readonly leftAt: number;
  deadline: number;
  /** When to look again although nothing more has come. */
  private lookAt = Infinity;
  private drained = false;
  /** The time is up and the sender knows it; the line now only waits out a late answer. */
  expired = false;
  /** Its doubtful frame is too likely a copy to be taken, even if nothing follows. */
  private distrusts = false;
  private excused = false;
  private doubtfulAt: number | undefined;

  constructor(
    readonly job: Job,
    /** Absent for a tagged exchange, whose answer is picked from the shared stream. */
    readonly listening: Listening | undefined,
    private readonly timing: Timing,
    readonly sentAt: number,
  ) {
    const { request, answerBytes, timeoutMs } = job.exchange;
    this.leftAt = sentAt + request.length * timing.charMs;
    this.deadline = this.leftAt + timeoutMs + answerBytes * timing.charMs;
  }

  get wakeAt(): number {
    return Math.min(this.deadline, this.lookAt);
  }

  get mustAskAgain(): boolean {
    return this.distrusts && !this.expired && isHarmless(this.job.exchange) && !this.job.suspect;
  }

  isOverdue(now: number): boolean {
    if (now < this.deadline) return false;
    if (this.excused || now - this.deadline < STALL_MS) return true;
    this.excused = true;
    this.deadline = now + STALL_MS;
    return false;
  }

  /** True once when the pause after the last bytes is over. */
  takeLook(now: number): boolean {
    if (now < this.lookAt) return false;
    const mustDrain = !this.drained && this.listening?.doubtful !== undefined;
    this.drained ||= mustDrain;
    this.lookAt = mustDrain ? now + DRAIN_MS : Infinity;
    return !mustDrain;
  }

  /** Decides when to look again after bytes that gave no answer yet. */
  heardPart(now: number, habits: WireHabits): void {
    const { quietMs } = this.job.exchange;
    if (this.listening?.doubtful) {
      const { exchange } = this.job;
      this.doubtfulAt ??= now;
      this.distrusts = habits.isLikelyCopy(exchange, this.listening.doubtful.frame, this.doubtfulAt - this.sentAt, now);
      if (this.distrusts) return;
      this.lookAt = now + habits.followerMs + exchange.answerBytes * this.timing.charMs;
    } else if (quietMs !== undefined) {
      this.lookAt = now + quietMs;
    }
  }

  latencyOf(heard: Heard, now: number): number {
    return (heard === this.listening?.doubtful ? (this.doubtfulAt ?? now) : now) - this.sentAt;
  }

  /** Keeps the line for a late answer. */
  expire(now: number): void {
    this.expired = true;
    this.lookAt = Infinity;
    this.excused = false;
    this.deadline = this.lateUntil(now);
  }

  /** The end of the time in which a late answer may still come. */
  lateUntil(now: number): number {
    return now + this.job.exchange.timeoutMs + MARGIN_MS;
  }

  /** `stream` is what a line of tagged answers has received and not yet placed. */
  failure(lineName: string, stream: Buffer): FieldError {
    const { exchange, session } = this.job;
    const who = `${session.station.label} on ${lineName}`;
    const doubt = isHarmless(exchange) ? '' : ' The request may have been carried out all the same.';
    const isCut = !this.listening && exchange.recognise?.(stream, 'final')?.kind === 'partial';
    const fault = isCut ? CUT_SHORT : this.listening?.fault;
    if (fault) {
      const cure = 'Check the wiring, the termination and that no other device has this address.';
      return new FieldError('BAD_FRAME', `${who} sent an unusable answer: ${fault}. ${cure}${doubt}`);
    }
    const heard =
      this.listening?.explainSilence() ??
      `Heard ${stream.length > 0 ? `${stream.length} bytes that are not its answer` : 'nothing'}. Check the unit id, the port and the framing.`;
    const asked = exchange.describe && !exchange.secret ? ` "${exchange.describe(exchange.request, 'tx')}"` : '';
    const Failure = this.listening?.received.length ? GarbageHeard : FieldError;
    return new Failure('TIMEOUT', `${who} did not answer${asked} within ${exchange.timeoutMs} ms. ${heard}${doubt}`);
  }
}
