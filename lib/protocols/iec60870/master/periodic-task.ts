import { AlignedTimer } from '../../../base/aligned-timer';
import { toFieldError } from '../../../base/errors';
import type { SerialQueue } from '../../../base/serial-queue';
import type { Link } from '../link';
import type { Health } from './health';
import { StationRefusal } from './pending-requests';

/** When a procedure that a busy station did not take or finish is tried again. */
const AGAIN_MS = 10_000;

type State =
  | 'idle'
  /** It waits for its turn among the procedures. */
  | 'queued'
  | 'running'
  /** The link started anew while it ran, so it runs once more. */
  | 'outdated'
  | 'stopped';
type Event = 'linkStarted' | 'timer' | 'turn' | 'replaced' | 'done' | 'failed' | 'stop';

const TRANSITIONS: Record<State, Partial<Record<Event, State>>> = {
  idle: { linkStarted: 'queued', timer: 'queued', stop: 'stopped' },
  queued: { turn: 'running', replaced: 'idle', failed: 'idle', stop: 'stopped' },
  running: { linkStarted: 'outdated', done: 'idle', failed: 'idle', stop: 'stopped' },
  outdated: { done: 'queued', failed: 'idle', stop: 'stopped' },
  stopped: {},
};

/** What a task needs of its master. */
export interface TaskOwner {
  readonly link: Link;
  readonly procedures: SerialQueue;
  /** Periods pass without a run. */
  readonly paused: boolean;
  readonly options: { align?: boolean };
  readonly health: Health;
}

/** A procedure that the master runs by itself: at each link start, and on a period if it has one. */
export class PeriodicTask {
  private state: State = 'idle';
  private timer: NodeJS.Timeout | undefined;
  private aligned: AlignedTimer | undefined;
  private again: NodeJS.Timeout | undefined;

  constructor(
    private readonly master: TaskOwner,
    readonly action: string,
    readonly periodMs: number,
    private readonly procedure: () => Promise<unknown>,
  ) {}

  start(): void {
    if (this.periodMs === 0) return;
    if (this.master.options.align) (this.aligned = new AlignedTimer(this.periodMs, this.onAligned)).set();
    else this.timer = setInterval(this.onTimer, this.periodMs);
    if (!this.master.link.startsItself) this.again = setTimeout(this.onTimer, 0);
  }

  linkStarted(): void {
    this.on('linkStarted');
  }

  /** Runs the same procedure for an input, in place of a run that is due. */
  async standIn<T>(procedure: () => Promise<T>): Promise<T> {
    const wasDue = this.on('replaced');
    try {
      const result = await procedure();
      this.master.health.taskSettled(this.action, undefined);
      return result;
    } catch (error) {
      if (wasDue) this.onTimer();
      throw error;
    }
  }

  stop(): void {
    this.on('stop');
    clearInterval(this.timer);
    this.aligned?.clear();
    clearTimeout(this.again);
  }

  private readonly onAligned = (): void => {
    this.aligned?.set();
    this.onTimer();
  };

  /** A link that starts itself is left to do so, and its start runs every task. */
  private readonly onTimer = (): void => {
    const { isUp, startsItself } = this.master.link;
    if ((isUp || !startsItself) && !this.master.paused) this.on('timer');
  };

  private on(event: Event): boolean {
    const next = TRANSITIONS[this.state][event];
    if (!next) return false;
    this.state = next;
    if (next === 'queued') this.master.procedures.run(() => this.run()).catch((error) => this.fail(error));
    return true;
  }

  private async run(): Promise<void> {
    try {
      if (this.state === 'queued') await this.master.link.start('poll');
      if (!this.on('turn')) return;
      clearTimeout(this.again);
      await this.procedure();
      this.master.health.taskSettled(this.action, undefined);
      this.on('done');
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    const wasOutdated = this.state === 'outdated';
    if (!this.on('failed') || !this.master.link.isUp) return;
    this.master.health.taskSettled(this.action, toFieldError(error));
    clearTimeout(this.again);
    if (wasOutdated || !(error instanceof StationRefusal && error.isFinal)) {
      this.again = setTimeout(this.onTimer, wasOutdated ? 0 : AGAIN_MS);
    }
  }
}
