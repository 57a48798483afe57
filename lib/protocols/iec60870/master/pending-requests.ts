import { FieldError, messageOf, withNote } from '../../../base/errors';
import type { Priority } from '../../../line/session';
import { Activation, refusalInWords, type Request } from './activation';
import { type Asdu, encodeAsdu, type InformationObject, type Sizes } from '../asdu/asdu';
import { broadcastAddress } from '../link101/frame';
import type { Link } from '../link101/link';
import { CAUSE, TYPE } from '../asdu/types';

export interface RequestOptions extends Sizes {
  commonAddress: number;
  /** The station's time for each step: to take a request, to confirm it, to go on with it. */
  commandTimeoutMs: number;
}

/** The station took the request and said no. */
export class StationRefusal extends FieldError {
  constructor(
    message: string,
    readonly causeOfTransmission: number,
  ) {
    super('REJECTED', message);
  }

  /** The station does not know the request, so asking again is no use. */
  get isFinal(): boolean {
    return this.causeOfTransmission >= CAUSE.unknownType;
  }
}

const DOUBT = 'may have been carried out';
const FIRST_PAUSE_MS = 10;
const LONGEST_PAUSE_MS = 200;
/** Even a station that keeps sending what was asked for must end some time. */
const LONGEST_STEP_MS = 600_000;
/** How many times its time a station gets while it is sending queued events. */
const BACKLOG_TIMEOUTS = 10;
/** On a crowded line the time may pass before the station has been asked. */
const FEWEST_POLLS = 3;

/** Sends requests to a station, and polls it until it has answered them. */
export class PendingRequests {
  private readonly open = new Set<Activation>();

  constructor(
    private readonly link: Link,
    private readonly options: RequestOptions,
  ) {}

  /** True if the ASDU belongs to a request that is under way. */
  hear(asdu: Asdu): boolean {
    return [...this.open].filter((activation) => activation.hear(asdu)).length > 0;
  }

  async ask(request: Request, priority: Priority = 'request'): Promise<Activation> {
    const activation = new Activation(request);
    this.open.add(activation);
    if (request.secret) this.link.secret = true;
    try {
      await this.handOver(activation, priority);
      if (request.unconfirmed) return activation;
      if (!(await this.pollUntil(() => activation.confirmed, activation, priority, true))) {
        throw this.overdue(request.type === TYPE.read ? 'answer' : 'confirm', activation);
      }
      if (!request.termination) return activation;
      const isOwed = request.termination === true;
      const hasEnded = (): boolean =>
        activation.terminated ||
        (request.termination === 'ifQueued' && !this.link.accessDemand) ||
        // A continuous station that sends its values again, and no termination, has finished.
        (!isOwed && this.link.isContinuous && activation.answers > 1);
      const ended = await this.pollUntil(hasEnded, activation, priority, isOwed);
      if (!ended && isOwed) throw this.overdue('terminate', activation);
      return activation;
    } catch (error) {
      const isCertain = isHarmless(request) || !activation.sent || activation.refusal !== undefined;
      // The line says so itself of a frame that got no answer.
      if (isCertain || messageOf(error).includes(DOUBT)) throw error;
      throw withNote(error, `The request was ${activation.confirmed ? 'confirmed' : 'sent'}, and ${DOUBT}.`);
    } finally {
      this.open.delete(activation);
      if (request.secret) this.link.secret = false;
    }
  }

  /** Sends a request to all stations, none of which answers. */
  broadcast(request: Request): Promise<void> {
    const commonAddress = broadcastAddress(this.options.commonAddressSize);
    return this.link.broadcast({
      build: () => this.encode(request, objectOf(request), commonAddress),
      command: !isHarmless(request),
      timeLimit: request.timeLimit,
    });
  }

  private async handOver(activation: Activation, priority: Priority): Promise<void> {
    const { request } = activation;
    const { label } = this.link.station;
    let object: InformationObject | undefined;
    const build = (): Buffer => this.encode(request, (object = objectOf(request)));
    const message = {
      build,
      leaving: () => (activation.sent = object),
      command: !isHarmless(request),
      timeLimit: request.timeLimit,
    };
    const send = (): ReturnType<Link['send']> => this.link.send(message, priority);
    let outcome = await send();
    if (outcome === 'full' && (await this.pollUntil(() => !this.link.isFull, activation, priority))) {
      outcome = await send();
    }
    if (outcome === 'accepted') return;
    this.throwIfRefused(activation);
    const reason = outcome === 'full' ? 'its buffer stays full (DFC)' : outcome.refusal;
    const refusal = `${label} did not take ${activation.title}: ${reason}. It was not carried out; try again later.`;
    activation.sent = undefined;
    throw new FieldError('REJECTED', refusal);
  }

  /**
   * False when the station's time is up. Each ASDU that belongs to the request gives it that time afresh, and so,
   * for an answer that is owed, do the events that are queued before it.
   */
  private async pollUntil(
    isDone: () => boolean,
    activation: Activation,
    priority: Priority,
    isOwed = false,
  ): Promise<boolean> {
    const { link } = this;
    const { commandTimeoutMs } = this.options;
    const startedAt = performance.now();
    let progressAt = startedAt;
    let { progress } = activation;
    for (let polls = 0, pauseMs = 0; ; polls++) {
      this.throwIfRefused(activation);
      if (isDone()) return true;
      const now = performance.now();
      const isLate = now - progressAt > commandTimeoutMs || now - startedAt > LONGEST_STEP_MS;
      if (isLate && polls >= FEWEST_POLLS) return false;
      if (pauseMs > 0) await new Promise((resolve) => setTimeout(resolve, pauseMs));
      const gotData = await link.poll(priority);
      // A station that answers every poll with data proves nothing by sending more.
      const wentOn = activation.progress > progress && !link.isContinuous;
      const isBacklog = isOwed && gotData && link.accessDemand && now - startedAt < BACKLOG_TIMEOUTS * commandTimeoutMs;
      if (wentOn || isBacklog) progressAt = performance.now();
      ({ progress } = activation);
      if (wentOn || link.accessDemand) pauseMs = 0;
      else pauseMs = gotData ? FIRST_PAUSE_MS : Math.min(Math.max(2 * pauseMs, FIRST_PAUSE_MS), LONGEST_PAUSE_MS);
    }
  }

  private throwIfRefused({ refusal, title }: Activation): void {
    if (refusal === undefined) return;
    throw new StationRefusal(`${this.link.station.label} refused ${title}: ${refusalInWords(refusal)}.`, refusal);
  }

  private overdue(step: string, { title }: Activation): FieldError {
    const late = `${this.link.station.label} did not ${step} ${title} within ${this.options.commandTimeoutMs} ms.`;
    return new FieldError('TIMEOUT', `${late} Check commonAddress and the field sizes, or raise commandTimeout.`);
  }

  private encode(request: Request, object: InformationObject, commonAddress = this.options.commonAddress): Buffer {
    const { type, cause = CAUSE.activation } = request;
    return encodeAsdu({ type, cause, commonAddress, objects: [object] }, this.options);
  }
}

function isHarmless({ harmless, isAnswer }: Request): boolean {
  return harmless ?? isAnswer !== undefined;
}

function objectOf({ address = 0, element }: Request): InformationObject {
  return { address, raw: 0, qualifier: 0, ...element?.() };
}
