import { type FieldError, withNote } from '../base/errors';
import { Fifo } from '../base/fifo';
import { Alarm } from './alarm';
import type { Heard } from './answers/answer-reader';
import type { Attempt } from './attempt';
import type { Connection } from './connection';
import type { DeviceState } from './device-state';
import { isHarmless } from './exchange';
import { Expiry } from './expiry';
import { type AttemptEvents, InFlight } from './in-flight';
import type { Job } from './job';
import { JobQueue } from './job-queue';
import type { LineOptions } from './options';
import { Pacing } from './pacing';
import { SocketWatch } from './socket-watch';
import type { Transport } from './streams/transport';

/** A flow that asks again at each answer leaves the line idle for a moment, and still wants it. */
const NEXT_REQUEST_MS = 20;

/** A periodic poll, which wants the line when it is due. */
export interface PlannedPoll {
  readonly device: DeviceState;
  readonly dueAt: number | undefined;
}

export interface SchedulerHost {
  readonly transport: Transport;
  readonly options: LineOptions;
  readonly devices: ReadonlyMap<string, DeviceState>;
  /** Called whenever something may have begun or ended. */
  onProgress(): void;
}

/** Puts queued jobs on the wire, each in its turn, and decides what follows each attempt. */
export class Scheduler implements AttemptEvents {
  readonly queue = new JobQueue((job, now) => this.deviceReadyAt(job, now));
  readonly inFlight: InFlight;
  readonly plannedPolls = new Set<PlannedPoll>();
  /** Polls that are due. They begin only when the line is free, so a crowd of them holds no memory while it waits. */
  private readonly duePolls = new Fifo<() => void>();
  private readonly alarm = new Alarm(() => this.advance());
  private readonly pacing: Pacing;
  private readonly expiry: Expiry;
  private readonly socket: SocketWatch | undefined;
  /** Set while due polls add their jobs, which would otherwise call `advance` from within it. */
  private beginningPolls = false;
  private answeredAt = 0;

  constructor(
    private readonly connection: Connection,
    private readonly host: SchedulerHost,
  ) {
    const { transport, options } = host;
    this.pacing = new Pacing(options);
    this.inFlight = new InFlight(transport, options, this);
    this.expiry = new Expiry(this.queue, connection, transport.name, options.connectDelayMs);
    this.socket = transport.capabilities.holdsConnection ? new SocketWatch() : undefined;
  }

  get hasWork(): boolean {
    const { queue, duePolls, inFlight } = this;
    return queue.size > 0 || duePolls.size > 0 || inFlight.attempts.length > 0 || queue.hasHeldDevice;
  }

  add(job: Job): void {
    this.queue.add(job);
    if (this.connection.state === 'idle') this.connection.want();
    this.expiry.watch(job);
    this.advance();
  }

  /** Calls `begin` when the line can take a poll, or is known to be down. */
  whenFree(begin: () => void): void {
    this.duePolls.push(begin);
    this.advance();
  }

  cancel(matches: (job: Job) => boolean, error: FieldError): void {
    this.queue.reject(matches, error);
    this.inFlight.abandon(matches, error);
    this.advance();
  }

  /** Does all that is due, and sets the alarm for what is not. */
  advance(): void {
    if (this.beginningPolls) return;
    const now = performance.now();
    const { connection, inFlight, expiry } = this;
    try {
      inFlight.review(now);
    } catch (thrown) {
      inFlight.failAll(thrown, now);
    }
    if (now >= expiry.dueAt) expiry.sweep(now);
    if (connection.state === 'open') this.dispatch(now);
    else if (connection.error || connection.state === 'closed') this.beginPolls(() => true);
    else if (this.queue.size > 0 || this.duePolls.size > 0) connection.want();
    for (const attempt of inFlight.attempts) this.alarm.set(attempt.wakeAt, now);
    if (this.queue.size > 0) this.alarm.set(expiry.dueAt, now);
    this.host.onProgress();
  }

  connectionOpened(): void {
    this.socket?.opened();
    this.advance();
  }

  receive(chunk: Buffer): void {
    const now = performance.now();
    this.pacing.busy(now);
    this.socket?.heard();
    try {
      this.inFlight.receive(chunk, now);
    } catch (thrown) {
      this.inFlight.failAll(thrown, now);
    }
    this.advance();
  }

  connectionLost(error: FieldError): void {
    const now = performance.now();
    this.socket?.lost(now);
    this.inFlight.connectionLost(error, now);
    this.expiry.outage(now);
    this.advance();
  }

  /** Ends all work, as the connection is about to be closed on purpose. */
  stop(error: FieldError): void {
    this.queue.reject(() => true, error);
    this.inFlight.failAll(error, performance.now());
    this.beginPolls(() => true);
    this.alarm.clear();
  }

  ended({ exchange, job, leftAt }: Attempt, now: number): void {
    const { device } = job.session;
    if (!exchange.recognise) this.pacing.busy(leftAt);
    if (exchange.toAnyDevice) this.pacing.hold(now + device.restMs);
    device.usedAt = now;
    if (!device.isBroadcast || exchange.recognise) return;
    for (const each of this.host.devices.values()) {
      each.usedAt = now;
      each.onUnseenChange?.();
    }
  }

  answered(attempt: Attempt, { answer, frame }: Heard, now: number): void {
    const { job, suspect } = attempt;
    this.socket?.answered(now);
    // The suspect frame was not the answer after all, so one of the two askings has its answer still to come.
    if (suspect && !suspect.equals(frame) && !attempt.lateAnswer) this.pacing.hold(attempt.lateUntil(attempt.deadline));
    if (answer.absent) return this.giveUp(attempt, answer.absent, now);
    this.answeredAt = now;
    if (!answer.foreign) job.session.device.answered(now);
    job.exchange.timeLimit?.reached('answered');
    job.resolve(answer.value);
  }

  failed(attempt: Attempt, error: FieldError, now: number): void {
    const { job } = attempt;
    const { device, priority, recovering } = job.session;
    if (job.retriesLeft === 0 || job.ended || (device.error && !recovering)) return this.giveUp(attempt, error, now);
    this.noteAway(attempt);
    job.retriesLeft--;
    // A poll's retry goes to the back, so that one slow device can't delay the others.
    if (priority === 'poll') this.queue.add(job);
    else this.sendAgain(job);
  }

  sendAgain(job: Job): void {
    this.queue.putBack(job);
    this.expiry.watch(job);
  }

  private noteAway({ job, exchange, sentAt }: Attempt): void {
    if (exchange.tentative) return;
    const { device } = job.session;
    device.outage.begin(sentAt);
    this.expiry.outage(device.outage.since);
  }

  private giveUp(attempt: Attempt, error: FieldError, now: number): void {
    const { job, exchange } = attempt;
    const { device } = job.session;
    job.reject(error);
    if (exchange.tentative) return;
    this.noteAway(attempt);
    device.missed(error, now, exchange.timeoutMs, this.answeredAt);
    if (device.probeAt <= now) return;
    const unsent = withNote(error, 'Requests that were waiting for it were not sent.');
    if (device.givesWayUntil > now) this.queue.reject(({ session }) => !session.sent, unsent, device);
    this.queue.rejectPolls(device, unsent);
  }

  private dispatch(now: number): void {
    const { connection, inFlight, queue, socket } = this;
    if (socket && now >= socket.deadAt) {
      if (inFlight.attempts.length === 0) connection.drop('it carried no answers');
      return;
    }
    if (socket && inFlight.attempts.length === 0) this.alarm.set(socket.deadAt, now);
    while (connection.state === 'open' && inFlight.attempts.length < this.host.options.maxInFlight) {
      if (this.duePolls.size > 0) this.beginPolls(() => !queue.peek(now));
      const job = queue.peek(now);
      if (!job) {
        this.pacing.endWait();
        return this.alarm.set(queue.nextReadyAt, now);
      }
      if (this.expiry.hasExpired(job, now)) {
        queue.take(job);
        this.expiry.fail(job);
        continue;
      }
      if (inFlight.attempts.length > 0 && !this.mayOverlap(job)) return;
      if (socket?.needsNewSocket(job.exchange)) return connection.drop('the other side takes one request on each');
      const readyAt = this.lineReadyAt(job, now);
      if (now < readyAt) return this.wakeForSending(readyAt, now);
      this.send(job, now);
    }
  }

  /** Begins one due poll, and more for as long as `needsMore` says. */
  private beginPolls(needsMore: () => boolean): void {
    this.beginningPolls = true;
    do this.duePolls.shift()?.();
    while (this.duePolls.size > 0 && needsMore());
    this.beginningPolls = false;
  }

  /** From when the job's own device can take it. */
  private deviceReadyAt(job: Job, now: number): number {
    const { device } = job.session;
    let readyAt = device.restedAt(job.exchange.restMs);
    if (device.isBroadcast) for (const each of this.host.devices.values()) readyAt = Math.max(readyAt, each.restedAt());
    // A dead device hardly answers late, and if a frame does come in that time, a harmless request is asked again.
    const mayRiskLateAnswer = device.health === 'dead' && isHarmless(job.exchange) && !job.exchange.timeLimit;
    if (device.lateAnswer && !mayRiskLateAnswer) readyAt = Math.max(readyAt, device.lateAnswer.until);
    return device.givesWayUntil > now ? Math.max(readyAt, this.unwantedAt(job, now)) : readyAt;
  }

  /** From when nobody else wants the line for the time that this request to a dead device would take. */
  private unwantedAt({ session: { device }, exchange }: Job, now: number): number {
    const wouldDelay = ({ device: other, dueAt = now }: PlannedPoll): boolean =>
      other !== device && !other.error && dueAt < now + exchange.timeoutMs;
    const isWanted = this.queue.hasJobBesides(device) || [...this.plannedPolls].some(wouldDelay);
    return isWanted ? device.givesWayUntil : this.answeredAt + NEXT_REQUEST_MS;
  }

  private mayOverlap({ exchange, session: { device, exclusive } }: Job): boolean {
    const { inFlight } = this;
    if (!inFlight.isTagged(exchange) || this.pacing.silenceBefore(exchange, true) > 0) return false;
    if (this.socket?.reuse === 'closesAfterAnswer') return false;
    const goesAlone = exclusive || device.restMs > 0 || device.error !== undefined;
    return inFlight.attempts.every(
      (other) =>
        other.reader.tagged &&
        other.exchange.tag !== exchange.tag &&
        !(goesAlone && other.job.session.device === device),
    );
  }

  /** From when the line as a whole can take the job. */
  private lineReadyAt({ exchange, session: { device } }: Job, now: number): number {
    const { pacing, inFlight } = this;
    const tagged = inFlight.isTagged(exchange);
    if (!tagged) {
      const copyPassesAt = inFlight.untagged.copyPassesAt(exchange, now);
      if (copyPassesAt !== undefined && now < copyPassesAt) return copyPassesAt;
      const expectedFrame = device.lateAnswer ?? copyPassesAt;
      if (expectedFrame !== undefined) pacing.drain(expectedFrame, now);
    }
    return Math.max(pacing.readyAt(pacing.silenceBefore(exchange, tagged), now), this.socket?.readyAt(exchange) ?? 0);
  }

  private wakeForSending(at: number, now: number): void {
    if (this.host.transport.capabilities.drivesWire) this.alarm.setFinely(at, now);
    else this.alarm.set(at, now);
  }

  private send(job: Job, now: number): void {
    const { session, exchange } = job;
    const { device } = session;
    exchange.beforeSending?.();
    this.queue.take(job);
    this.pacing.endWait();
    job.attempts++;
    session.sent = true;
    exchange.timeLimit?.reached('sent');
    if (exchange.restMs !== undefined && !session.user.closed) device.setRestMs(session.user, exchange.restMs);
    this.socket?.sent(exchange, now);
    this.inFlight.add(job, now);
    this.connection.write(exchange.request, device.key, exchange.changesDevice && exchange.recognise !== undefined);
  }
}
