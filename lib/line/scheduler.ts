import type { FieldError } from '../base/errors';
import { Alarm } from './alarm';
import { isHarmless } from './exchange';
import { InFlight } from './in-flight';
import { type Job, JobQueue } from './job-queue';
import type { Link } from './connection';
import type { Session } from './session';
import { Silence } from './pacing';
import type { LineOptions } from './timing';
import type { Transport } from './streams/transport';

/** A socket that has carried nothing back for this long since a request is reopened. */
const DEAD_SOCKET_MS = 2000;

/** Puts queued jobs on the wire, each in its turn. */
export class Scheduler {
  readonly queue = new JobQueue();
  readonly inFlight: InFlight;
  /** Called whenever something may have ended; only a closing line listens. */
  onProgress: (() => void) | undefined;
  /** Polls that are due. They begin only when the line is free, so a crowd of them holds no memory while it waits. */
  private duePolls: (() => void)[] = [];
  private beginning = false;
  private readonly alarm = new Alarm(() => this.advance());
  private readonly silence: Silence;
  private unansweredSince = Infinity;

  constructor(
    private readonly link: Link,
    private readonly transport: Transport,
    private readonly options: LineOptions,
  ) {
    this.silence = new Silence(options.timing.silenceMs);
    this.inFlight = new InFlight(this.queue, this.silence, transport, options);
  }

  /** Does all that is due, and sets the alarm for what is not. */
  advance(): void {
    if (this.beginning) return;
    const now = performance.now();
    this.inFlight.review(now);
    if (this.link.state === 'open') this.dispatch(now);
    else if (this.link.state !== 'connecting') this.beginPolls(() => true);
    else if (!this.queue.isEmpty || this.duePolls.length > 0) this.link.demand();
    for (const attempt of this.inFlight.attempts) this.alarm.set(attempt.wakeAt, now);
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
    this.inFlight.receive(chunk, now);
    this.advance();
  }

  cancel(matches: (session: Session) => boolean, error: FieldError): void {
    this.queue.reject(matches, error);
    this.inFlight.abandon(matches, error);
  }

  linkLost(error: FieldError): void {
    this.unansweredSince = Infinity;
    this.inFlight.linkLost(error, performance.now());
    this.advance();
  }

  stop(): void {
    this.inFlight.attempts = [];
    this.alarm.clear();
  }

  private dispatch(now: number): void {
    const deadAt = this.unansweredSince + DEAD_SOCKET_MS;
    if (now >= deadAt) return this.inFlight.attempts.length === 0 ? this.link.drop('it carried no answers') : undefined;
    if (this.inFlight.attempts.length === 0) this.alarm.set(deadAt, now);
    while (this.link.state === 'open' && this.inFlight.attempts.length < this.options.maxInFlight) {
      if (this.duePolls.length > 0) this.beginPolls(() => !this.queue.peek(now));
      const job = this.queue.peek(now);
      if (!job) {
        this.silence.endWait();
        return this.alarm.set(this.queue.nextReadyAt, now);
      }
      if (this.inFlight.attempts.length > 0 && !this.mayOverlap(job)) return;
      if (!this.inFlight.isTagged(job.exchange) && !this.awaitSilence(job, now)) return;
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

  private mayOverlap(job: Job): boolean {
    if (!this.inFlight.isTagged(job.exchange) || this.inFlight.attempts[0]?.listening) return false;
    const { station, exclusive } = job.session;
    const alone = exclusive || station.restMs > 0 || station.error !== undefined;
    return this.inFlight.attempts.every(
      (other) => other.job.exchange.tag !== job.exchange.tag && !(alone && other.job.session.station === station),
    );
  }

  /** True when the line has been silent for long enough; otherwise the alarm is set for then. */
  private awaitSilence(job: Job, now: number): boolean {
    this.silence.rest(this.inFlight.habits.copyPassesAt(job.exchange, now));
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
    if (exchange.recognise && !exchange.tentative && this.transport.kind === 'tcp') {
      this.unansweredSince = Math.min(this.unansweredSince, now);
      this.link.hasUnansweredWrite ||= !isHarmless(exchange);
    }
    this.inFlight.add(job, now);
    this.link.write(exchange.request, station.key);
  }
}
