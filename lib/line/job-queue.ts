import { closedError, type FieldError } from '../base/errors';
import { DeviceQueue } from './device-queue';
import type { DeviceState } from './device-state';
import type { Job } from './job';
import type { Session } from './session';

/** After this many requests in a row a waiting poll goes, so that a flood of requests starves nothing. */
const REQUESTS_PER_POLL = 8;

/** Decides whose turn it is. A choice costs the same however many jobs wait, as only each device's next is looked at. */
export class JobQueue {
  /** The earliest time at which a job that the last `peek` passed over becomes ready. */
  nextReadyAt = Infinity;
  /** The jobs that wait. */
  size = 0;
  /** Those of them that count towards the line's queue limit: all but polls. */
  requestCount = 0;
  private readonly queues = new Map<DeviceState, DeviceQueue>();
  /** The queues that are not empty. */
  private readonly active: DeviceQueue[] = [];
  private lastOrder = 0;
  private requestsInARow = 0;
  /** The last `peek` saw a poll or a long job that could have gone. */
  private pollWasReady = false;

  /** `readyAt` gives the time from which a job may be sent, as far as its device is concerned. */
  constructor(private readonly readyAt: (job: Job, now: number) => number) {}

  get hasHeldDevice(): boolean {
    return this.active.some((queue) => queue.isHeld);
  }

  get hasBroadcast(): boolean {
    return this.active.some((queue) => queue.device.isBroadcast);
  }

  /** Whether a job waits for another device that is not dead itself. */
  hasJobBesides(device: DeviceState): boolean {
    return this.active.some((queue) => queue.device !== device && queue.device.health !== 'dead');
  }

  /** Takes the procedure's place now, so that nothing that is asked for later overtakes it. */
  beginProcedure(session: Session): void {
    this.activate(session.device).beginProcedure(session, ++this.lastOrder);
  }

  endProcedure(session: Session): void {
    const queue = this.activate(session.device);
    for (const job of this.removed(queue, queue.endProcedure(session))) job.interrupt(closedError());
  }

  add(job: Job): void {
    job.order = ++this.lastOrder;
    this.count(job, 1);
    this.activate(job.session.device).add(job, 'push');
  }

  /** Puts a job back in the place that it had. */
  putBack(job: Job): void {
    this.count(job, 1);
    this.activate(job.session.device).add(job, 'unshift');
  }

  /** The job that should go now: the oldest request that is ready, else the oldest poll. */
  peek(now: number): Job | undefined {
    this.nextReadyAt = Infinity;
    let oldest = Infinity;
    let broadcast: DeviceQueue | undefined;
    for (const queue of this.active) {
      oldest = Math.min(oldest, queue.oldestTurn);
      if (queue.device.isBroadcast && queue.oldestTurn < (broadcast?.oldestTurn ?? Infinity)) broadcast = queue;
    }
    // A broadcast has its place in every device's order.
    const barrier = broadcast?.oldestTurn ?? Infinity;
    const isBroadcastNext = broadcast !== undefined && barrier === oldest;

    let request: Job | undefined;
    let poll: Job | undefined;
    for (const queue of this.active) {
      const inTurn = queue.oldestTurn < barrier || queue.oldestTurn === oldest ? queue.nextInTurn : undefined;
      if (inTurn?.session.priority === 'request') request = this.older(request, inTurn, now);
      else poll = this.older(poll, inTurn, now);
      poll = this.older(poll, queue.nextPoll, now);
    }
    this.pollWasReady = poll !== undefined;
    if (poll && this.requestsInARow >= REQUESTS_PER_POLL) return poll;
    // Polls don't fill the wait for a broadcast, or some device would always be resting.
    return isBroadcastNext && broadcast?.nextInTurn?.session.priority === 'request' ? request : (request ?? poll);
  }

  /** Takes out the job that `peek` has just given. */
  take(job: Job): void {
    const queue = this.activate(job.session.device);
    queue.take(job);
    this.count(job, -1);
    this.retireIfEmpty(queue);
    this.requestsInARow = job.session.priority === 'request' && this.pollWasReady ? this.requestsInARow + 1 : 0;
  }

  /** Takes out the matching jobs of one device, or of all. */
  remove(matches: (job: Job) => boolean, device?: DeviceState): Job[] {
    const queues = device ? [this.activate(device)] : [...this.active];
    return queues.flatMap((queue) => this.removed(queue, queue.remove(matches)));
  }

  reject(matches: (job: Job) => boolean, error: FieldError, device?: DeviceState): void {
    for (const job of this.remove(matches, device)) job.interrupt(error);
  }

  rejectPolls(device: DeviceState, error: FieldError): void {
    const queue = this.activate(device);
    const polls = queue.removePolls(({ session }) => session.priority === 'poll');
    for (const job of this.removed(queue, polls)) job.interrupt(error);
  }

  /** The older of two jobs, unless the candidate is not ready. */
  private older(best: Job | undefined, candidate: Job | undefined, now: number): Job | undefined {
    if (!candidate || (best && best.order < candidate.order)) return best;
    const readyAt = this.readyAt(candidate, now);
    if (readyAt <= now) return candidate;
    this.nextReadyAt = Math.min(this.nextReadyAt, readyAt);
    return best;
  }

  /** The device's queue, which stays among the active ones until `retireIfEmpty`. */
  private activate(device: DeviceState): DeviceQueue {
    let queue = this.queues.get(device);
    if (!queue) this.queues.set(device, (queue = new DeviceQueue(device)));
    if (queue.isEmpty) this.active.push(queue);
    return queue;
  }

  private retireIfEmpty(queue: DeviceQueue): void {
    if (!queue.isEmpty) return;
    this.active[this.active.indexOf(queue)] = this.active.at(-1) as DeviceQueue;
    this.active.pop();
  }

  private removed(queue: DeviceQueue, jobs: Job[]): Job[] {
    for (const job of jobs) this.count(job, -1);
    this.retireIfEmpty(queue);
    return jobs;
  }

  private count({ session }: Job, change: 1 | -1): void {
    this.size += change;
    if (session.priority !== 'poll') this.requestCount += change;
  }
}
