import { TESTER_QUEUE } from '../gate';
import { SerialQueue } from '../../base/serial-queue';
import { FieldError, toFieldError, withNote } from '../../base/errors';
import { type HttpClient, readAll, type Request } from './http';
import { isOk, type Json, parseJson, textOf } from './json';
import { readAnalyser } from './status';

export function jsonRequest(command: Json): Request {
  return {
    method: 'POST',
    path: '/cmd',
    body: Buffer.from(JSON.stringify(command)),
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

/** Sends a module's short requests, one at a time. */
export class Commands {
  private readonly turns = new SerialQueue(TESTER_QUEUE);

  constructor(
    private readonly client: HttpClient,
    private readonly timeoutMs: number,
    private readonly life: AbortSignal,
  ) {}

  /** `command` may be made when its turn comes, as one that holds the time must be. */
  async json(command: Json | (() => Json), signal: AbortSignal): Promise<Json> {
    const make = (): Request => jsonRequest(typeof command === 'function' ? command() : command);
    return parseJson((await this.inTurn(make, signal)).toString());
  }

  send(request: Request, signal: AbortSignal): Promise<Buffer> {
    return this.inTurn(() => request, signal);
  }

  private inTurn(make: () => Request, signal: AbortSignal): Promise<Buffer> {
    return this.turns.run(
      async () => {
        const request = make();
        // A file takes the module much longer than a command does.
        const timeoutMs = request.path === '/cmd' ? this.timeoutMs : 4 * this.timeoutMs;
        const controller = new AbortController();
        const timer = setTimeout(() => controller.abort(noAnswer(this.client, timeoutMs)), timeoutMs);
        const release = abortWith(controller, signal, this.life);
        try {
          return await readAll(this.client.stream(request, controller.signal));
        } catch (thrown) {
          const error = toFieldError(thrown);
          // A command that waited out a long outage, such as one that opens a lock, would come as a surprise.
          if (error.code === 'TIMEOUT') {
            this.turns.failWaiting(
              withNote(noAnswer(this.client, timeoutMs), 'This request was waiting, and was not sent.'),
            );
          }
          throw error;
        } finally {
          clearTimeout(timer);
          release();
        }
      },
      { signal },
    );
  }
}

export function noAnswer(client: HttpClient, timeoutMs: number): FieldError {
  return new FieldError(
    'TIMEOUT',
    `${client.name} did not answer within ${timeoutMs} ms. Check the network and its power.`,
  );
}

/** Aborts the controller with any of the signals, until the returned function is called. `AbortSignal.any` leaks. */
export function abortWith(controller: AbortController, ...signals: AbortSignal[]): () => void {
  const pass = (): void => {
    const aborted = signals.find((signal) => signal.aborted);
    if (aborted) controller.abort(aborted.reason);
  };
  pass();
  for (const signal of signals) signal.addEventListener('abort', pass);
  return () => signals.forEach((signal) => signal.removeEventListener('abort', pass));
}
