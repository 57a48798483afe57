import { abortWith } from '../../base/abort';
import { FieldError, toFieldError, withNote } from '../../base/errors';
import { PatientTimer } from '../../base/patient-timer';
import { SerialQueue } from '../../base/serial-queue';
import { Outage, type TimeLimit, tooLate, whenTooLate } from '../../base/time-limit';
import { TESTER_QUEUE } from '../gate';
import type { Wait } from '../in-time';
import type { Answer, HttpClient, Request } from './http';
import { isOk, type Json, parseJson, textOf } from './json';
import { OUTPUTS, readAnalyser } from './status';

/** A command that leaves at the last moment still gets this long for its answer. */
const LEAST_ANSWER_MS = 100;

export function jsonRequest(command: Json): Request {
  // The limit's format is 0.00, and JSON.stringify would drop its last zeros.
  const text = JSON.stringify(command).replace(/(?<=[{,]"PorogValue":)[\d.]+/, (limit) => Number(limit).toFixed(2));
  return {
    method: 'POST',
    path: '/cmd',
    body: Buffer.from(text),
    headers: { 'Content-Type': 'application/json' },
    harmless: String(command.cmdType).startsWith('get'),
  };
}

/** Why the module did not say Ok to `what`, if it did not. */
export function verdictError(what: string, verdict: unknown, answer: Json): FieldError | undefined {
  if (isOk(verdict)) return undefined;
  const { state, detail } = readAnalyser(answer.AnalyzerStat);
  const said = textOf(verdict)?.slice(0, 60);
  const why = state ? `, as its state is ${detail ?? state}` : '';
  return said
    ? new FieldError('REJECTED', `The Alcobarrier answered ${said} to ${what}${why}.`)
    : new FieldError('BAD_FRAME', `The Alcobarrier did not confirm ${what}, which may have been carried out.`);
}

/** One job's hold on the module. */
export interface Turn {
  /** Aborted when the node or the module closes, and when it gets too late to send. */
  signal: AbortSignal;
  /** For the job's requests: it throws if it is too late. */
  beforeSending: () => void;
}

/** Sends a module's requests one at a time, in the order given, and none that changes it late. */
export class Commands {
  private readonly turns = new SerialQueue(TESTER_QUEUE);
  /** From the start of a turn until the module next answers. */
  private readonly outage = new Outage();

  constructor(
    private readonly client: HttpClient,
    private readonly timeoutMs: number,
    private readonly life: AbortSignal,
  ) {}

  /** `command` may be made when its turn comes, as one that holds the time must be. */
  json(command: Json | (() => Json), signal: AbortSignal, timeLimit?: TimeLimit): Promise<Json> {
    return this.inTurn({ signal, timeLimit }, (turn) =>
      this.jsonIn(turn, typeof command === 'function' ? command() : command, timeLimit),
    );
  }

  send(request: Request, signal: AbortSignal, timeLimit?: TimeLimit): Promise<Answer> {
    return this.inTurn({ signal, timeLimit }, (turn) => this.exchange(turn, request));
  }

  /** For a job that has its turn. */
  async jsonIn(turn: Turn, command: Json, timeLimit?: TimeLimit): Promise<Json> {
    const switches = Object.values(OUTPUTS).some((field) => field in command);
    const { body } = await this.exchange(turn, jsonRequest(command), switches ? timeLimit : undefined);
    return parseJson(body.toString());
  }

  async inTurn<T>({ signal, timeLimit }: Wait, job: (turn: Turn) => Promise<T>): Promise<T> {
    const { client, outage } = this;
    const controller = new AbortController();
    const release = abortWith(controller, signal, this.life);
    const stopWatching = whenTooLate(timeLimit, outage, client.name, (error) => controller.abort(error));
    const beforeSending = (): void => {
      stopWatching();
      const error = tooLate(timeLimit, outage, client.name);
      if (error) throw error;
    };
    let hasBegun = false;
    const run = async (): Promise<T> => {
      hasBegun = true;
      const error = tooLate(timeLimit, outage, client.name);
      if (error) throw error;
      outage.begin(performance.now());
      try {
        const outcome = await job({ signal: controller.signal, beforeSending });
        outage.end(performance.now());
        return outcome;
      } catch (thrown) {
        if (toFieldError(thrown).code === 'REJECTED') outage.end(performance.now());
        throw thrown;
      }
    };
    timeLimit?.onWaiting?.((reason) => {
      if (hasBegun || controller.signal.aborted) return false;
      controller.abort(reason);
      return true;
    });
    try {
      return await this.turns.run(run, { signal: controller.signal });
    } finally {
      stopWatching();
      release();
    }
  }

  /** With `recallAt`, a request that the network may still be holding is taken back when that limit runs out. */
  private async exchange(turn: Turn, request: Request, recallAt?: TimeLimit): Promise<Answer> {
    const { client, outage } = this;
    const isFile = request.path !== '/cmd';
    // A file takes the module much longer than a command does.
    const timeoutMs = isFile ? 4 * this.timeoutMs : this.timeoutMs;
    await client.locate(turn.signal);
    const controller = new AbortController();
    const silence = noAnswer(client, timeoutMs);
    const timer = new PatientTimer(() => controller.abort(silence), timeoutMs);
    const release = abortWith(controller, turn.signal);
    let recall: PatientTimer | undefined;
    const beforeSending = (): void => {
      turn.beforeSending();
      const sentAt = performance.now();
      if (isFile) outage.end(sentAt);
      if (!recallAt) return;
      const waitMs = Math.max(recallAt.expiresAt(outage) - sentAt, LEAST_ANSWER_MS);
      const takeBack = (): void => controller.abort(noAnswer(client, Math.round(waitMs)));
      recall = new PatientTimer(() => void (client.heardAt < sentAt && takeBack()), waitMs);
    };
    try {
      const answer = await client.fetch({ ...request, beforeSending }, controller.signal);
      outage.end(performance.now());
      return answer;
    } catch (error) {
      if (controller.signal.reason === silence) {
        this.turns.failWaiting(withNote(silence, 'This request was waiting, and was not sent.'));
      }
      throw error;
    } finally {
      timer.clear();
      recall?.clear();
      release();
    }
  }
}

export function noAnswer(client: HttpClient, timeoutMs: number): FieldError {
  return new FieldError(
    'TIMEOUT',
    `${client.name} did not answer within ${timeoutMs} ms. Check the network and its power.`,
  );
}
