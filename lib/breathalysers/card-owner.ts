import type { DeviceEvent } from '../operations/actions';
import { FieldError } from '../base/errors';
import type { TestResult } from './result';

export type Properties = Readonly<Record<string, unknown>>;

/** A node that follows a tester. */
export interface Watcher {
  /** `carried` is given only to the watcher that started this test. */
  result(result: TestResult, carried: Properties | undefined): void;
  event(event: DeviceEvent): void;
  online(): void;
  offline(error: FieldError): void;
}

/** One `startTest` input. */
export interface Claim {
  watcher: Watcher;
  carried: Properties;
  timeoutMs: number;
}

/** Why a started test ended without a result. */
export type AbandonReason = 'stopped' | 'timeout' | 'switchedOff' | 'connectionLost' | 'resultMissed';

/** Keeps whose test it is, and tells all nodes of one tester what happens. */
export class CardOwner {
  private readonly watchers = new Set<Watcher>();
  private claim: Claim | undefined;
  private timer: NodeJS.Timeout | undefined;
  private presence: 'online' | FieldError | undefined;

  get isWatched(): boolean {
    return this.watchers.size > 0;
  }

  get isOnline(): boolean {
    return this.presence === 'online';
  }

  watch(watcher: Watcher): void {
    this.watchers.add(watcher);
    // A node that joins a running tester learns how it is, but not before the node is set up.
    queueMicrotask(() => this.watchers.has(watcher) && this.tellPresence(watcher));
  }

  unwatch(watcher: Watcher): void {
    this.watchers.delete(watcher);
    if (this.claim?.watcher === watcher) this.release(this.claim);
  }

  /** Takes the tester for one test, at once, so that of two inputs only the first has it. */
  reserve(claim: Claim, afterTimeout: () => void): void {
    if (this.claim) throw testUnderWay();
    this.claim = claim;
    this.timer = setTimeout(() => {
      this.abandon('timeout');
      afterTimeout();
    }, claim.timeoutMs);
  }

  holds(claim: Claim): boolean {
    return this.claim === claim;
  }

  /** Ends a claim without a word, as when its input is about to fail. */
  release(claim: Claim): void {
    if (!this.holds(claim)) return;
    clearTimeout(this.timer);
    this.claim = undefined;
  }

  abandon(reason: AbandonReason, claim = this.claim): void {
    if (!claim || !this.holds(claim)) return;
    this.release(claim);
    claim.watcher.event({ event: 'testAbandoned', payload: { reason } });
  }

  /** `claim` is given only when this result is known to be that test's. It counts only while it is held. */
  publish(result: TestResult, claim?: Claim): void {
    const owner = claim && this.holds(claim) ? claim : undefined;
    if (owner) this.release(owner);
    for (const watcher of this.watchers) {
      watcher.result({ ...result }, owner?.watcher === watcher ? owner.carried : undefined);
    }
  }

  announce(event: string, payload: Record<string, unknown>): void {
    for (const watcher of this.watchers) watcher.event({ event, payload: { ...payload } });
  }

  setPresence(presence: 'online' | FieldError): void {
    if (presence === this.presence) return;
    this.presence = presence;
    for (const watcher of this.watchers) this.tellPresence(watcher);
  }

  private tellPresence(watcher: Watcher): void {
    if (this.presence === 'online') watcher.online();
    else if (this.presence) watcher.offline(this.presence);
  }
}

export function testUnderWay(): FieldError {
  return new FieldError('REJECTED', 'A test is under way. Wait for its result, or send stopTest.');
}

export function endedBeforeStart(): FieldError {
  return new FieldError('REJECTED', 'The test was stopped or interrupted before it began. Start it again.');
}
