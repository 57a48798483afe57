import { type Entry, Fifo } from '../base/fifo';
import type { DeviceState } from './device-state';
import type { Job } from './job';
import type { Session } from './session';

/** A place in a device's order: that of one request, or of a whole procedure from its creation to its end. */
interface Turn {
  order: number;
  session: Session;
  jobs: Job[];
}

/** What waits for one device. Requests and procedures keep their order, whatever their priority; polls fit in. */
export class DeviceQueue {
  private readonly turns = new Fifo<Turn>();
  private readonly polls = new Fifo<Job>();
  private procedures: Map<Session, Entry<Turn>> | undefined;

  constructor(readonly device: DeviceState) {}

  get isEmpty(): boolean {
    return this.turns.size === 0 && this.polls.size === 0;
  }

  /** The order of the oldest request or procedure; Infinity if there is none. */
  get oldestTurn(): number {
    return this.turns.first?.order ?? Infinity;
  }

  /** A procedure has begun, and has the device to itself. */
  get isHeld(): boolean {
    const session = this.turns.first?.session;
    return session !== undefined && session.exclusive && session.sent;
  }

  get nextInTurn(): Job | undefined {
    return this.turns.first?.jobs[0];
  }

  get nextPoll(): Job | undefined {
    return this.isHeld ? undefined : this.polls.first;
  }

  beginProcedure(session: Session, order: number): void {
    (this.procedures ??= new Map()).set(session, this.turns.push({ order, session, jobs: [] }));
  }

  /** Gives the jobs that it leaves behind. */
  endProcedure(session: Session): Job[] {
    const entry = this.procedures?.get(session);
    if (!entry) return [];
    this.procedures?.delete(session);
    this.turns.remove(entry);
    return entry.item.jobs;
  }

  add(job: Job, end: 'push' | 'unshift'): void {
    const { session, order } = job;
    const procedure = session.exclusive ? this.procedures?.get(session) : undefined;
    if (procedure) procedure.item.jobs[end](job);
    else if (session.priority === 'request') this.turns[end]({ order, session, jobs: [job] });
    else this.polls[end](job);
  }

  /** The job must be `nextInTurn` or `nextPoll`. */
  take(job: Job): void {
    if (job === this.polls.first) this.polls.shift();
    else if (job.session.exclusive) this.turns.first?.jobs.shift();
    else this.turns.shift();
  }

  removePolls(matches: (job: Job) => boolean): Job[] {
    const removed: Job[] = [];
    for (const entry of this.polls.entries()) {
      if (!matches(entry.item)) continue;
      removed.push(entry.item);
      this.polls.remove(entry);
    }
    return removed;
  }

  remove(matches: (job: Job) => boolean): Job[] {
    const removed: Job[] = [];
    for (const entry of this.turns.entries()) {
      const turn = entry.item;
      const leaving = turn.jobs.filter(matches);
      if (leaving.length === 0) continue;
      removed.push(...leaving);
      turn.jobs = turn.jobs.filter((job) => !leaving.includes(job));
      if (!turn.session.exclusive) this.turns.remove(entry);
    }
    return removed.concat(this.removePolls(matches));
  }
}
