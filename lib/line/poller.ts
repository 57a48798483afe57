import { AlignedTimer } from '../base/aligned-timer';
import type { FieldError } from '../base/errors';
import type { Beat, Sleeper } from './beats';
import { type DeviceState, LONGEST_PROBE_MS } from './device-state';
import type { Line, LineListener } from './line';
import type { DuePoll } from './scheduler';
import type { PlannedPoll } from './send-rules';

/** After a late poll the next ones creep back to the first beat, which others share, by this much each at most. */
const MAX_CREEP_MS = 10;
const MAX_CREEP_SHARE = 0.04;

/** Runs a poll from one start to the next at an interval, never two at once, and rarely while its device is offline. */
export class Poller implements PlannedPoll, DuePoll, Sleeper, LineListener {
  /** Unset until the poll that sets the beat. Nodes that start together then wake the process together. */
  dueAt: number | undefined;
  beat: Beat | undefined;
  private firstBeatAt = 0;
  /** Takes the place of `beat` where polls keep to the clock. */
  private readonly aligned: AlignedTimer | undefined;
  private state: 'polling' | 'paused' | 'stopped' = 'polling';
  /** The poll that is due or under way. It may outlast the state `polling`. */
  private current: Promise<void> | 'due' | undefined;
  private timeoutsInARow = 0;
  private wasDown = false;

  /** `poll` reports its own failures, and never rejects. It gives the error that it failed with. */
  constructor(
    private readonly line: Line,
    readonly device: DeviceState,
    private readonly intervalMs: number,
    private readonly poll: () => Promise<FieldError | void>,
    align = false,
  ) {
    if (align) this.aligned = new AlignedTimer(intervalMs, this.wakeAlone.bind(this));
    line.listen(this);
    this.start();
  }

  get isPaused(): boolean {
    return this.state === 'paused';
  }

  /** Brings the next poll forward, as when an offline device has answered a request. */
  pollNow(): void {
    if (this.current || this.state !== 'polling') return;
    this.beat?.remove(this);
    this.dueAt = this.aligned && performance.now() + this.aligned.set();
    // Not at once: the nodes that take the first message may not have started yet.
    if (!this.aligned) this.line.scheduler.beats.wakeSoon(this);
  }

  /** Settles once a poll that is under way has ended. */
  async pause(): Promise<void> {
    if (this.state === 'polling') this.halt('paused');
    await this.current;
  }

  resume(): void {
    if (this.state === 'paused') this.start();
  }

  stop(): void {
    this.halt('stopped');
    this.line.stopListening(this);
  }

  down(): void {
    this.wasDown = true;
  }

  opened(): void {
    // The interval counts from now for a poll that waited for a slow start, or the next would come on its heels.
    const isStarting = this.wasDown || this.dueAt === this.firstBeatAt;
    if (isStarting && this.current === 'due') this.dueAt = Math.floor(performance.now());
    if (this.wasDown) this.pollNow();
    this.wasDown = false;
  }

  wake(now: number): void {
    this.current = 'due';
    this.dueAt ??= this.firstBeatAt = Math.floor(now);
    // Polls that a stalled event loop has missed are not made up.
    if (now - this.dueAt > this.intervalMs) this.dueAt = Math.floor(now);
    this.line.scheduler.addDue(this);
  }

  begin(): void {
    this.current = this.state === 'polling' ? this.poll().then(this.schedule) : undefined;
  }

  private wakeAlone(): void {
    this.wake(performance.now());
    this.line.scheduler.advance();
  }

  private start(): void {
    this.state = 'polling';
    // A node that was just deployed may have the very settings that its device was waiting for.
    this.device.resetBackoff();
    this.line.scheduler.plannedPolls.add(this);
    this.pollNow();
  }

  private halt(state: 'paused' | 'stopped'): void {
    this.state = state;
    this.beat?.remove(this);
    this.aligned?.clear();
    this.line.scheduler.plannedPolls.delete(this);
  }

  private readonly schedule = (failure: FieldError | void): void => {
    this.current = undefined;
    if (this.state !== 'polling') return;
    const now = performance.now();
    const dueAt = this.putOff(this.aligned ? now : this.nextBeat(now), failure, now);
    this.dueAt = this.aligned ? now + this.aligned.set(dueAt - now) : dueAt;
    if (!this.aligned) this.line.scheduler.beats.wakeAt(this, dueAt, now);
  };

  private nextBeat(now: number): number {
    const { intervalMs } = this;
    const onTime = Math.ceil(this.dueAt ?? now) + intervalMs;
    const creepMs = Math.min((onTime - this.firstBeatAt) % intervalMs, intervalMs * MAX_CREEP_SHARE, MAX_CREEP_MS);
    return Math.max(onTime - Math.floor(creepMs), Math.floor(now));
  }

  /** Backs off while the line or the device fails. */
  private putOff(dueAt: number, failure: FieldError | void, now: number): number {
    const { line, device } = this;
    // A device that answers a part of each poll never counts as dead, yet costs the line its timeouts.
    const isHalfSilent = failure?.code === 'TIMEOUT' && device.probeAt === 0;
    this.timeoutsInARow = isHalfSilent ? this.timeoutsInARow + 1 : 0;
    if (this.timeoutsInARow > 1) {
      dueAt = Math.max(dueAt, now + Math.min(1000 * 2 ** (this.timeoutsInARow - 2), LONGEST_PROBE_MS));
    }
    if (line.error) return Math.max(dueAt, now + 1000);
    return device.error ? Math.max(device.probeAt + 1, Math.min(dueAt, now + LONGEST_PROBE_MS)) : dueAt;
  }
}
