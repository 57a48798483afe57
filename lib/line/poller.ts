import { AlignedTimer } from '../base/aligned-timer';
import type { FieldError } from '../base/errors';
import type { Line } from './line';
import { type DeviceState, LONGEST_PROBE_MS } from './device-state';
import type { PlannedPoll } from './send-rules';

/** Runs a poll from one start to the next at an interval, never two at once, and rarely while its device is offline. */
export class Poller implements PlannedPoll {
  /** Unset until the poll that sets the beat. Nodes that start together then wake the process together. */
  dueAt: number | undefined;
  private timer: NodeJS.Timeout | undefined;
  /** Takes the place of `timer` where polls keep to the clock. */
  private readonly aligned: AlignedTimer | undefined;
  private running = false;
  private timeoutsInARow = 0;
  private stopped = false;
  private paused = false;
  /** The last poll that was begun. */
  private latest: Promise<void> | undefined;
  private readonly stopListening: () => void;

  /** `poll` reports its own failures, and never rejects. It gives the error that it failed with. */
  constructor(
    private readonly line: Line,
    readonly device: DeviceState,
    private readonly intervalMs: number,
    private readonly poll: () => Promise<FieldError | void>,
    align = false,
  ) {
    if (align) this.aligned = new AlignedTimer(intervalMs, this.run);
    // A node that was just deployed may have the very settings that its device was waiting for.
    device.resetBackoff();
    line.scheduler.plannedPolls.add(this);
    let wasDown = false;
    this.stopListening = line.listen({
      down: () => (wasDown = true),
      opened: () => {
        if (wasDown) this.pollNow();
        wasDown = false;
      },
    });
    // Not at once: the nodes that take the first message may not have started yet.
    this.pollNow();
  }

  /** Brings the next poll forward, as when an offline device has answered a request. */
  pollNow(): void {
    if (this.running || this.stopped) return;
    clearTimeout(this.timer);
    this.dueAt = this.aligned && performance.now() + this.aligned.set();
    if (!this.aligned) this.timer = setTimeout(this.run, 0);
  }

  get isPaused(): boolean {
    return this.paused;
  }

  /** Settles once a poll that is under way has ended. */
  async pause(): Promise<void> {
    this.paused = true;
    clearTimeout(this.timer);
    this.line.scheduler.plannedPolls.delete(this);
    await this.latest;
  }

  resume(): void {
    if (!this.paused || this.stopped) return;
    this.paused = false;
    this.device.resetBackoff();
    this.line.scheduler.plannedPolls.add(this);
    this.pollNow();
  }

  stop(): void {
    this.stopped = true;
    this.aligned?.clear();
    clearTimeout(this.timer);
    this.stopListening();
    this.line.scheduler.plannedPolls.delete(this);
  }

  private readonly run = (): void => {
    if (this.running || this.stopped || this.paused) return;
    clearTimeout(this.timer);
    this.running = true;
    this.dueAt ??= performance.now();
    this.line.scheduler.whenFree(this.begin);
  };

  private readonly begin = (): void => {
    if (this.stopped || this.paused) this.running = false;
    else this.latest = this.poll().then(this.schedule);
  };

  private readonly schedule = (failure: FieldError | void): void => {
    this.running = false;
    if (this.stopped || this.paused) return;
    const now = performance.now();
    this.dueAt = this.aligned ? now : Math.max((this.dueAt ?? now) + this.intervalMs, now);
    // A device that answers a part of each poll never counts as dead, yet costs the line its timeouts.
    const isHalfSilent = failure?.code === 'TIMEOUT' && this.device.probeAt === 0;
    this.timeoutsInARow = isHalfSilent ? this.timeoutsInARow + 1 : 0;
    if (this.timeoutsInARow > 1) {
      this.dueAt = Math.max(this.dueAt, now + Math.min(1000 * 2 ** (this.timeoutsInARow - 2), LONGEST_PROBE_MS));
    }
    if (this.line.error) this.dueAt = Math.max(this.dueAt, now + 1000);
    else if (this.device.error)
      this.dueAt = Math.max(this.device.probeAt + 1, Math.min(this.dueAt, now + LONGEST_PROBE_MS));
    if (this.aligned) this.dueAt = now + this.aligned.set(this.dueAt - now);
    // A timer takes a millisecond at least, which a line that can't keep up has not got to spare.
    else if (this.dueAt <= now) setImmediate(this.run);
    else this.timer = setTimeout(this.run, Math.ceil(this.dueAt - now));
  };
}
