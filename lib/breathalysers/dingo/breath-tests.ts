import type { Wait } from '../in-time';
import { type AbandonReason, type Claim, endedBeforeStart, testUnderWay } from '../card-owner';
import type { TestControl } from '../gate';
import type { TestResult } from '../result';
import { isTesting, type State } from './messages';
import { ignored, SWITCH_MS, switchOff, switchOn } from './power';
import type { Follower, Tester } from './tester';

interface Test {
  claim: Claim;
  /** `starting`: nothing has shown yet that the tester is on and free. `waiting`: the next blow is this test's. */
  phase: 'starting' | 'waiting' | 'blowing' | 'analysing';
  switchedOn: boolean;
}

/** Page 1 takes under 100 ms on the wire. */
const PAGE_MS = 500;

const ORDER: Test['phase'][] = ['waiting', 'blowing', 'analysing'];

/**
 * Starts and stops a Dingo's tests, and decides whose each result is. A Dingo has no command for one test:
 * it takes whoever blows. So a claim lasts only while nothing suggests that a test has gone by unheard.
 */
export class DingoTests implements TestControl, Follower {
  private test: Test | undefined;

  constructor(private readonly tester: Tester) {
    tester.follower = this;
  }

  async start(claim: Claim, wait: Wait): Promise<void> {
    const { cardOwner } = this.tester;
    const test: Test = { claim, phase: 'starting', switchedOn: false };
    cardOwner.reserve(claim, () => void (test.switchedOn && this.switch(false, this.tester).catch(() => undefined)));
    try {
      await this.tester.inTurn(wait, () => this.begin(test, wait));
    } catch (error) {
      cardOwner.release(claim);
      throw error;
    }
  }

  stop(wait: Wait): Promise<void> {
    this.tester.cardOwner.abandon('stopped');
    return this.switch(false, wait);
  }

  switch(on: boolean, wait: Wait): Promise<void> {
    return this.tester.inTurn(wait, () => (on ? switchOn : switchOff)(this.tester, wait));
  }

  heard(state: State, result: TestResult | undefined): void {
    const { cardOwner } = this.tester;
    if (this.test && cardOwner.holds(this.test.claim)) this.follow(this.test, state, result !== undefined);
    if (result) cardOwner.publish(result, this.test?.claim);
  }

  interrupted(reason: AbandonReason): void {
    if (this.test) this.tester.cardOwner.abandon(reason, this.test.claim);
    this.test = undefined;
  }

  private async begin(test: Test, wait: Wait): Promise<void> {
    const { signal } = wait;
    const { tester } = this;
    if (tester.state === undefined) {
      // A tester says nothing by itself while it analyses, and that result would be an earlier person's.
      await tester.command('$ST1', wait);
      await tester.until(() => tester.state !== undefined, PAGE_MS, signal);
    }
    if (!tester.cardOwner.holds(test.claim)) throw endedBeforeStart();
    const { state } = tester;
    if (isTesting(state)) throw testUnderWay();
    this.test = test;
    if (state && state !== 'off') {
      test.phase = 'waiting';
      return;
    }
    test.switchedOn = state === 'off';
    await tester.command('$START', wait);
    const heard = await tester.until(() => test.phase !== 'starting' || this.test !== test, SWITCH_MS, signal);
    if (test.phase === 'starting')
      throw heard || !tester.cardOwner.holds(test.claim) ? endedBeforeStart() : ignored(tester, '$START');
  }

  private follow(test: Test, state: State, isResult: boolean): void {
    const before = this.tester.state;
    const phase = state === 'blowing' || state === 'analysing' ? state : 'waiting';
    if (test.phase === 'starting') {
      // Unless the tester was off, air that is drawn with no blow heard is that of somebody who came earlier.
      if (state === 'analysing' && !test.switchedOn) this.interrupted('resultMissed');
      // An $END may have crossed our $START.
      else if (state !== 'off') test.phase = phase;
    } else if (state === 'off') {
      if (test.phase === 'waiting' && (before === 'finished' || before === 'blowError')) this.wake(test);
      else this.interrupted('switchedOff');
    } else if (!isResult) {
      // A pause can hide this person's test, but is too short to hide the wait for the next person's as well.
      const paused = before === undefined && phase === 'waiting';
      if (paused || ORDER.indexOf(phase) < ORDER.indexOf(test.phase)) this.interrupted('resultMissed');
      else test.phase = phase;
    }
  }

  /** The card came while the last result was on display, and then the tester switched itself off. */
  private wake(test: Test): void {
    const { cardOwner, signal } = this.tester;
    test.phase = 'starting';
    this.tester
      .inTurn({ signal }, async () => {
        // By then the line that is being heard has become the tester's state.
        await Promise.resolve();
        await this.begin(test, { signal });
      })
      .catch(() => cardOwner.abandon('switchedOff', test.claim));
  }
}
