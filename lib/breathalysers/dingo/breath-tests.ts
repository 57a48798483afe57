import { FieldError } from '../../base/errors';
import { type AbandonReason, type Claim, endedBeforeStart, type Sighting, testUnderWay } from '../card-owner';
import type { TestControl } from '../gate';
import { checkDeadline, type Wait } from '../in-time';
import type { TestResult } from '../result';
import { isTesting, isUnusable, isWaiting, type State } from './messages';
import { forbidden, ignored, SWITCH_MS, switchOff, switchOn } from './power';
import type { Follower, Heard, Tester } from './tester';

interface Test {
  claim: Claim;
  /** The tester was off, so it is switched off again if nobody blows. */
  switchedOn: boolean;
  /** `$START` has been sent, and only `$END` heard since. That may have crossed it. */
  awaitsPower: boolean;
  /** Whether all that the tester said before the card has been heard, however late its lines come. */
  hasCaughtUp: () => boolean;
  /** Whether a `$TRIGGER` has come since the card, and if its lines had caught up by then. */
  trigger: 'none' | 'afterCard' | 'unproven';
}

/** A page takes under 100 ms on the wire, and the rest is for the network. */
const PAGE_MS = 1500;

const SIGHTINGS: Partial<Record<State, Sighting>> = {
  preparing: 'beginsAfresh',
  ready: 'ready',
  calibrationDue: 'ready',
  blowing: 'blowBegins',
  analysing: 'analyses',
};

/**
 * Starts and stops a Dingo's tests, and tells the card's owner what it does. A Dingo has no command for one test:
 * it takes whoever blows. So a claim lasts only while nothing suggests that a test has gone by unheard.
 */
export class DingoTests implements TestControl, Follower {
  /** Set once the tester's lines count for it. */
  private test: Test | undefined;

  /** `answersPages` becomes true with the first page, and may be known from before a deploy. */
  constructor(
    private readonly tester: Tester,
    public answersPages = false,
  ) {
    tester.follower = this;
  }

  async start(claim: Claim, wait: Wait): Promise<void> {
    const { tester } = this;
    const hasCaughtUp = tester.commands.pageOrder.mark();
    const test: Test = { claim, switchedOn: false, awaitsPower: false, hasCaughtUp, trigger: 'none' };
    tester.cardOwner.reserve(claim, () => void (test.switchedOn && this.switch(false, tester).catch(() => undefined)));
    try {
      await tester.inTurn(wait, () => this.begin(test, wait));
    } catch (error) {
      tester.cardOwner.release(claim);
      throw error;
    }
  }

  async stop(wait: Wait): Promise<void> {
    checkDeadline(wait);
    this.tester.cardOwner.abandon('stopped');
    await this.switch(false, wait);
  }

  switch(on: boolean, wait: Wait): Promise<void> {
    return this.tester.inTurn(wait, () => (on ? switchOn : switchOff)(this.tester, wait));
  }

  heard(heard: Heard, result: TestResult | undefined): void {
    const { cardOwner } = this.tester;
    const { test } = this;
    if (test && cardOwner.holds(test.claim)) this.follow(test, heard);
    if (!result) return;
    if (test && !this.mayOwn(test, result)) this.interrupted('resultMissed');
    cardOwner.publish(result, test?.claim);
  }

  pageHeard(): void {
    this.answersPages = true;
    this.catchUp();
  }

  interrupted(reason: AbandonReason): void {
    if (this.test) this.tester.cardOwner.abandon(reason, this.test.claim);
    this.test = undefined;
  }

  private async begin(test: Test, wait: Wait): Promise<void> {
    const { tester } = this;
    const { cardOwner } = tester;
    await this.lookAtTester(wait);
    if (!cardOwner.holds(test.claim)) throw endedBeforeStart();
    const { state } = tester;
    if (isTesting(state)) throw testUnderWay();
    if (isUnusable(state)) throw forbidden(state, 'takes no test. See to it at the tester');
    this.test = test;
    this.catchUp();
    // Even a tester that was warming up a moment ago may be taking a blow by now.
    if (state) cardOwner.saw(state === 'off' ? 'beginsAfresh' : 'ready', test.claim);
    if (state && state !== 'off') return;
    test.switchedOn = state === 'off';
    test.awaitsPower = true;
    await tester.command('$START', wait);
    await tester.until(() => !test.awaitsPower || !cardOwner.holds(test.claim), SWITCH_MS, wait.signal);
    if (test.awaitsPower) throw cardOwner.holds(test.claim) ? ignored(tester, '$START') : endedBeforeStart();
  }

  /** Lines keep their order, so once a page has come, whatever the tester said before the card has been heard. */
  private async lookAtTester(wait: Wait): Promise<void> {
    const { tester } = this;
    const { faults, pagesHeard } = tester;
    const ask = async (page: 1 | 2, isNeedless: () => boolean): Promise<boolean> => {
      const before = pagesHeard[page];
      await tester.command(`$ST${page}`, wait);
      return tester.until(() => pagesHeard[page] > before || isNeedless(), PAGE_MS, wait.signal);
    };
    const isSettled = (): boolean => tester.state !== undefined && !isWaiting(tester.state);
    if (tester.state === undefined) {
      // A tester says nothing by itself while it analyses, and that result would be an earlier person's.
      await ask(1, isSettled);
    } else if (isWaiting(tester.state) && pagesHeard[2] > 0 && !(await ask(2, isSettled))) {
      throw new FieldError('REJECTED', 'The Dingo did not answer, so somebody may be blowing. Start the test again.');
    }
    // One that is not ready is asked again as soon as it is.
    if (faults.ofSensors.length === 0 || !isWaiting(tester.state)) return;
    throw new FieldError('REJECTED', `The Dingo reports ${faults.ofSensors.join(' and ')}. Have it serviced.`);
  }

  /** Asks for page 2 until an answer is sure to be from after the card. An earlier request may have been lost. */
  private catchUp(): void {
    const { test, tester } = this;
    if (!test || !tester.cardOwner.holds(test.claim) || test.trigger !== 'none' || test.hasCaughtUp()) return;
    tester.commands.tell('$ST2', tester).catch(() => undefined);
  }

  /** A tester that never answers a page gives no way to tell late lines, and is taken at its word. */
  private mayOwn({ trigger, hasCaughtUp }: Test, { passed }: TestResult): boolean {
    if (trigger === 'none' && passed) return false;
    return trigger === 'afterCard' || (trigger === 'none' && hasCaughtUp()) || !this.answersPages;
  }

  private follow(test: Test, { state, before, fromPage, afterPause }: Heard): void {
    const { cardOwner } = this.tester;
    if (state === 'blowing' && !fromPage && test.trigger === 'none')
      test.trigger = test.hasCaughtUp() ? 'afterCard' : 'unproven';
    if (isWaiting(state) && this.answersPages) this.catchUp();
    const sighting = fromPage && isTesting(state) ? 'analyses' : SIGHTINGS[state];
    if (state === 'off') {
      if (test.awaitsPower) return;
      if (before === 'finished' || before === 'blowError') this.wake(test);
      else this.interrupted('switchedOff');
    } else if (isUnusable(state)) {
      this.interrupted(state === 'error' ? 'fault' : 'switchedOff');
    } else if (sighting && afterPause && !isTesting(state) && !test.awaitsPower) {
      // A pause can hide this person's test, but is too short to hide the wait for the next person's as well.
      this.interrupted('resultMissed');
    } else {
      const wasUnknown = cardOwner.phase === 'starting';
      if (sighting) cardOwner.saw(sighting, test.claim);
      // What came from a tester that nobody had heard may be an earlier person's, and then this test never began.
      if (!wasUnknown || (sighting && cardOwner.holds(test.claim))) test.awaitsPower = false;
    }
  }

  /** The card came while the last result was on display, and then the tester switched itself off. */
  private wake(test: Test): void {
    const { tester } = this;
    test.awaitsPower = true;
    tester
      .inTurn(tester, async () => {
        // By then the line that is being heard has become the tester's state.
        await Promise.resolve();
        await this.begin(test, tester);
      })
      .catch(() => tester.cardOwner.abandon('switchedOff', test.claim));
  }
}
