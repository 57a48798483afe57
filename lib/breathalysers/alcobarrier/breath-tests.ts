import { abortWith, unlessAborted } from '../../base/abort';
import { PatientTimer } from '../../base/patient-timer';
import type { Wait } from '../in-time';
import { type Claim, endedBeforeStart, type CardOwner, testUnderWay } from '../card-owner';
import type { TestControl } from '../gate';
import { type FieldError, toFieldError } from '../../base/errors';
import { type Commands, jsonRequest, noAnswer, type Turn, verdictError } from './commands';
import { type HttpClient, limited } from './http';
import { parseJson } from './json';
import type { Attempt, Results } from './results';
import { HEAD_LENGTH, onlyRepeats, resultIn, showsStart, statesIn } from './start-answer';
import { CODE } from './status';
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

const START = jsonRequest({ cmdType: 'startTest', WaitResult: 'On' });

/** Starts and stops an Alcobarrier's tests. */
export class AlcobarrierTests implements TestControl {
  /** Settles when the latest attempt is over. */
  private over = Promise.resolve();

  constructor(private readonly module: TestParts) {}

  async start(claim: Claim, wait: Wait): Promise<void> {
    const { cardOwner, commands, results, stream, life } = this.module;
    cardOwner.reserve(claim, () => void this.halt({ signal: life }).catch(() => undefined));
    try {
      await commands.inTurn(wait, async (turn) => {
        await unlessAborted(stream.tried, turn.signal);
        await this.module.client.locate(turn.signal);
        if (!cardOwner.holds(claim)) throw endedBeforeStart();
        if (results.somebodyBlows) throw testUnderWay();
        // The node that started this one has been redeployed.
        if (results.attempt) results.end(results.attempt);
        await this.request(claim, turn);
      });
    } catch (error) {
      cardOwner.release(claim);
      throw error;
    }
  }

  stop(wait: Wait): Promise<void> {
    this.module.cardOwner.abandon('stopped');
    return this.halt(wait);
  }

  private halt(wait: Wait): Promise<void> {
    const { commands, results, timing } = this.module;
    return commands.inTurn(wait, async (turn) => {
      let timer: NodeJS.Timeout | undefined;
      let refusal: FieldError | undefined;
      try {
        const answer = await commands.jsonIn(turn, { cmdType: 'stopTest' });
        refusal = verdictError('stopTest', answer.stopTest, answer);
        if (refusal) throw refusal;
        // Once its own answer has told how it ended, that end can't be taken for the next test's.
        await Promise.race([this.over, new Promise((resolve) => (timer = setTimeout(resolve, timing.lagMs / 4)))]);
      } finally {
        clearTimeout(timer);
        // A test that the module would not stop goes on, and its answer may be the only word of its result.
        if (results.attempt && !(refusal && results.attempt.answering)) results.end(results.attempt);
      }
    });
  }

  /** Settles when the module has taken or refused the test. Its answer is read on until the test ends. */
  private request(claim: Claim, { signal, beforeSending }: Turn): Promise<void> {
    const { client, results, cardOwner, timing, life } = this.module;
    const connection = new AbortController();
    const release = abortWith(connection, signal, life);
    let onOver: () => void;
    this.over = new Promise((resolve) => (onOver = resolve));
    return new Promise((resolve, reject) => {
      const accept = (): void => {
        timer.clear();
        release();
        attempt.accepted = true;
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
    if (onlyRepeats(states, displayed) || states.at(-1)?.code === CODE.testing) results.answerLost(attempt);
    else if (result) results.answered(attempt, result);
    else results.end(attempt, 'resultMissed');
  }
}
