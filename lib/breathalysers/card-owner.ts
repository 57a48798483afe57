// Whose test it is, for every tester. A result carries a card only if its blow was seen to begin after that card came.
import type { DeviceEvent } from '../operations/actions';
import { FieldError } from '../base/errors';
import { PatientTimer } from '../base/patient-timer';
import type { TestResult } from './result';

export type Properties = Readonly<Record<string, unknown>>;

/** A node that follows a tester. */
export interface Watcher {
  /** `carried` is given only to the watcher that started this test. */
  result(result: TestResult, carried: Properties | undefined): void;
  event(event: DeviceEvent, carried?: Properties): void;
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
export type AbandonReason = 'stopped' | 'timeout' | 'switchedOff' | 'connectionLost' | 'resultMissed' | 'fault';

export type Phase =
  /** No card. */
  | 'free'
  /** A card has come, and nothing shows yet what the tester is doing. */
  | 'starting'
  /** The tester was ready already, so somebody may have been blowing unheard. */
  | 'waiting'
  /** The tester has begun afresh since the card came, so no earlier blow can be in it. */
  | 'begun'
  | 'blowing'
  | 'analysing'
  /** `testTimeout` has passed, but the blow began in time. */
  | 'overtime';

/** What a tester was seen to do since the card came. */
export type Sighting =
  /** It was off or warming up, or took our command to start a test. */
  | 'beginsAfresh'
  | 'ready'
  | 'blowBegins'
  /** The person may blow again, within the same test. */
  | 'blowBreaks'
  /** It is in a test whose beginning this does not show. */
  | 'analyses';

/** `own`: the result is the card's. The other two end the test without one. */
type Ending = 'own' | 'resultMissed' | 'timeout';

const MISSED = 'resultMissed';

// prettier-ignore
const TRANSITIONS: Record<Exclude<Phase, 'free'>, Record<Sighting | 'result' | 'timeUp', Exclude<Phase, 'free'> | Ending>> = {
  starting:  { beginsAfresh: 'begun', ready: 'waiting', blowBegins: 'blowing', blowBreaks: MISSED,    analyses: MISSED,      result: MISSED, timeUp: 'timeout' },
  waiting:   { beginsAfresh: 'begun', ready: 'waiting', blowBegins: 'blowing', blowBreaks: MISSED,    analyses: MISSED,      result: MISSED, timeUp: 'timeout' },
  begun:     { beginsAfresh: 'begun', ready: 'begun',   blowBegins: 'blowing', blowBreaks: 'begun',   analyses: 'analysing', result: 'own',  timeUp: 'timeout' },
  blowing:   { beginsAfresh: MISSED,  ready: MISSED,    blowBegins: 'blowing', blowBreaks: 'begun',   analyses: 'analysing', result: 'own',  timeUp: 'overtime' },
  analysing: { beginsAfresh: MISSED,  ready: MISSED,    blowBegins: MISSED,    blowBreaks: 'begun',   analyses: 'analysing', result: 'own',  timeUp: 'overtime' },
  overtime:  { beginsAfresh: MISSED,  ready: MISSED,    blowBegins: MISSED,    blowBreaks: 'timeout', analyses: 'overtime',  result: 'own',  timeUp: 'timeout' },
};

/** How long after `testTimeout` a blow's result is still awaited. */
const OVERTIME_MS = 30_000;

interface Test {
  claim: Claim;
  phase: Exclude<Phase, 'free'>;
  timer: PatientTimer;
  stopTester: () => void;
}

/** Keeps whose test it is, and tells all nodes of one tester what happens. */
export class CardOwner {
  private readonly watchers = new Set<Watcher>();
  private test: Test | undefined;
  private presence: 'online' | FieldError | undefined;

  get phase(): Phase {
    return this.test?.phase ?? 'free';
  }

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
    if (this.test?.claim.watcher === watcher) this.release(this.test.claim);
  }

  /** Takes the tester for one test, at once, so that of two inputs only the first has it. */
  reserve(claim: Claim, stopTester: () => void): void {
    if (this.test) throw testUnderWay();
    this.test = { claim, stopTester, phase: 'starting', timer: this.timerFor(claim, claim.timeoutMs) };
  }

  holds(claim: Claim | undefined): boolean {
    return claim !== undefined && this.test?.claim === claim;
  }

  saw(sighting: Sighting, claim: Claim): void {
    this.on(sighting, claim);
  }

  /** Ends a claim without a word, as when its input is about to fail. */
  release(claim: Claim): void {
    if (!this.holds(claim)) return;
    this.test?.timer.clear();
    this.test = undefined;
  }

  abandon(reason: AbandonReason, claim = this.test?.claim): void {
    const { test } = this;
    if (!test || test.claim !== claim) return;
    this.release(claim);
    claim.watcher.event({ event: 'testAbandoned', payload: { reason } }, claim.carried);
    if (reason === 'timeout' || reason === 'fault') test.stopTester();
  }

  /** `claim` is given when nothing but its phase speaks against this result being that test's. */
  publish(result: TestResult, claim?: Claim): void {
    const owner = claim && this.on('result', claim) === 'own' ? claim : undefined;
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

  private on(event: Sighting | 'result' | 'timeUp', claim: Claim): Phase | Ending | undefined {
    const { test } = this;
    if (test?.claim !== claim) return undefined;
    const next = TRANSITIONS[test.phase][event];
    if (next === 'own') this.release(claim);
    else if (next === 'resultMissed' || next === 'timeout') this.abandon(next, claim);
    else test.phase = next;
    if (event === 'timeUp' && next === 'overtime') test.timer = this.timerFor(claim, OVERTIME_MS);
    return next;
  }

  private timerFor(claim: Claim, delayMs: number): PatientTimer {
    return new PatientTimer(() => this.on('timeUp', claim), delayMs);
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
