import { NO_BYTES } from '../base/bytes';
import { type FieldError, withNote } from '../base/errors';
import { removeFrom } from '../base/fifo';
import type { Heard } from './answers/answer-reader';
import { noAnswerError } from './answers/no-answer';
import { TaggedReader } from './answers/tagged-reader';
import { UntaggedReader } from './answers/untagged-reader';
import { Attempt, type AttemptEvent } from './attempt';
import type { Exchange } from './exchange';
import type { Job } from './job';
import type { Monitor } from './monitoring/traffic';
import type { LineOptions } from './options';
import { OVERLAP_NOTE, Pipelining } from './pipelining';
import type { Transport } from './streams/transport';

/** How long after its timeout a frame with a password may still come back, late or doubled. */
const SECRET_MEMORY_MS = 5000;

/** What the scheduler is told of attempts. */
export interface AttemptEvents {
  /** The attempt takes the line no longer. */
  ended(attempt: Attempt, now: number): void;
  answered(attempt: Attempt, heard: Heard, now: number): void;
  failed(attempt: Attempt, error: FieldError, now: number): void;
  /** The job goes again, without using a retry. */
  sendAgain(job: Job): void;
}

/** The requests that have been sent. It turns bytes and time into their attempts' events, and carries out the outcomes. */
export class InFlight {
  readonly attempts: Attempt[] = [];
  /** Unset while nobody watches, so that monitoring then costs nothing. */
  monitor: Monitor | undefined;
  /** Each finds a password in bytes that no exchange has marked as secret. */
  readonly secretFinders = new Set<(bytes: Buffer) => boolean>();
  readonly pipelining = new Pipelining();
  readonly untagged: UntaggedReader<Attempt>;
  private readonly tagged: TaggedReader<Attempt>;
  private secretUntil = -Infinity;

  constructor(
    private readonly transport: Transport,
    private readonly options: LineOptions,
    private readonly events: AttemptEvents,
  ) {
    this.tagged = new TaggedReader(transport.capabilities.datagrams === true);
    this.untagged = new UntaggedReader(options, transport.capabilities);
  }

  /** An answer without a transaction number may be on its way, which the port's next user would take for its own. */
  get awaitsAnswer(): boolean {
    return this.attempts.some(
      ({ reader, state, job }) => !reader.tagged && (state === 'guarding' || !job.session.device.error),
    );
  }

  isTagged({ tag, recognise }: Exchange): boolean {
    return tag !== undefined && recognise !== undefined && !this.options.echo;
  }

  /** The job's request is about to leave. */
  add(job: Job, now: number): void {
    const { exchange, session } = job;
    const reader = this.isTagged(exchange) ? this.tagged : this.untagged;
    const takesWireTime = !reader.tagged || this.transport.capabilities.drivesWire;
    const attempt = new Attempt(job, reader, takesWireTime ? this.options.timing.charMs : 0, now);
    const { request, secret = false } = exchange;
    if (this.attempts.length > 0) this.pipelining.sentBehind(attempt, this.attempts.at(-1) as Attempt);
    this.attempts.push(attempt);
    reader.expect(attempt);
    if (secret) this.secretUntil = attempt.deadline + SECRET_MEMORY_MS;
    this.monitor?.({ kind: 'request', bytes: request, secret, device: session.device, exchange });
  }

  receive(chunk: Buffer, now: number): void {
    const first = this.attempts[0];
    if (first?.state === 'turnaround') this.untagged.watchForEcho(chunk);
    if (!first || first.state === 'turnaround') return this.stray(chunk, now);
    const { reader } = first;
    reader.add(chunk);
    let finding = reader.find('arriving', now);
    for (; finding?.kind === 'answer'; finding = reader.find('arriving', now)) {
      this.answer(finding.request, finding.heard, now);
    }
    if (!reader.tagged) first.keepWaiting(finding, now);
  }

  /** Looks at the attempts whose pause or time has run out. */
  review(now: number): void {
    for (const attempt of [...this.attempts]) if (attempt.wakeAt <= now) this.reviewOne(attempt, now);
  }

  /** Ends the matching jobs now. An answer that is on its way is still waited for, and thrown away. */
  abandon(matches: (job: Job) => boolean, error: FieldError): void {
    for (const { job, state } of this.attempts) {
      if (state === 'guarding' || job.ended || !matches(job)) continue;
      job.exchange.onAnswerLost?.();
      job.interrupt(error);
    }
  }

  connectionLost(error: FieldError, now: number): void {
    for (const attempt of this.attempts.toReversed()) {
      const { job, reader, exchange } = attempt;
      // A serial server hands the answer to whichever socket is open when it comes.
      if (!reader.tagged && exchange.recognise) {
        job.session.device.lateAnswer = { until: attempt.deadline, mayComeLater: true };
      }
      if (this.apply(attempt, 'connectionLost', now) !== 'interrupt' || job.ended) continue;
      // A device may close an idle socket just as a request sets out.
      if (exchange.repeatable && !job.hasLostConnection) this.events.sendAgain(job);
      else job.interrupt(this.pipelining.hasOverlapped(attempt) ? withNote(error, OVERLAP_NOTE) : error);
      job.hasLostConnection = true;
    }
  }

  /** No more can come, so a frame that was waiting for another is judged now. */
  takeLastFrame(now: number): void {
    const [attempt] = this.attempts;
    if (!attempt || attempt.reader.tagged) return;
    const finding = attempt.reader.find('final', now);
    const heard =
      finding?.kind === 'doubtful' ? finding.accept() : finding?.kind === 'answer' ? finding.heard : undefined;
    if (heard) this.answer(attempt, heard, now);
    else if (attempt.state === 'suspecting') this.timeOut(attempt, 'waitOver', now);
  }

  /** Fails the jobs, and waits for no answer. */
  abortAll(error: FieldError, now: number): void {
    this.abandon(() => true, error);
    for (const attempt of [...this.attempts]) this.apply(attempt, 'aborted', now);
  }

  private reviewOne(attempt: Attempt, now: number): void {
    const { reader, job } = attempt;
    const isTimeUp = attempt.isTimeUp(now);
    const isPauseOver = attempt.isPauseOver(now);
    if (!isTimeUp && !isPauseOver) return;
    const finding = reader.find(isTimeUp ? 'final' : 'quiet', now);
    if (finding?.kind === 'answer') return this.answer(finding.request, finding.heard, now);
    // An answer that ends only by silence has only now been seen, and the wait behind it begins.
    if (finding && attempt.state === 'awaiting') {
      attempt.keepWaiting(finding, now);
      if (!isTimeUp) return;
    }
    const heard = attempt.unsure?.kind === 'doubtful' ? attempt.unsure.accept() : undefined;
    if (heard) return this.answer(attempt, heard, now);
    if (isPauseOver && attempt.state === 'suspecting') return this.timeOut(attempt, 'waitOver', now);
    const mayBeLate = !reader.tagged && attempt.state !== 'turnaround' && job.session.device.online;
    if (isTimeUp) this.timeOut(attempt, mayBeLate ? 'overdue' : 'timeUp', now);
  }

  holdsSecret(bytes: Buffer): boolean {
    return [...this.secretFinders].some((finds) => finds(bytes));
  }

  private answer(attempt: Attempt, heard: Heard, now: number): void {
    const { exchange, job } = attempt;
    const { device } = job.session;
    this.monitor?.({
      kind: 'answer',
      bytes: heard.frame,
      secret: exchange.secret === true || this.holdsSecret(heard.frame),
      device,
      exchange,
      latencyMs: heard.at - attempt.sentAt,
      exception: heard.answer.exception === true,
      absent: exchange.tentative ? undefined : heard.answer.absent,
    });
    device.lateAnswer = undefined;
    if (this.apply(attempt, 'answer', now, heard) === 'deliver') this.events.answered(attempt, heard, now);
  }

  private timeOut(attempt: Attempt, event: AttemptEvent, now: number): void {
    const { job, reader, exchange, unsure } = attempt;
    const { device } = job.session;
    const leftovers = reader.leftovers(attempt);
    const outcome = this.apply(attempt, event, now);
    if (outcome === 'sent') job.resolve(undefined);
    if (outcome === 'askAgain' && unsure?.kind === 'suspect') {
      job.suspect = unsure.frame;
      if (attempt.state === 'guarding') device.lateAnswer = { until: now, mayComeLater: true };
      if (!job.ended) this.events.sendAgain(job);
    }
    if (outcome !== 'fail') return;
    const secret = now < this.secretUntil || this.holdsSecret(leftovers.bytes);
    const who = `${device.label} on ${this.transport.name}`;
    const overlapped = this.pipelining.hasOverlapped(attempt);
    const error = noAnswerError(exchange, leftovers, { who, tagged: reader.tagged, overlapped, secret });
    const bytes = reader.tagged ? NO_BYTES : leftovers.bytes;
    this.monitor?.({ kind: 'failure', bytes, secret, device, exchange, error, latencyMs: now - attempt.sentAt });
    // A guarding attempt keeps the whole line clear, so its device need not wait as well.
    const until = attempt.state === 'guarding' ? now : attempt.lateUntil(now);
    if (!reader.tagged) device.lateAnswer = { until, mayComeLater: leftovers.fault === undefined };
    exchange.onAnswerLost?.();
    this.events.failed(attempt, error, now);
  }

  private apply(attempt: Attempt, event: AttemptEvent, now: number, heard?: Heard): ReturnType<Attempt['on']> {
    const outcome = attempt.on(event, now);
    if (attempt.state !== 'ended') return outcome;
    removeFrom(this.attempts, attempt);
    this.pipelining.ended(attempt, heard !== undefined);
    this.events.ended(attempt, now);
    this.stray(attempt.reader.finish(attempt, heard, now), now);
    return outcome;
  }

  private stray(bytes: Buffer, now: number): void {
    if (bytes.length === 0) return;
    this.untagged.noteStray(bytes, now);
    this.monitor?.({ kind: 'stray', bytes, secret: now < this.secretUntil || this.holdsSecret(bytes) });
  }
}
