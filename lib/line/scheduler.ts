import { type FieldError, toFieldError, withNote } from '../base/errors';
import { Fifo } from '../base/fifo';
import { Alarm } from './alarm';
import type { Heard } from './answers/answer-reader';
import type { Attempt } from './attempt';
import { Beats } from './beats';
import type { Connection } from './connection';
import type { DeviceState } from './device-state';
import { Expiry } from './expiry';
import { type AttemptEvents, InFlight } from './in-flight';
import type { Job } from './job';
import { JobQueue } from './job-queue';
import type { LineOptions } from './options';
import { Pacing } from './pacing';
import { type PlannedPoll, type SchedulerParts, SendRules } from './send-rules';
import { SocketWatch } from './socket-watch';
import type { Transport } from './streams/transport';

export interface SchedulerHost {
  readonly transport: Transport;
  readonly options: LineOptions;
  readonly devices: ReadonlyMap<string, DeviceState>;
  /** Called whenever something may have begun or ended. */
  onProgress(): void;
}

export interface DuePoll {
  /** Called when the line can take a poll, or is known to be down. */
  begin(): void;
}

/** Puts queued jobs on the wire, each in its turn, and decides what follows each attempt. */
export class Scheduler implements AttemptEvents, SchedulerParts {
  readonly queue: JobQueue = new JobQueue((job, now) => this.rules.deviceReadyAt(job, now));
  readonly inFlight: InFlight;
  readonly pacing: Pacing;
  readonly socket: SocketWatch | undefined;
  readonly devices: ReadonlyMap<string, DeviceState>;
  readonly plannedPolls = new Set<PlannedPoll>();
  readonly beats = new Beats(() => this.advance());
  answeredAt = 0;
  /** Polls that are due. They begin only when the line is free, so a crowd of them holds no memory while it waits. */
  private readonly duePolls = new Fifo<DuePoll>();
  private readonly alarm = new Alarm(() => this.review());
  private readonly expiry: Expiry;
  private readonly rules: SendRules = new SendRules(this);
  /** Set while due polls add their jobs, which would otherwise call `advance` from within it. */
  private beginningPolls = false;

  constructor(
    private readonly connection: Connection,
    private readonly host: SchedulerHost,
  ) {
    const { transport, options } = host;
    this.devices = host.devices;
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

  /** It begins at a following `advance`. */
  addDue(poll: DuePoll): void {
    this.duePolls.push(poll);
  }

  cancel(matches: (job: Job) => boolean, error: FieldError): void {
    this.queue.reject(matches, error);
    this.inFlight.abandon(matches, error);
    this.advance();
  }

  /** Sends what can be sent, and sets the alarm for all that must wait. */
  advance(): void {
    if (this.beginningPolls) return;
    const now = performance.now();
    const { connection, inFlight, expiry } = this;
    if (now >= expiry.dueAt) expiry.sweep(now);
    if (connection.state === 'open') this.dispatch(now);
    else if (connection.error || connection.state === 'closed') this.beginPolls('all');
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
    this.guarded(() => this.inFlight.receive(chunk, now));
    // With many sockets, reading all and then writing all takes a quarter less CPU than going to and fro.
    const onlyPollsWait = this.duePolls.size > 0 && this.queue.size === 0;
    if (onlyPollsWait && this.connection.gathersWrites) this.alarm.setForThisTurn();
    else this.advance();
  }

  connectionLost(error: FieldError): void {
    const now = performance.now();
    // A far end may close the socket to mark the end of its answer.
    if (this.socket?.hasCarriedAnswer === false) this.guarded(() => this.inFlight.takeLastFrame(now));
    this.socket?.lost(now);
    this.inFlight.connectionLost(error, now);
    this.expiry.outage(now);
    this.advance();
  }

  /** Ends all work, as the connection is about to be closed on purpose. */
  stop(error: FieldError): void {
    this.queue.reject(() => true, error);
    this.inFlight.abortAll(error, performance.now());
    this.beginPolls('all');
    this.alarm.clear();
  }

  ended({ exchange, job, leftAt }: Attempt, now: number): void {
    const { device } = job.session;
    if (!exchange.recognise) this.pacing.busy(leftAt);
    if (exchange.toAnyDevice) this.pacing.hold(now + device.restMs);
    device.usedAt = now;
    if (!device.isBroadcast || exchange.recognise) return;
    for (const each of this.devices.values()) {
      each.usedAt = now;
      each.onUnseenChange?.();
    }
  }

  answered(attempt: Attempt, { answer, frame, at }: Heard, now: number): void {
    const { job, suspect } = attempt;
    this.socket?.answered(at);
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
    this.beginOutage(attempt);
    job.retriesLeft--;
    // A poll's retry goes to the back, so that one slow device can't delay the others.
    if (priority === 'poll') this.queue.add(job);
    else this.sendAgain(job);
  }

  sendAgain(job: Job): void {
    this.queue.putBack(job);
    this.expiry.watch(job);
  }

  /** Only the alarm ends a wait. In the midst of a burst of inputs, the answer may be lying unread. */
  private review(): void {
    this.guarded(() => this.inFlight.review(performance.now()));
    this.advance();
  }

  /** If a protocol's code throws while it reads an answer, that ends the jobs in flight and not the process. */
  private guarded(read: () => void): void {
    try {
      read();
    } catch (thrown) {
      this.inFlight.abortAll(toFieldError(thrown), performance.now());
    }
  }

  private beginOutage({ job, exchange, sentAt }: Attempt): void {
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
    this.beginOutage(attempt);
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
    const maySendSeveral = this.host.options.maxInFlight > 1 && queue.size + this.duePolls.size > 1;
    if (maySendSeveral && inFlight.pipelining.maySharePackets) connection.writeTogether(() => this.sendReady(now));
    else this.sendReady(now);
  }

  private sendReady(now: number): void {
    const { connection, inFlight, queue, socket } = this;
    while (connection.state === 'open' && inFlight.attempts.length < this.host.options.maxInFlight) {
      if (this.duePolls.size > 0) this.beginPolls('untilOneIsReady', now);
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
      if (inFlight.attempts.length > 0 && !this.rules.mayOverlap(job)) return;
      const readyAt = this.rules.lineReadyAt(job, now);
      if (now < readyAt) return this.wakeForSending(readyAt, now);
      if (socket?.needsNewSocket(job.exchange)) return connection.drop('the other side takes one request on each');
      this.send(job, now);
    }
  }

  private beginPolls(which: 'all' | 'untilOneIsReady', now = 0): void {
    this.beginningPolls = true;
    do this.duePolls.shift()?.begin();
    while (this.duePolls.size > 0 && (which === 'all' || !this.queue.peek(now)));
    this.beginningPolls = false;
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
