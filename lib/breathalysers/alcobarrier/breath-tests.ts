import { abortWith, unlessAborted } from '../../base/abort';
import { PatientTimer } from '../../base/patient-timer';
import { checkDeadline, type Wait } from '../in-time';
import { type Claim, endedBeforeStart, type CardOwner, testUnderWay } from '../card-owner';
import type { TestControl } from '../gate';
import { type FieldError, toFieldError } from '../../base/errors';
import { type Commands, jsonRequest, noAnswer, type Turn, verdictError } from './commands';
import { type HttpClient, limited } from './http';
import { parseJson } from './json';
import { LeftoverTest } from './leftover-test';
import type { Attempt, Results } from './results';
import { HEAD_LENGTH, latestIn, onlyRepeats, resultIn, showsStart, statesIn } from './start-answer';
import { type Analyser, CODE } from './status';
import type { StatusStream } from './status-stream';
import type { Timing } from './timing';

export interface TestParts {
  client: HttpClient;
  commands: Commands;
  stream: StatusStream;
  results: Results;
  cardOwner: CardOwner;
  timing: Timing;
  /** Aborted when the module is closed. */
  life: AbortSignal;
}

/** An answer is parsed anew for each piece, but only up to this length, which is that of hundreds of states. */
const LIVE_LENGTH = 32_768;
const START = jsonRequest({ cmdType: 'startTest', WaitResult: 'On' });

/** Starts and stops an Alcobarrier's tests. */
export class AlcobarrierTests implements TestControl {
  /** Settles when the latest attempt is over. */
  private over = Promise.resolve();

  private readonly leftover: LeftoverTest;

  constructor(private readonly module: TestParts) {
    this.leftover = new LeftoverTest(module.client.name, () => this.stopLeftover());
  }

  /** `before` is absent for a stream's first status. */
  streamShows(now: Analyser, before: Analyser | undefined): void {
    // While an answer is coming, the stream may still be showing the test before.
    if (!this.module.results.attempt?.answering) this.leftover.streamShows(now, before);
  }

  close(): void {
    this.leftover.close();
  }

  async start(claim: Claim, wait: Wait): Promise<void> {
    const { cardOwner, commands, results, stream, life } = this.module;
    cardOwner.reserve(claim, () => void this.halt({ signal: life }).catch(() => undefined));
    const timeUpAt = performance.now() + claim.timeoutMs;
    try {
      await commands.inTurn(wait, async (turn) => {
        await unlessAborted(stream.tried, turn.signal);
        await this.module.client.locate(turn.signal);
        if (!cardOwner.holds(claim)) throw endedBeforeStart();
        if (results.somebodyBlows) throw testUnderWay();
        // The node that started this one has been redeployed.
        if (results.attempt) results.end(results.attempt);
        if (this.leftover.isOverdue)
          await this.haltIn({ ...turn, beforeSending: () => undefined }).catch(() => undefined);
        await this.request(claim, turn, timeUpAt);
      });
    } catch (error) {
      cardOwner.release(claim);
      throw error;
    }
  }

  async stop(wait: Wait): Promise<void> {
    checkDeadline(wait);
    this.module.cardOwner.abandon('stopped');
    await this.halt(wait);
  }

  private halt(wait: Wait): Promise<void> {
    return this.module.commands.inTurn(wait, (turn) => this.haltIn(turn));
  }

  private async stopLeftover(): Promise<void> {
    const { commands, cardOwner, stream, results, life } = this.module;
    const isDue = (): boolean =>
      this.leftover.isOverdue && cardOwner.phase === 'free' && stream.status !== undefined && !results.somebodyBlows;
    if (isDue()) await commands.inTurn({ signal: life }, async (turn) => (isDue() ? this.haltIn(turn) : undefined));
  }

  private async haltIn(turn: Turn): Promise<void> {
    const { commands, results, timing } = this.module;
    let timer: NodeJS.Timeout | undefined;
    let refusal: FieldError | undefined;
    try {
      const answer = await commands.jsonIn(turn, { cmdType: 'stopTest' });
      refusal = verdictError('stopTest', answer.stopTest, answer);
      if (refusal) throw refusal;
      this.leftover.ended();
      // Once its own answer has told how it ended, that end can't be taken for the next test's.
      await Promise.race([this.over, new Promise((resolve) => (timer = setTimeout(resolve, timing.lagMs / 4)))]);
    } finally {
      clearTimeout(timer);
      // A test that the module would not stop goes on, and its answer may be the only word of its result.
      if (results.attempt && !(refusal && results.attempt.answering)) results.end(results.attempt);
    }
  }

  /** Settles when the module has taken or refused the test. Its answer is read on until the test ends. */
  private request(claim: Claim, turn: Turn, timeUpAt: number): Promise<void> {
    const { client, results, cardOwner, timing, life } = this.module;
    const connection = new AbortController();
    const release = abortWith(connection, turn.signal, life);
    let onOver: () => void;
    let takeBack: (() => void) | undefined;
    this.over = new Promise((resolve) => (onOver = resolve));
    const beforeSending = (): void => {
      turn.beforeSending();
      takeBack = this.leftover.begun(timeUpAt);
    };
    return new Promise((resolve, reject) => {
      const accept = (): void => {
        timer.clear();
        release();
        results.accept(attempt);
        resolve();
      };
      const attempt = results.begin(claim, () => {
        timer.clear();
        release();
        connection.abort(endedBeforeStart());
        onOver();
      });
      const timer = new PatientTimer(() => {
        if (!attempt.seenRunning) return connection.abort(noAnswer(client, timing.answerMs));
        // A proxy may keep back the answer until the test ends. A test has begun; the answer will say if it is ours.
        attempt.streamWhole = false;
        accept();
      }, timing.answerMs);
      this.readAnswer(attempt, { signal: connection.signal, beforeSending }, accept).catch((error: unknown) => {
        if (attempt.accepted) return results.answerLost(attempt);
        if (error !== connection.signal.reason && toFieldError(error).code === 'REJECTED') takeBack?.();
        cardOwner.release(claim);
        results.end(attempt);
        reject(toFieldError(error));
      });
    });
  }

  private async readAnswer(attempt: Attempt, { signal, beforeSending }: Turn, accept: () => void): Promise<void> {
    const { client, results } = this.module;
    const { displayed } = results;
    const decoder = new TextDecoder();
    let text = '';
    for await (const chunk of limited(client.stream({ ...START, beforeSending }, signal))) {
      text += decoder.decode(chunk, { stream: true });
      if (!attempt.accepted && showsStart(text.slice(0, HEAD_LENGTH))) accept();
      const latest = text.length <= LIVE_LENGTH && latestIn(text);
      if (latest) results.answerShows(attempt, latest);
    }
    const answer = parseJson(text);
    const states = statesIn(answer);
    const refusal =
      answer.startTest === undefined && states.length > 0
        ? undefined
        : verdictError('startTest', answer.startTest, answer);
    if (refusal && attempt.accepted) return results.end(attempt, 'resultMissed');
    if (refusal) throw refusal;
    accept();
    const result = resultIn(states);
    if (result && !onlyRepeats(states, displayed)) this.leftover.ended();
    if (onlyRepeats(states, displayed) || states.at(-1)?.code === CODE.testing) results.answerLost(attempt);
    else if (result) results.answered(attempt, result);
    else results.end(attempt, 'resultMissed');
  }
}
