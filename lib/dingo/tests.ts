import { type AbandonReason, type Claim, endedBeforeStart, testUnderWay } from '../breath-test/desk';
import type { TestControl } from '../breath-test/gate';
import type { TestResult } from '../breath-test/result';
import { Turns } from '../breath-test/turns';
import { isTesting, isWaiting, type State } from './messages';
import { ignored, SWITCH_MS, switchOff, switchOn } from './power';
import type { Follower, Tester } from './tester';

interface Test {
  claim: Claim;
  /** `starting`: nothing has shown yet that the tester is on and free. `waiting`: the next blow is this test's. */
  phase: 'starting' | 'waiting' | 'blowing' | 'analysing';
  switchedOn: boolean;
}

const ORDER: Test['phase'][] = ['waiting', 'blowing', 'analysing'];

/**
 * Starts and stops a Dingo's tests, and decides whose each result is. A Dingo has no command for one test:
 * it takes whoever blows. So a claim lasts only while nothing suggests that a test has gone by unheard.
 */
export class DingoTests implements TestControl, Follower {
  private readonly turns = new Turns();
  private test: Test | undefined;

  constructor(private readonly tester: Tester) {
    tester.follower = this;
  }

  async start(claim: Claim, signal: AbortSignal): Promise<void> {
    const { desk } = this.tester;
    const test: Test = { claim, phase: 'starting', switchedOn: false };
    desk.reserve(claim, () => void (test.switchedOn && this.switch(false, this.tester.signal).catch(() => undefined)));
    try {
      await this.turns.run(signal, () => this.begin(test, signal));
    } catch (error) {
      desk.release(claim);
      throw error;
    }
  }

  stop(signal: AbortSignal): Promise<void> {
    this.tester.desk.abandon('stopped');
    return this.switch(false, signal);
  }

  switch(on: boolean, signal: AbortSignal): Promise<void> {
    return this.turns.run(signal, () => (on ? switchOn : switchOff)(this.tester, signal));
  }

  heard(state: State, result: TestResult | undefined): void {
    const { desk } = this.tester;
    if (this.test && desk.holds(this.test.claim)) this.follow(this.test, state, result !== undefined);
    if (result) desk.publish(result, this.test?.claim);
  }

  interrupted(reason: AbandonReason): void {
    if (this.test) this.tester.desk.abandon(reason, this.test.claim);
    this.test = undefined;
  }

  private async begin(test: Test, signal: AbortSignal): Promise<void> {
    const { tester } = this;
    if (!tester.desk.holds(test.claim)) throw endedBeforeStart();
    const { state } = tester;
    if (isTesting(state)) throw testUnderWay();
    this.test = test;
    if (state && state !== 'off') {
      test.phase = 'waiting';
      return;
    }
    test.switchedOn = state === 'off';
    await tester.commands.tell('$START', signal);
    const heard = await tester.until(() => test.phase !== 'starting' || this.test !== test, SWITCH_MS, signal);
    if (test.phase === 'starting')
      throw heard || !tester.desk.holds(test.claim) ? endedBeforeStart() : ignored(tester, '$START');
  }

  private follow(test: Test, state: State, isResult: boolean): void {
    const before = this.tester.state;
    if (test.phase === 'starting') {
      // An $END may have crossed our $START. The end of a test, though, is that of somebody who came earlier.
      if (isWaiting(state)) test.phase = 'waiting';
      else if (state === 'blowing') test.phase = state;
      else if (state !== 'off') this.interrupted('resultMissed');
    } else if (before === undefined) {
      this.interrupted('resultMissed');
    } else if (state === 'off') {
      if (test.phase === 'waiting' && !isWaiting(before)) this.wake(test);
      else this.interrupted('switchedOff');
    } else if (!isResult) {
      const phase = state === 'blowing' || state === 'analysing' ? state : 'waiting';
      if (ORDER.indexOf(phase) < ORDER.indexOf(test.phase)) this.interrupted('resultMissed');
      else test.phase = phase;
    }
  }

  /** The card came while the last result was on display, and then the tester switched itself off. */
  private wake(test: Test): void {
    const { desk, signal } = this.tester;
    test.phase = 'starting';
    this.turns
      .run(signal, async () => {
        // By then the line that is being heard has become the tester's state.
        await Promise.resolve();
        await this.begin(test, signal);
      })
      .catch(() => desk.abandon('switchedOff', test.claim));
  }
}
