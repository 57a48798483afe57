import type { FieldError } from '../base/errors';
import { Outage } from '../base/time-limit';

export type Health =
  /** Not asked yet, or not since the connection came back. */
  | 'unknown'
  | 'online'
  /** One miss may be a lost frame or a request that the device ignores, so the next poll goes as usual. */
  | 'missedOnce'
  /** Polls back off. */
  | 'missedTwice'
  /** Requests, too, give way to the other devices. */
  | 'dead';

/** `missed`: an exchange has failed, with all its retries. */
type Event = 'answered' | 'missed' | 'reset';

const TRANSITIONS: Record<Health, Record<Event, Health>> = {
  unknown: { answered: 'online', missed: 'missedOnce', reset: 'unknown' },
  online: { answered: 'online', missed: 'missedOnce', reset: 'online' },
  missedOnce: { answered: 'online', missed: 'missedTwice', reset: 'unknown' },
  missedTwice: { answered: 'online', missed: 'dead', reset: 'unknown' },
  dead: { answered: 'online', missed: 'dead', reset: 'unknown' },
};

const FIRST_PROBE_MS = 1000;
export const LONGEST_PROBE_MS = 30_000;
/** With nobody else answering on the line, probes cost nothing. */
const LONE_PROBE_MS = 2000;
/** So a dead device's requests get a tenth of a busy line's time. */
const GIVE_WAY_TIMEOUTS = 9;

export interface DeviceAddress {
  /** Its protocol and address: `modbus/3`. */
  key: string;
  /** How messages name it: "Modbus unit 3". */
  label: string;
  /** What is sent to this address reaches every device on the line. */
  isBroadcast?: boolean;
}

/** An answer without a transaction number that was given up on, and could be taken for the next one. */
export interface LateAnswer {
  /** It is expected until then. */
  until: number;
  /** Nothing at all came, so it may come later still. */
  mayComeLater: boolean;
}

/** What the line knows of one device, whichever nodes talk to it. Times are from `performance.now()`. */
export class DeviceState {
  readonly key: string;
  readonly label: string;
  readonly isBroadcast: boolean;
  health: Health = 'unknown';
  /** Why it counts as offline. */
  error: FieldError | undefined;
  /** From the sending of a request that it did not answer, until its next answer. */
  readonly outage = new Outage();
  /** While it is offline, polls are refused until this time. */
  probeAt = 0;
  /** While it is dead, its requests go before this time only if nobody else wants the line. */
  givesWayUntil = 0;
  /** When its last exchange ended. */
  usedAt = -Infinity;
  /** The rest that it needs after each request: the longest that any node now running has asked for. */
  restMs = 0;
  lateAnswer: LateAnswer | undefined;
  /** Called whenever it may have changed unseen: it was away, or a broadcast reached it. */
  onUnseenChange: (() => void) | undefined;
  private restsByUser: Map<object, number> | undefined;
  private restsUntil = 0;
  private missedAt = 0;
  private probeMs = FIRST_PROBE_MS;

  constructor({ key, label, isBroadcast = false }: DeviceAddress) {
    this.key = key;
    this.label = label;
    this.isBroadcast = isBroadcast;
  }

  get online(): boolean {
    return this.health === 'online';
  }

  answered(now: number): void {
    this.outage.end(now);
    this.clearMisses('answered');
  }

  /** A fresh start, as after the connection itself was away. */
  resetBackoff(): void {
    this.clearMisses('reset');
  }

  /** `othersAnsweredAt` is when any device on the line last answered. */
  missed(error: FieldError, now: number, timeoutMs: number, othersAnsweredAt: number): void {
    const hasNeighbours = othersAnsweredAt > this.missedAt;
    this.health = TRANSITIONS[this.health].missed;
    this.error = error;
    this.missedAt = now;
    this.onUnseenChange?.();
    if (this.health === 'missedOnce') return;
    const waitMs = hasNeighbours ? this.probeMs : Math.min(this.probeMs, LONE_PROBE_MS);
    this.probeAt = now + Math.min(waitMs, LONGEST_PROBE_MS - timeoutMs);
    this.probeMs = Math.min(waitMs * 2, LONGEST_PROBE_MS);
    const givesWay = this.health === 'dead' && hasNeighbours;
    this.givesWayUntil = givesWay ? Math.min(now + GIVE_WAY_TIMEOUTS * timeoutMs, this.probeAt) : 0;
  }

  /** When it has rested enough for a request whose sender says that it needs `restMs`. */
  restedAt(restMs = 0): number {
    return Math.max(this.restsUntil, this.usedAt + Math.max(this.restMs, restMs));
  }

  /** A single rest, beside the one after each request. */
  restFor(ms: number): void {
    this.restsUntil = Math.max(this.restsUntil, performance.now() + ms);
  }

  /** Records the rest that one node's profile asks for; 0 removes it. */
  setRestMs(user: object, ms: number): void {
    if ((this.restsByUser?.get(user) ?? 0) === ms) return;
    this.restsByUser ??= new Map();
    if (ms > 0) this.restsByUser.set(user, ms);
    else this.restsByUser.delete(user);
    this.restMs = Math.max(0, ...this.restsByUser.values());
  }

  private clearMisses(event: 'answered' | 'reset'): void {
    this.health = TRANSITIONS[this.health][event];
    this.error = undefined;
    this.probeAt = this.givesWayUntil = 0;
    this.probeMs = FIRST_PROBE_MS;
  }
}
