import type { AbandonReason, Claim, CardOwner } from '../card-owner';
import type { TestResult } from '../result';
import type { Opinion } from './second-opinion';
import { SentResults, isSame } from './sent-results';
import { type Analyser, CODE } from './status';

/** A test that we asked for, from the request until its end. */
export interface Attempt {
  claim: Claim;
  /** Called once it is over. Nothing more of its answer may be passed on afterwards. */
  onEnd(): void;
  accepted: boolean;
  /** Its answer is still coming, and will name its result. */
  answering: boolean;
  /** The stream has been whole since the request, so the next result on it can only be this test's. */
  streamWhole: boolean;
  /** The stream has shown a test running since the request. */
  seenRunning: boolean;
  /** Where its blow has been seen. Once the answer has shown it, the stream, which may be behind, is not asked. */
  blowSeenIn?: 'answer' | 'stream';
  /** A result from the stream that waits to be compared with the answer's. */
  held?: Held;
  /** Results that went out as nobody's, and may yet turn out to be this test's. */
  doubtful: TestResult[];
  /** The answer's result, while it waits for the stream to show that it is not one of those. */
  unproven?: { result: TestResult; timer: NodeJS.Timeout };
}

interface Held {
  result: TestResult;
  ours: boolean;
  /** Another test began behind it. */
  followed?: boolean;
  /** The module has been asked about it. */
  queried?: boolean;
  timer: NodeJS.Timeout;
}

export interface ResultSources {
  restartStream: () => void;
  secondOpinion: (result: TestResult) => Promise<Opinion>;
}

/** Of one attempt. Past it the oldest is forgotten. */
const MAX_DOUBTFUL = 100;

/**
 * Makes one result of each test. The status stream shows every test but not whose it is; the answer to startTest
 * shows only ours. They are separate sockets, so either may be first, late or lost. Timing can't tell
 * one test from two with equal results, so a result is sent again only when the stream has shown it again.
 */
export class Results {
  attempt: Attempt | undefined;
  /** The analyser as the stream last showed it. */
  private analyser: Analyser | undefined;
  private readonly sentResults: SentResults;

  constructor(
    private readonly cardOwner: CardOwner,
    private readonly lagMs: number,
    private readonly sources: ResultSources,
  ) {
    this.sentResults = new SentResults(lagMs, sources.restartStream);
  }

  /** While an echo is due, the stream is still showing a test that has ended. */
  get somebodyBlows(): boolean {
    const detail = this.analyser?.detail;
    return !this.sentResults.due && (detail === 'blowing' || detail === 'analysing');
  }

  /** The result that the stream shows on the display. */
  get displayed(): TestResult | undefined {
    return this.analyser?.result;
  }

  begin(claim: Claim, onEnd: () => void): Attempt {
    const streamWhole = this.analyser !== undefined;
    this.attempt = { claim, onEnd, accepted: false, answering: true, streamWhole, seenRunning: false, doubtful: [] };
    return this.attempt;
  }

  /** `isChange` is false for a whole status, in which a result is an old one. */
  streamShows(now: Analyser, isChange: boolean): void {
    const before = this.analyser;
    this.analyser = now;
    if (!isChange || !before) {
      if (now.code !== CODE.testing) this.sentResults.streamAtRest();
      return this.distrustStream('connectionLost');
    }
    if (now.code === before.code && now.detail === before.detail) return;
    const { attempt } = this;
    if (now.result && endsTest(before, now.result)) {
      this.streamResult(now.result);
    } else if (attempt && now.code === CODE.testing) {
      attempt.seenRunning = true;
      if (attempt.blowSeenIn !== 'answer' && !attempt.held) this.testShows(attempt, now, 'stream');
      if (attempt.held) attempt.held.followed = true;
    } else if (!attempt?.held && before.code === CODE.testing) {
      this.distrustStream('resultMissed');
    }
  }

  /** The module has taken the command, so whatever was blown before is no part of this test. */
  accept(attempt: Attempt): void {
    if (attempt.accepted) return;
    attempt.accepted = true;
    this.cardOwner.saw('beginsAfresh', attempt.claim);
  }

  /** The latest state in an answer that is still coming. */
  answerShows(attempt: Attempt, now: Analyser): void {
    if (now.code === CODE.testing) this.testShows(attempt, now, 'answer');
  }

  streamBroken(): void {
    this.analyser = undefined;
    this.sentResults.streamBroken();
    this.distrustStream('connectionLost');
  }

  /** The whole answer has come, with the test's result. */
  answered(attempt: Attempt, result: TestResult): void {
    if (this.attempt !== attempt) return;
    if (attempt.held && isSame(attempt.held.result, result)) {
      takeHeld(attempt);
    } else if (attempt.doubtful.some((sent) => isSame(sent, result))) {
      attempt.answering = false;
      attempt.unproven = { result, timer: setTimeout(() => this.end(attempt, 'resultMissed'), this.lagMs) };
      return;
    } else {
      this.sentResults.expect(result);
    }
    this.end(attempt, undefined, result);
  }

  /** The answer is over without a result, which leaves it to the stream. */
  answerLost(attempt: Attempt): void {
    if (this.attempt !== attempt) return;
    attempt.answering = false;
    if (attempt.held) this.settleHeld(attempt);
    else if (!attempt.streamWhole) this.end(attempt, 'connectionLost');
  }

  /** Without a reason or a result, the claim is left to the caller. A held result goes out as nobody's. */
  end(attempt: Attempt, reason?: AbandonReason, result?: TestResult): void {
    if (this.attempt !== attempt) return;
    this.attempt = undefined;
    clearTimeout(attempt.unproven?.timer);
    attempt.onEnd();
    if (reason) this.cardOwner.abandon(reason, attempt.claim);
    const held = takeHeld(attempt);
    if (held) this.cardOwner.publish(held);
    if (result) this.cardOwner.publish(result, attempt.claim);
  }

  close(): void {
    this.sentResults.clear();
    if (this.attempt) this.end(this.attempt, 'connectionLost');
  }

  private streamResult(result: TestResult): void {
    if (this.sentResults.take(result)) return;
    const answered = this.attempt?.unproven?.result;
    if (this.attempt && answered && isSame(answered, result)) return this.end(this.attempt, undefined, answered);
    if (this.attempt?.held) this.doubtHeld(this.attempt);
    const { attempt } = this;
    if (!attempt) return this.cardOwner.publish(result);
    const ours = attempt.accepted && attempt.streamWhole && (!result.passed || attempt.blowSeenIn !== undefined);
    // Where only the answer can give the result its card, the answer is worth a longer wait.
    const waitMs = ours ? this.lagMs / 2 : this.lagMs * 2;
    attempt.held = { result, ours, timer: setTimeout(() => this.settleHeld(attempt), waitMs) };
    if (!attempt.answering) this.settleHeld(attempt);
  }

  /** The answer has not vouched for the held result, and can't be waited for. */
  private settleHeld(attempt: Attempt): void {
    const { held } = attempt;
    if (!held || held.queried) return;
    if (!held.ours || held.followed) return this.doubtHeld(attempt);
    held.queried = true;
    void this.sources.secondOpinion(held.result).then((opinion) => {
      if (attempt.held !== held) return;
      const isOurs = opinion === 'latest' || (opinion === 'refused' && !attempt.answering);
      if (isOurs && !held.followed) this.end(attempt, undefined, takeHeld(attempt));
      else this.doubtHeld(attempt);
    });
  }

  /** Either the test before ours ended late or the one after it has begun. Only the answer can tell. */
  private doubtHeld(attempt: Attempt): void {
    const result = takeHeld(attempt);
    this.distrustStream('resultMissed');
    if (!result) return;
    attempt.doubtful = [...attempt.doubtful, result].slice(-MAX_DOUBTFUL);
    this.cardOwner.publish(result);
  }

  /** The module runs one test for each command, so the order of a blow's steps decides nothing but the time limit. */
  private testShows(attempt: Attempt, { detail }: Analyser, source: 'answer' | 'stream'): void {
    if (!attempt.accepted) return;
    const blows = detail === 'blowing' || detail === 'analysing';
    if (blows) attempt.blowSeenIn = source;
    if (blows || attempt.blowSeenIn === source) this.cardOwner.saw(blows ? 'analyses' : 'blowBreaks', attempt.claim);
  }

  private distrustStream(reason: AbandonReason): void {
    const { attempt } = this;
    if (!attempt) return;
    attempt.streamWhole = false;
    if (!attempt.answering) this.end(attempt, reason);
  }
}

function takeHeld(attempt: Attempt): TestResult | undefined {
  const { held } = attempt;
  clearTimeout(held?.timer);
  attempt.held = undefined;
  return held?.result;
}

/** After a lock, a result is that of another port's test. After an absence of the analyser, it is an old one. */
function endsTest(before: Analyser, result: TestResult): boolean {
  if (before.code === null || before.code === CODE.locked) return false;
  return result.outcome !== 'incomplete' || !before.result;
}
