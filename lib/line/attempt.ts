import { STALL_MS } from '../base/patient-timer';
import { DRAIN_MS } from './alarm';
import type { AnswerReader, Finding, SentRequest } from './answers/answer-reader';
import type { LateAnswer } from './device-state';
import type { Exchange } from './exchange';
import type { Job } from './job';

export type AttemptState =
  /** No answer is expected, and the line is left to the devices for a while. */
  | 'turnaround'
  | 'awaiting'
  /** A frame has come that is taken unless another follows. */
  | 'doubting'
  /** A frame has come that is not taken unless a second asking gives the same. */
  | 'suspecting'
  /** The job has moved on, but the line is kept clear for its late answer. */
  | 'guarding'
  | 'ended';

export type AttemptEvent =
  /** What the answer reader has found. A doubtful frame that nothing has followed counts as the answer. */
  | 'answer'
  | 'doubtful'
  | 'suspect'
  /** No other frame came behind the suspect one, in the time that answers usually take. */
  | 'waitOver'
  | 'timeUp'
  /** The same, for an untagged request to a device that was answering. Its late answer would hit the next exchange. */
  | 'overdue'
  | 'connectionLost'
  /** The line is closing, or the protocol's code has failed. The job has been told. */
  | 'aborted';

/** What becomes of the job. */
export type Outcome = 'deliver' | 'sent' | 'fail' | 'askAgain' | 'interrupt';

const WHILE_AWAITED = {
  answer: ['ended', 'deliver'],
  timeUp: ['ended', 'fail'],
  overdue: ['guarding', 'fail'],
  connectionLost: ['ended', 'interrupt'],
  aborted: ['ended'],
} as const;

const TRANSITIONS: Record<AttemptState, Partial<Record<AttemptEvent, readonly [AttemptState, Outcome?]>>> = {
  turnaround: { timeUp: ['ended', 'sent'], connectionLost: ['ended', 'interrupt'], aborted: ['ended'] },
  awaiting: { ...WHILE_AWAITED, doubtful: ['doubting'], suspect: ['suspecting'] },
  doubting: WHILE_AWAITED,
  suspecting: {
    ...WHILE_AWAITED,
    waitOver: ['ended', 'askAgain'],
    timeUp: ['guarding', 'askAgain'],
    overdue: ['guarding', 'askAgain'],
  },
  guarding: { answer: ['ended'], timeUp: ['ended'], overdue: ['ended'], connectionLost: ['ended'], aborted: ['ended'] },
  ended: {},
};

/** Added to waits that must outlast a device, for the jitter of adapters and timers. */
const MARGIN_MS = 20;

/** One sending of a job's request, and the wait for its answer. Times are from `performance.now()`. */
export class Attempt implements SentRequest {
  state: AttemptState;
  readonly exchange: Exchange;
  readonly lateAnswer: LateAnswer | undefined;
  readonly suspect: Buffer | undefined;
  /** When the request has left the wire. */
  readonly leftAt: number;
  deadline: number;
  /** The frame behind `doubting` and `suspecting`. */
  unsure: Exclude<Finding<Attempt>, { kind: 'answer' }> | undefined;
  /** When to look at the bytes again although no more have come. */
  private lookAt = Infinity;
  /** The input that a stall may have left unread has been given its time. */
  private drained = false;
  private extendedForStall = false;

  constructor(
    readonly job: Job,
    readonly reader: AnswerReader<Attempt>,
    charMs: number,
    readonly sentAt: number,
  ) {
    const exchange = (this.exchange = job.exchange);
    this.state = exchange.recognise ? 'awaiting' : 'turnaround';
    this.lateAnswer = job.session.device.lateAnswer;
    this.suspect = job.suspect;
    this.leftAt = sentAt + exchange.request.length * charMs;
    this.deadline = this.leftAt + exchange.timeoutMs + exchange.answerBytes * charMs;
  }

  get wakeAt(): number {
    return Math.min(this.deadline, this.lookAt);
  }

  on(event: AttemptEvent, now: number): Outcome | undefined {
    const transition = TRANSITIONS[this.state][event];
    if (!transition) return undefined;
    this.state = transition[0];
    if (this.state === 'guarding') {
      this.deadline = this.lateUntil(now);
      this.lookAt = Infinity;
      this.unsure = undefined;
      this.extendedForStall = false;
    }
    return transition[1];
  }

  /** Bytes have come that gave no sure answer. */
  keepWaiting(finding: Attempt['unsure'], now: number): void {
    if (finding && this.state !== 'guarding') {
      this.on(finding.kind, now);
      this.unsure = finding;
      this.lookAt = finding.until < Infinity ? Math.min(finding.until, this.deadline) : Infinity;
      this.drained = false;
    } else if (this.exchange.quietMs !== undefined) {
      this.lookAt = now + this.exchange.quietMs;
    }
  }

  /** True once, when the pause after the last bytes is over. */
  isPauseOver(now: number): boolean {
    if (now < this.lookAt) return false;
    const mustDrain = this.unsure !== undefined && !this.drained && now < this.deadline;
    this.drained = true;
    this.lookAt = mustDrain ? now + DRAIN_MS : Infinity;
    return !mustDrain;
  }

  /** After a stall of the event loop the answer may be lying unread, so the deadline is put off once. */
  isTimeUp(now: number): boolean {
    if (now < this.deadline) return false;
    if (this.extendedForStall || now - this.deadline < STALL_MS) return true;
    this.extendedForStall = true;
    this.deadline = now + STALL_MS;
    if (this.lookAt < Infinity) this.lookAt = this.deadline;
    return false;
  }

  /** The end of the time in which a late answer is still expected. */
  lateUntil(now: number): number {
    return now + this.exchange.timeoutMs + MARGIN_MS;
  }
}
