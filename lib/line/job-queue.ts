import type { FieldError } from '../base/errors';
import type { Exchange } from './exchange';
import type { Session } from './session';

export interface Job {
  session: Session;
  exchange: Exchange<unknown>;
  retriesLeft: number;
  /** Sent once already on a link that was then lost. */
  resent: boolean;
  /** The frame that an earlier try would not take, as it looked like a copy. */
  suspect?: Buffer;
  /** Its sender has been told that it failed, so it is never sent again. */
  abandoned: boolean;
  resolve(value: unknown): void;
  reject(error: FieldError): void;
}

/** After this many requests in a row a waiting poll goes, so that a flood of requests starves nothing. */
const REQUESTS_PER_POLL = 8;

/** Decides whose turn it is. */
export class JobQueue {
  /** The earliest time at which a job that the last `peek` passed over becomes ready. */
  nextReadyAt = Infinity;
  private requests: Job[] = [];
  private polls: Job[] = [];
  private requestsInARow = 0;
  /** Jobs that count towards the line's queue limit. */
  private limited = 0;

  get isEmpty(): boolean {
    return this.requests.length === 0 && this.polls.length === 0;
  }

  get waiting(): number {
    return this.limited;
  }

  add(job: Job, first = false): void {
    if (first) this.laneOf(job).unshift(job);
    else this.laneOf(job).push(job);
    if (job.session.priority !== 'poll') this.limited++;
  }

  peek(now: number): Job | undefined {
    this.nextReadyAt = Infinity;
    return this.requestsInARow < REQUESTS_PER_POLL
      ? (this.firstReady(this.requests, now) ?? this.firstReady(this.polls, now))
      : (this.firstReady(this.polls, now) ?? this.firstReady(this.requests, now));
  }

  take(job: Job): void {
    const lane = this.laneOf(job);
    if (lane[0] === job) lane.shift();
    else lane.splice(lane.indexOf(job), 1);
    if (job.session.priority !== 'poll') this.limited--;
    this.requestsInARow = lane === this.requests && this.polls.length > 0 ? this.requestsInARow + 1 : 0;
  }

  reject(matches: (session: Session) => boolean, error: FieldError): void {
    const stays = (job: Job): boolean => {
      if (!matches(job.session)) return true;
      if (job.session.priority !== 'poll') this.limited--;
      job.reject(error);
      return false;
    };
    this.requests = this.requests.filter(stays);
    this.polls = this.polls.filter(stays);
  }

  private laneOf(job: Job): Job[] {
    return job.session.priority === 'request' ? this.requests : this.polls;
  }

  private firstReady(lane: Job[], now: number): Job | undefined {
    for (const job of lane) {
      const { station } = job.session;
      if (station.holder && station.holder !== job.session) continue;
      if (station.readyAt <= now) return job;
      if (station.readyAt < this.nextReadyAt) this.nextReadyAt = station.readyAt;
    }
    return undefined;
  }
}
