import type { DeviceState } from './device-state';
import { isHarmless } from './exchange';
import type { InFlight } from './in-flight';
import type { Job } from './job';
import type { JobQueue } from './job-queue';
import type { Pacing } from './pacing';
import type { SocketWatch } from './socket-watch';

/** A flow that asks again at each answer leaves the line idle for a moment, and still wants it. */
const NEXT_REQUEST_MS = 20;

/** A periodic poll, which wants the line when it is due. */
export interface PlannedPoll {
  readonly device: DeviceState;
  readonly dueAt: number | undefined;
}

/** What the rules look at. */
export interface SchedulerParts {
  readonly devices: ReadonlyMap<string, DeviceState>;
  readonly queue: JobQueue;
  readonly inFlight: InFlight;
  readonly pacing: Pacing;
  readonly socket: SocketWatch | undefined;
  readonly plannedPolls: ReadonlySet<PlannedPoll>;
  /** When any device last answered. */
  readonly answeredAt: number;
}

/** All the reasons for which a job whose turn it is must still wait. Times are from `performance.now()`. */
export class SendRules {
  constructor(private readonly parts: SchedulerParts) {}

  /** From when the job's own device can take it. */
  deviceReadyAt(job: Job, now: number): number {
    const { device } = job.session;
    let readyAt = device.restedAt(job.exchange.restMs);
    const { connectDelayMs } = job.exchange;
    if (connectDelayMs && this.parts.socket) readyAt = Math.max(readyAt, this.parts.socket.openedAt + connectDelayMs);
    if (device.isBroadcast)
      for (const each of this.parts.devices.values()) readyAt = Math.max(readyAt, each.restedAt());
    // A dead device hardly answers late, and if a frame does come in that time, a harmless request is asked again.
    const mayRiskLateAnswer = device.health === 'dead' && isHarmless(job.exchange) && !job.exchange.timeLimit;
    if (device.lateAnswer && !mayRiskLateAnswer) readyAt = Math.max(readyAt, device.lateAnswer.until);
    // A broadcast waits for this job and holds up all others, so there is nobody to give way to.
    const givesWay = device.givesWayUntil > now && !this.parts.queue.hasBroadcast;
    return givesWay ? Math.max(readyAt, this.lineFreeAt(job, now)) : readyAt;
  }

  /** Whether the job may be sent while others await their answers. */
  mayOverlap({ exchange, session: { device, exclusive } }: Job): boolean {
    const { inFlight } = this.parts;
    if (!inFlight.isTagged(exchange) || this.parts.pacing.silenceBefore(exchange, true) > 0) return false;
    if (this.parts.socket?.mayFollow(exchange) === false) return false;
    const goesAlone = exclusive || device.restMs > 0 || device.error !== undefined;
    return inFlight.attempts.every(
      (other) =>
        other.reader.tagged &&
        other.exchange.tag !== exchange.tag &&
        !(goesAlone && other.job.session.device === device),
    );
  }

  /** From when the line as a whole can take the job. The first asking begins its waits for silence and stray frames. */
  lineReadyAt({ exchange, session: { device } }: Job, now: number): number {
    const { pacing, inFlight } = this.parts;
    const tagged = inFlight.isTagged(exchange);
    if (!tagged) {
      const copyPassesAt = inFlight.untagged.copyPassesAt(exchange, now);
      if (copyPassesAt !== undefined && now < copyPassesAt) return copyPassesAt;
      const expectedFrame = device.lateAnswer ?? copyPassesAt;
      if (expectedFrame !== undefined) pacing.drain(expectedFrame, now);
    }
    return Math.max(
      pacing.readyAt(pacing.silenceBefore(exchange, tagged), now),
      this.parts.socket?.readyAt(exchange) ?? 0,
    );
  }

  /** From when nobody else wants the line for the time that this request to a dead device would take. */
  private lineFreeAt({ session: { device }, exchange }: Job, now: number): number {
    const wouldDelay = ({ device: other, dueAt = now }: PlannedPoll): boolean =>
      other !== device && !other.error && dueAt < now + exchange.timeoutMs;
    const isWanted = this.parts.queue.hasJobBesides(device) || [...this.parts.plannedPolls].some(wouldDelay);
    return isWanted ? device.givesWayUntil : this.parts.answeredAt + NEXT_REQUEST_MS;
  }
}
