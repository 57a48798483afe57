import type { DeviceEvent } from '../../../operations/actions';
import type { SerialQueue } from '../../../base/serial-queue';
import type { Link } from '../link101/link';
import { toFieldError } from '../../../base/errors';
import { StationRefusal } from './pending-requests';

/** When a procedure that a busy station did not take or finish is tried again. */
const AGAIN_MS = 10_000;

/** What a task needs of its master. */
export interface TaskOwner {
  readonly closed: boolean;
  readonly options: { intervalMs: number };
  readonly link: Link;
  readonly procedures: SerialQueue;
  run(queue: SerialQueue, procedure: () => Promise<void>): Promise<void>;
  emit(event: DeviceEvent): void;
}

/** A procedure that the master runs by itself: at each link start, and on a period if it has one. */
export class PeriodicTask {
  private timer: NodeJS.Timeout | undefined;
  private again: NodeJS.Timeout | undefined;
  private due = false;
  private running = false;
  private failing = false;

  constructor(
    private readonly master: TaskOwner,
    private readonly action: string,
    private readonly periodMs: number,
    private readonly procedure: () => Promise<unknown>,
  ) {}

  start(): void {
    if (this.periodMs === 0) return;
    this.timer = setInterval(this.onTimer, this.periodMs);
    if (!this.isPolled) this.again = setTimeout(this.onTimer, 0);
  }

  trigger(): void {
    this.due = true;
    if (!this.running) void this.runWhileDue();
  }

  /** Runs the same procedure for an input, in place of a run that is due. */
  async standIn<T>(procedure: () => Promise<T>): Promise<T> {
    const wasDue = this.due;
    this.due = false;
    try {
      return await procedure();
    } catch (error) {
      this.due ||= wasDue;
      throw error;
    }
  }

  stop(): void {
    clearInterval(this.timer);
    clearTimeout(this.again);
  }

  private get isPolled(): boolean {
    return this.master.options.intervalMs > 0 && !this.master.link.isBroadcast;
  }

  /** A polled link that is down is left to the polls, and its start runs every task. */
  private readonly onTimer = (): void => {
    if (!this.running && (this.master.link.isUp || !this.isPolled)) this.trigger();
  };

  private async runWhileDue(): Promise<void> {
    const { master } = this;
    this.running = true;
    while (this.due && !master.closed) {
      try {
        await master.run(master.procedures, async () => {
          if (!this.due) return;
          await master.link.ensureStarted('poll');
          this.due = false;
          clearTimeout(this.again);
          await this.procedure();
          this.failing = false;
        });
      } catch (error) {
        this.fail(error);
        break;
      }
    }
    this.running = false;
  }

  private fail(error: unknown): void {
    const { master, action } = this;
    if (master.closed || !master.link.isUp) return;
    const { code, message } = toFieldError(error);
    if (!this.failing) master.emit({ event: 'procedureFailed', payload: { action, code, message } });
    this.failing = true;
    clearTimeout(this.again);
    if (this.due || !(error instanceof StationRefusal && error.isFinal))
      this.again = setTimeout(this.onTimer, AGAIN_MS);
  }
}
