import { NO_BYTES } from '../bytes';
import { type FieldError, withNote } from '../errors';
import { Alarm } from './alarm';
import { Attempt } from './attempt';
import { isHarmless } from './exchange';
import { type Job, JobQueue } from './job-queue';
import type { Link } from './link';
import { type Heard, Listening } from './listening';
import type { Monitor } from './observers';
import type { Session } from './session';
import { Silence } from './silence';
import { TaggedStream } from './tagged-stream';
import { INSTANT, type Timing } from './timing';
import type { Transport } from './transport';
import { WireHabits } from './wire-habits';

export interface LineOptions {
  timing: Timing;
  echo: boolean;
  maxInFlight: number;
  queueLimit: number;
}

/** A socket that has carried nothing back for this long since a request is reopened. */
const DEAD_SOCKET_MS = 2000;

/** Puts queued jobs on the wire, each in its turn, and pairs them with their answers. */
export class Scheduler {
  readonly queue = new JobQueue();
  /** Unset while nobody watches, so that monitoring then costs nothing. */
  monitor: Monitor | undefined;
  /** Called whenever something may have ended; only a closing line listens. */
  onProgress: (() => void) | undefined;
  /** Polls that are due. They begin only when the line is free, so a crowd of them holds no memory while it waits. */
  private duePolls: (() => void)[] = [];
  private beginning = false;
  private inFlight: Attempt[] = [];
  private readonly stream = new TaggedStream();
  private readonly habits = new WireHabits();
  private readonly alarm = new Alarm(() => this.advance());
  private readonly silence: Silence;
  private answeredAt = 0;
  private unansweredSince = Infinity;

  constructor(
    private readonly link: Link,
    private readonly transport: Transport,
    private readonly options: LineOptions,
  ) {
    this.silence = new Silence(options.timing.silenceMs);
  }

  /** An answer without a transaction number may be on its way, which the port's next user would take for its own. */
  get awaitsAnswer(): boolean {
    return this.inFlight.some(({ listening, expired, job }) => listening && (expired || !job.session.station.error));
  }

  /** Does all that is due, and sets the alarm for what is not. */
  advance(): void {
    if (this.beginning) return;
    const now = performance.now();
    for (const attempt of this.inFlight) if (attempt.wakeAt <= now) this.review(attempt, now);
    if (this.link.state === 'open') this.dispatch(now);
    else if (this.link.state !== 'connecting') this.beginPolls(() => true);
    else if (!this.queue.isEmpty || this.duePolls.length > 0) this.link.demand();
    for (const attempt of this.inFlight) this.alarm.set(attempt.wakeAt, now);
    this.onProgress?.();
  }

  /** Calls `begin` when the line can take a poll, or is known to be down. */
  whenFree(begin: () => void): void {
    this.duePolls.push(begin);
    this.advance();
  }

  receive(chunk: Buffer): void {
    const now = performance.now();
    this.silence.busy(now);
    this.unansweredSince = Infinity;
    this.link.hasUnansweredWrite = false;
    const attempt = this.inFlight[0];
    if (!attempt?.job.exchange.recognise) {
      this.stray(chunk, now);
    } else if (attempt.listening) {
      attempt.listening.add(chunk);
      const heard = attempt.listening.find('arriving', now);
      if (heard) this.succeed(attempt, heard, now);
      else attempt.heardPart(now, this.habits);
    } else {
      this.stream.add(chunk);
      for (let heard = this.stream.take(this.inFlight); heard; heard = this.stream.take(this.inFlight)) {
        this.succeed(heard.attempt, heard, now);
      }
      if (this.inFlight.length === 0) this.stray(this.stream.clear(), now);
    }
    this.advance();
  }

  /** Ends the jobs of these sessions now. An answer that is on its way is still waited for, and thrown away. */
  cancel(matches: (session: Session) => boolean, error: FieldError): void {
    this.queue.reject(matches, error);
    for (const { job, expired } of this.inFlight) {
      if (expired || job.abandoned || !matches(job.session)) continue;
      job.abandoned = true;
      if (job.exchange.tellsOnce) job.session.station.epoch++;
      job.reject(afterSending(job, error));
    }
  }

  linkLost(error: FieldError): void {
    const now = performance.now();
    for (const attempt of this.inFlight.toReversed()) {
      const { job } = attempt;
      // A serial server hands the answer to whichever socket is open when it comes.
      if (attempt.listening) job.session.station.mayAnswerUntil(attempt.deadline);
      if (attempt.expired || job.abandoned) continue;
      // A device may close an idle socket just as a request sets out.
      if (job.exchange.retries !== undefined && !job.resent) this.queue.add({ ...job, resent: true }, true);
      else job.reject(afterSending(job, error));
    }
    this.inFlight = [];
    this.unansweredSince = Infinity;
    this.stray(this.stream.clear(), now);
    this.advance();
  }

  stop(): void {
    this.inFlight = [];
    this.alarm.clear();
  }

  private dispatch(now: number): void {
    const deadAt = this.unansweredSince + DEAD_SOCKET_MS;
    if (now >= deadAt) return this.inFlight.length === 0 ? this.link.drop('it carried no answers') : undefined;
    if (this.inFlight.length === 0) this.alarm.set(deadAt, now);
    while (this.link.state === 'open' && this.inFlight.length < this.options.maxInFlight) {
      if (this.duePolls.length > 0) this.beginPolls(() => !this.queue.peek(now));
      const job = this.queue.peek(now);
      if (!job) {
        this.silence.endWait();
        return this.alarm.set(this.queue.nextReadyAt, now);
      }
      if (this.inFlight.length > 0 && !this.mayOverlap(job)) return;
      if (!this.isTagged(job) && !this.awaitSilence(job, now)) return;
      this.send(job, now);
    }
  }

  /** Begins one due poll, and more for as long as `needsMore` says. */
  private beginPolls(needsMore: () => boolean): void {
    this.beginning = true;
    do this.duePolls.shift()?.();
    while (this.duePolls.length > 0 && needsMore());
    this.beginning = false;
  }

  private isTagged({ exchange }: Job): boolean {
    return exchange.tag !== undefined && exchange.recognise !== undefined && !this.options.echo;
  }

  private mayOverlap(job: Job): boolean {
    if (!this.isTagged(job) || this.inFlight[0]?.listening) return false;
    const { station, exclusive } = job.session;
    const alone = exclusive || station.restMs > 0 || station.error !== undefined;
    return this.inFlight.every(
      (other) => other.job.exchange.tag !== job.exchange.tag && !(alone && other.job.session.station === station),
    );
  }

  /** True when the line has been silent for long enough; otherwise the alarm is set for then. */
  private awaitSilence(job: Job, now: number): boolean {
    const silentAt = this.silence.readyAt(job, now);
    if (now >= silentAt) return true;
    if (this.transport.kind === 'serial') this.alarm.setFinely(silentAt, now);
    else this.alarm.set(silentAt, now);
    return false;
  }

  private send(job: Job, now: number): void {
    const { session, exchange } = job;
    const { station } = session;
    exchange.beforeSending?.();
    this.queue.take(job);
    this.silence.endWait();
    session.sent = true;
    if (session.exclusive) station.holder = session;
    if (exchange.restMs) station.restMs = Math.max(station.restMs, exchange.restMs);
    const listening = this.isTagged(job) ? undefined : new Listening(exchange, this.habits, this.options.echo, now);
    const timing = listening || this.transport.kind === 'serial' ? this.options.timing : INSTANT;
    const attempt = new Attempt(job, listening, timing, now);
    this.inFlight.push(attempt);
    if (exchange.secret) this.habits.sentSecret(attempt.deadline);
    if (exchange.recognise && !exchange.tentative && this.transport.kind === 'tcp') {
      this.unansweredSince = Math.min(this.unansweredSince, now);
      this.link.hasUnansweredWrite ||= !isHarmless(exchange);
    }
    this.monitor?.({ kind: 'request', bytes: exchange.request, secret: exchange.secret === true, station, exchange });
    this.link.write(exchange.request, station.key);
  }

  /** Looks at an attempt whose pause or time has run out. */
  private review(attempt: Attempt, now: number): void {
    const { listening, job } = attempt;
    const overdue = attempt.isOverdue(now);
    if (!overdue && now < attempt.lookAt) return;
    attempt.lookAt = Infinity;
    if (!job.exchange.recognise) {
      this.silence.busy(attempt.leftAt);
      this.finish(attempt, now);
      return job.resolve(undefined);
    }
    let heard = listening?.find(overdue ? 'final' : 'quiet', now);
    if (
      !heard &&
      overdue &&
      listening?.doubtful &&
      attempt.distrusts &&
      !attempt.expired &&
      isHarmless(job.exchange) &&
      !job.suspect
    ) {
      return this.askAgain(attempt, listening, now);
    }
    // Bytes after a doubtful frame may be the true answer, damaged.
    if (!heard && listening?.doubtful && listening.received.length <= 1) {
      heard = listening.doubtful;
      listening.confirm(heard);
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
    });
    if (listening) {
      if (job.suspect?.equals(heard.frame)) this.habits.confirm(exchange.request, heard.frame);
      this.habits.answered(exchange, heard.frame, latencyMs);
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
      else if (this.inFlight.length === 0) this.stray(this.stream.clear(), now);
    }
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
    // A new array, as `advance` may be walking the old one.
    this.inFlight = this.inFlight.filter((other) => other !== attempt);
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
