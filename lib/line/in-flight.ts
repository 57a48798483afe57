import { NO_BYTES } from '../base/bytes';
import { type FieldError, withNote } from '../base/errors';
import { Attempt } from './attempt';
import { type Exchange, isHarmless } from './exchange';
import type { Job, JobQueue } from './job-queue';
import { type Heard, Listening } from './answers/untagged-reader';
import type { Monitor } from './observers';
import type { Session } from './session';
import type { Silence } from './pacing';
import { TaggedStream } from './answers/tagged-reader';
import { INSTANT, type LineOptions } from './timing';
import type { Transport } from './streams/transport';
import { WireHabits } from './answers/duplicate-detector';

/** The requests that have been sent. Each ends with its answer, another try or an error. */
export class InFlight {
  /** Replaced whenever one ends, so it can be walked meanwhile. */
  attempts: Attempt[] = [];
  /** Unset while nobody watches, so that monitoring then costs nothing. */
  monitor: Monitor | undefined;
  readonly habits = new WireHabits();
  private readonly stream = new TaggedStream();
  private answeredAt = 0;

  constructor(
    private readonly queue: JobQueue,
    private readonly silence: Silence,
    private readonly transport: Transport,
    private readonly options: LineOptions,
  ) {}

  /** An answer without a transaction number may be on its way, which the port's next user would take for its own. */
  get awaitsAnswer(): boolean {
    return this.attempts.some(({ listening, expired, job }) => listening && (expired || !job.session.station.error));
  }

  isTagged({ tag, recognise }: Exchange<unknown>): boolean {
    return tag !== undefined && recognise !== undefined && !this.options.echo;
  }

  /** The job's request is about to leave. */
  add(job: Job, now: number): void {
    const { exchange, session } = job;
    const { echo, timing } = this.options;
    const listening = this.isTagged(exchange)
      ? undefined
      : new Listening(exchange, this.habits, echo, now, session.station.owesAnswer);
    const attempt = new Attempt(job, listening, listening || this.transport.kind === 'serial' ? timing : INSTANT, now);
    const { request, secret = false } = exchange;
    this.attempts.push(attempt);
    if (secret) this.habits.sentSecret(attempt.deadline);
    this.monitor?.({ kind: 'request', bytes: request, secret, station: session.station, exchange });
  }

  receive(chunk: Buffer, now: number): void {
    const attempt = this.attempts[0];
    if (!attempt?.job.exchange.recognise) {
      this.stray(chunk, now);
    } else if (attempt.listening) {
      attempt.listening.add(chunk);
      const heard = attempt.listening.find('arriving', now);
      if (heard) this.succeed(attempt, heard, now);
      else attempt.heardPart(now, this.habits);
    } else {
      this.stream.add(chunk);
      for (let heard = this.stream.take(this.attempts); heard; heard = this.stream.take(this.attempts)) {
        this.succeed(heard.attempt, heard, now);
      }
      if (this.attempts.length === 0) this.stray(this.stream.clear(), now);
    }
  }

  /** Looks at the attempts whose pause or time has run out. */
  review(now: number): void {
    for (const attempt of this.attempts) if (attempt.wakeAt <= now) this.reviewOne(attempt, now);
  }

  /** Ends the jobs of these sessions now. An answer that is on its way is still waited for, and thrown away. */
  abandon(matches: (session: Session) => boolean, error: FieldError): void {
    for (const { job, expired } of this.attempts) {
      if (expired || job.abandoned || !matches(job.session)) continue;
      job.abandoned = true;
      if (job.exchange.tellsOnce) job.session.station.epoch++;
      job.reject(afterSending(job, error));
    }
  }

  linkLost(error: FieldError, now: number): void {
    for (const attempt of this.attempts.toReversed()) {
      const { job } = attempt;
      // A serial server hands the answer to whichever socket is open when it comes.
      if (attempt.listening) {
        job.session.station.mayAnswerUntil(attempt.deadline);
        job.session.station.owesAnswer = true;
      }
      if (attempt.expired || job.abandoned) continue;
      // A device may close an idle socket just as a request sets out.
      if (job.exchange.retries !== undefined && !job.resent) this.queue.add({ ...job, resent: true }, true);
      else job.reject(afterSending(job, error));
    }
    this.attempts = [];
    this.stray(this.stream.clear(), now);
  }

  private reviewOne(attempt: Attempt, now: number): void {
    const { listening, job } = attempt;
    const overdue = attempt.isOverdue(now);
    if (!attempt.takeLook(now) && !overdue) return;
    if (!job.exchange.recognise) {
      this.silence.busy(attempt.leftAt);
      this.finish(attempt, now);
      return job.resolve(undefined);
    }
    let heard = listening?.find(overdue ? 'final' : 'quiet', now);
    if (!heard && listening?.doubtful) {
      if (overdue && attempt.mustAskAgain) return this.askAgain(attempt, listening, now);
      heard = listening.acceptDoubtful();
    }
    if (heard) this.succeed(attempt, heard, now);
    else if (overdue && attempt.expired) this.finish(attempt, now);
    else if (overdue) this.fail(attempt, now);
  }

  /** The true answer may be lost or late behind a copy. Asking again tells, and is not one of the retries. */
  private askAgain(attempt: Attempt, listening: Listening, now: number): void {
    const { job } = attempt;
    if (!job.abandoned) this.queue.add({ ...job, suspect: listening.doubtful?.frame }, true);
    listening.doubtful = undefined;
    job.session.station.owesAnswer = true;
    this.habits.forgetLastAnswer();
    attempt.expire(now);
  }

  private succeed(attempt: Attempt, heard: Heard, now: number): void {
    const { job, listening } = attempt;
    const { exchange, session } = job;
    const latencyMs = attempt.latencyOf(heard, now);
    this.finish(attempt, now);
    if (listening) this.stray(listening.skipped, now);
    const { station } = session;
    this.monitor?.({
      kind: 'answer',
      bytes: heard.frame,
      secret: exchange.secret === true,
      station,
      exchange,
      latencyMs,
      exception: heard.answer.exception === true,
    });
    if (listening) {
      station.owesAnswer = false;
      if (job.suspect?.equals(heard.frame)) this.habits.confirm(exchange.request, heard.frame);
      this.habits.answered(exchange, heard.frame, latencyMs, now);
      this.stray(listening.received, now);
    }
    if (attempt.expired) return;
    if (heard.answer.absent) return this.giveUp(job, heard.answer.absent, now);
    this.answeredAt = now;
    if (!heard.answer.foreign) station.answered();
    job.resolve(heard.answer.value);
  }

  private fail(attempt: Attempt, now: number): void {
    const { job, listening } = attempt;
    const { exchange, session } = job;
    const { station } = session;
    const error = attempt.failure(this.transport.name, this.stream.received);
    if (exchange.tellsOnce) station.epoch++;
    this.monitor?.({
      kind: 'failure',
      bytes: listening?.received ?? NO_BYTES,
      secret: this.habits.mayHearSecret(),
      station,
      exchange,
      error,
      latencyMs: now - attempt.sentAt,
    });
    if (listening && station.online) {
      // A device that was answering may only be late, and then its frame would collide with the next exchange.
      attempt.expire(now);
    } else {
      this.finish(attempt, now);
      if (listening) station.mayAnswerUntil(attempt.lateUntil(now));
      else if (this.attempts.length === 0) this.stray(this.stream.clear(), now);
    }
    if (listening) station.owesAnswer = !listening.fault;
    if (job.retriesLeft > 0 && !job.abandoned && (!station.error || session.recovering)) {
      // The other devices' polls have waited long enough.
      this.queue.add({ ...job, retriesLeft: job.retriesLeft - 1 }, session.priority !== 'poll');
    } else {
      this.giveUp(job, error, now);
    }
  }

  private giveUp(job: Job, error: FieldError, now: number): void {
    const { station } = job.session;
    job.reject(error);
    if (job.exchange.tentative) return;
    const dead = station.missed(error, now, this.answeredAt, job.exchange.timeoutMs);
    if (station.probeAt <= now) return;
    this.queue.reject(
      (session) => session.station === station && (session.priority === 'poll' || (dead && !session.sent)),
      withNote(error, 'Requests that were waiting for it were not sent.'),
    );
  }

  private finish(attempt: Attempt, now: number): void {
    this.attempts = this.attempts.filter((other) => other !== attempt);
    const { station } = attempt.job.session;
    if (station.restMs > 0) station.rest(now + station.restMs);
    if (attempt.job.exchange.restsLine) this.silence.rest(now + station.restMs);
  }

  private stray(bytes: Buffer, now: number): void {
    if (bytes.length === 0) return;
    this.habits.sawStray(bytes, now);
    this.monitor?.({ kind: 'stray', bytes, secret: this.habits.mayHearSecret() });
  }
}

function afterSending(job: Job, error: FieldError): FieldError {
  if (isHarmless(job.exchange)) return error;
  return withNote(error, 'The request had been sent, and may have been carried out.');
}
