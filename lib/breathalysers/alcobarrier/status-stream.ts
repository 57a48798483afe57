import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { abortWith } from '../../base/abort';
import { FieldError, toFieldError } from '../../base/errors';
import { PatientTimer } from '../../base/patient-timer';
import { type Commands, jsonRequest, noAnswer } from './commands';
import type { HttpClient, Request } from './http';
import { type Json, MAX_BYTES, parseJson, tryJson, unusable } from './json';
import { OmittedFields } from './omitted-fields';
import { applyChange, describeStatus } from './status';
import type { Timing } from './timing';

export interface StatusListener {
  /** `change` is absent for a whole status, which says nothing of how things came to be so. */
  status(status: Json, change: Json | undefined): void;
  /** There is no stream. Whatever comes next is from a connection made after this moment. */
  broken(): void;
  /** The stream can't be had. */
  down(error: FieldError): void;
}

/** How long the stream's events wait for a field that one of them left out. */
const ASIDE_MS = 500;
const STAT: Request = { method: 'GET', path: '/stat', headers: { Accept: 'text/event-stream' }, harmless: true };
const ENDED = new FieldError('OFFLINE', 'The Alcobarrier sent no status. Check that the URL is that of its module.');
const STALE = new FieldError('OFFLINE', 'The status stream fell behind.');

/** Follows a module's server-sent events, for as long as it lives. */
export class StatusStream {
  /** Undefined while there is no stream. */
  status: Json | undefined;
  /** Settles once the first try at connecting has an outcome. */
  readonly tried: Promise<void>;
  private onTried = (): void => undefined;
  private connection = new AbortController();
  private timer: PatientTimer | undefined;
  private failures = 0;
  private closed = false;

  constructor(
    private readonly client: HttpClient,
    private readonly commands: Commands,
    private readonly timing: Timing,
    private readonly listener: StatusListener,
  ) {
    this.tried = new Promise((resolve) => (this.onTried = resolve));
    this.after(0, () => void this.follow());
  }

  /** Starts afresh, so that nothing that is still on its way is ever heard. */
  restart(): void {
    this.connection.abort(STALE);
  }

  close(): void {
    this.closed = true;
    this.timer?.clear();
    this.restart();
    this.onTried();
  }

  private async follow(): Promise<void> {
    const connection = (this.connection = new AbortController());
    const { retryMs } = this.timing;
    const startedAt = performance.now();
    this.listener.broken();
    const error = await this.read(connection).then(() => ENDED, toFieldError);
    if (this.closed) return;
    const worked = this.status !== undefined;
    this.status = undefined;
    this.listener.broken();
    if (error !== STALE) this.client.dropIdleSockets();
    // A stream that was closed is simply opened again: only a failure to do so means that the module is away.
    if (error !== STALE && (!worked || error.code !== 'OFFLINE')) this.listener.down(error);
    if (worked && performance.now() - startedAt > 4 * retryMs) this.failures = 0;
    this.onTried();
    this.after(retryMs * 2 ** Math.min(this.failures++, 4), () => void this.follow());
  }

  private async read(connection: AbortController): Promise<void> {
    const { signal } = connection;
    const { answerMs } = this.timing;
    await this.client.locate(signal);
    signal.throwIfAborted();
    this.after(answerMs, () => connection.abort(noAnswer(this.client, answerMs)));
    const decoder = new TextDecoder();
    const tooLarge = unusable('an event of over 1 MB');
    const omitted = new OmittedFields(() => this.askAtOnce(signal));
    const events: EventSourceMessage[] = [];
    const parser = createParser({
      maxBufferSize: MAX_BYTES,
      onError(error) {
        if (error.type === 'max-buffer-size-exceeded') throw tooLarge;
      },
      onEvent: (event) => {
        if (Buffer.byteLength(event.data) > MAX_BYTES) throw tooLarge;
        events.push(event);
      },
    });
    for await (const chunk of this.client.stream(STAT, signal)) {
      parser.feed(decoder.decode(chunk, { stream: true }));
      for (const event of events.splice(0)) await this.take(event, omitted, signal);
    }
  }

  /** Past the queue of commands, as a command in it may be waiting for the stream. */
  private async askAtOnce(signal: AbortSignal): Promise<Json | undefined> {
    const controller = new AbortController();
    const timer = new PatientTimer(() => controller.abort(STALE), ASIDE_MS);
    const release = abortWith(controller, signal);
    const answer = await this.client
      .fetch(jsonRequest({ cmdType: 'getStat' }), controller.signal)
      .catch(() => undefined);
    timer.clear();
    release();
    return answer && tryJson(answer.body.toString());
  }

  /** An event that can't be read ends the stream, as every later one builds on it. */
  private async take({ event, data }: EventSourceMessage, omitted: OmittedFields, signal: AbortSignal): Promise<void> {
    if (data.trim() === '') return;
    const before = event === 'initialState' ? undefined : this.status;
    const json = await omitted.fillIn(parseJson(data), before);
    signal.throwIfAborted();
    this.status = applyChange(before ?? {}, json);
    this.after(this.timing.probeMs, () => void this.probe());
    this.listener.status(this.status, before && json);
    this.onTried();
  }

  /** The stream has no heartbeat, so only a question tells a quiet module from a dead one, or from a dead stream. */
  private async probe(): Promise<void> {
    const { connection, status } = this;
    let behind = false;
    try {
      const answer = await this.commands.json({ cmdType: 'getStat' }, connection.signal);
      behind = JSON.stringify(describeStatus(answer)) !== JSON.stringify(describeStatus(status ?? {}));
    } catch (thrown) {
      const error = toFieldError(thrown);
      if (this.status === status && (error.code === 'TIMEOUT' || error.code === 'OFFLINE')) connection.abort(error);
    }
    if (this.status !== status || connection.signal.aborted) return;
    if (behind) this.after(this.timing.lagMs, () => this.restart());
    else this.after(this.timing.probeMs, () => void this.probe());
  }

  private after(delayMs: number, step: () => void): void {
    this.timer?.clear();
    this.timer = new PatientTimer(step, delayMs);
  }
}
