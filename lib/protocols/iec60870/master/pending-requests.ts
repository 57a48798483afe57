import { asUnsent, knownAs } from '../../../base/certainty';
import { FieldError, withNote } from '../../../base/errors';
import type { Priority } from '../../../line/session';
import { type Asdu, broadcastAddress, encodeAsdu, type InformationObject, type Sizes } from '../asdu/asdu';
import { CAUSE, TYPE } from '../asdu/types';
import { type Link, NotTaken } from '../link';
import { Activation, refusalInWords, type Request } from './activation';

export interface RequestOptions extends Sizes {
  commonAddress: number;
  originatorAddress: number;
  /** The station's time for each step: to take a request, to confirm it, to go on with it. */
  commandTimeoutMs: number;
  /** The station queues nothing, and sends its present values whenever it may. */
  continuous: boolean;
}

/** The station took the request and said no. */
export class StationRefusal extends FieldError {
  constructor(
    message: string,
    readonly causeOfTransmission: number,
  ) {
    super('REJECTED', message);
    if (this.isFinal) knownAs('refused', this);
  }

  /** The station does not know the request, so asking again is no use. */
  get isFinal(): boolean {
    return this.causeOfTransmission >= CAUSE.unknownType;
  }
}

/** Even a station that keeps sending what was asked for must end some time. */
const LONGEST_STEP_MS = 600_000;
/** How many times its time a station gets while it is sending queued events. */
const BACKLOG_TIMEOUTS = 10;

/** `owed`: it must come, also from behind a backlog. `hoped`: it may. `queued`: only if the station has it ready. */
type Patience = 'owed' | 'hoped' | 'queued';

/** Sends requests to a station, and waits until it has answered them. */
export class PendingRequests {
  private readonly open = new Set<Activation>();
  private readonly globalAddress: number;

  constructor(
    private readonly link: Link,
    private readonly options: RequestOptions,
  ) {
    this.globalAddress = broadcastAddress(options.commonAddressSize);
  }

  /** An interrogation is confirmed, and nothing has come with the cause that its answers should have. */
  get awaitsInterrogatedData(): boolean {
    return [...this.open].some(
      ({ request, state, answers }) => request.type === TYPE.interrogation && state === 'confirmed' && answers === 0,
    );
  }

  /** True if the ASDU belongs to a request that is under way. */
  hear(asdu: Asdu, isData: boolean): boolean {
    const { originatorAddress: ours } = this.options;
    // A station that keeps no originator address answers with 0.
    if (ours !== 0 && (asdu.originatorAddress || ours) !== ours) return false;
    return [...this.open].filter((each) => (isData ? each.hearData(asdu) : each.hearMirror(asdu))).length > 0;
  }

  async ask(request: Request, priority: Priority = 'request'): Promise<Activation> {
    const activation = new Activation(request, this.globalAddress);
    this.open.add(activation);
    try {
      await this.send(activation, priority);
      if (!request.unconfirmed) await this.follow(activation, priority);
      return activation;
    } finally {
      this.open.delete(activation);
    }
  }

  /** Sends a request to all stations, and waits for none. */
  broadcast(request: Request): Promise<void> {
    return this.link.broadcast({
      build: () => this.encode(request, objectOf(request), this.globalAddress),
      command: !isHarmless(request),
      timeLimit: request.timeLimit,
    });
  }

  private async send(activation: Activation, priority: Priority): Promise<void> {
    const { request } = activation;
    let object: InformationObject | undefined;
    const message = {
      build: () => this.encode(request, (object = objectOf(request))),
      leaving: () => activation.leave(object),
      command: !isHarmless(request),
      secret: request.secret,
      timeLimit: request.timeLimit,
    };
    try {
      await this.link.send(message, priority);
    } catch (error) {
      // A subclass says more than a copy would.
      const isPlain = error instanceof FieldError && error.constructor === FieldError;
      if (isPlain && message.command && activation.state === 'unsent') throw asUnsent(error);
      if (!(error instanceof NotTaken)) throw error;
      this.throwIfRefused(activation);
      const refusal = `${this.link.label} did not take ${activation.title}: ${error.message}.`;
      throw new FieldError('REJECTED', `${refusal} It was not carried out; try again later.`);
    }
  }

  private async follow(activation: Activation, priority: Priority): Promise<void> {
    const { request } = activation;
    const { termination, isAnswer } = request;
    const { continuous, commonAddress } = this.options;
    const wait = (isOver: () => boolean, patience: Patience): Promise<boolean> =>
      this.waitFor(activation, isOver, patience, priority);
    try {
      if (!(await wait(() => activation.state !== 'sent', 'owed'))) {
        throw this.overdue(request.type === TYPE.read ? 'answer' : 'confirm', activation);
      }
      const isOwed = termination === true;
      const patience = termination === 'ifQueued' ? 'queued' : isOwed || isAnswer ? 'owed' : 'hoped';
      // A continuous station that sends its values again, and no termination, has finished.
      const hasEnded = (): boolean =>
        activation.state !== 'confirmed' || (!isOwed && continuous && activation.answers > 1);
      while (termination) {
        if (!(await wait(hasEnded, patience)) && isOwed) throw this.overdue('terminate', activation);
        if (commonAddress !== this.globalAddress || activation.state !== 'terminated') break;
        // The next station's confirmation may be queued behind this one's termination.
        if (!(await wait(() => activation.state === 'confirmed', 'queued'))) break;
      }
      if (activation.state === 'deactivated') {
        throw new FieldError('REJECTED', `${this.link.label} broke off ${activation.title}, as it was deactivated.`);
      }
    } catch (error) {
      if (isHarmless(request) || activation.state === 'refused') throw error;
      const stage = activation.state === 'sent' ? 'sent' : 'confirmed';
      throw withNote(error, `The request was ${stage}, and may have been carried out.`);
    }
  }

  /** False when the station's time is up. Each ASDU that belongs to the request gives it that time afresh. */
  private async waitFor(
    activation: Activation,
    isOver: () => boolean,
    patience: Patience,
    priority: Priority,
  ): Promise<boolean> {
    const { commandTimeoutMs, continuous } = this.options;
    const startedAt = performance.now();
    let backlogAt = startedAt;
    const isMet = await this.link.waitFor({
      priority,
      whileQueued: patience === 'queued',
      secret: activation.request.secret ?? false,
      isOver,
      // A station that always has data proves nothing by sending more.
      dueAt: () =>
        Math.min(
          Math.max(backlogAt, continuous ? 0 : activation.heardAt) + commandTimeoutMs,
          startedAt + LONGEST_STEP_MS,
        ),
      noteBacklog() {
        const now = performance.now();
        if (patience === 'owed' && now - startedAt < BACKLOG_TIMEOUTS * commandTimeoutMs) backlogAt = now;
      },
    });
    this.throwIfRefused(activation);
    return isMet;
  }

  private throwIfRefused({ state, refusal, title, request }: Activation): void {
    if (state !== 'refused') return;
    throw new StationRefusal(
      `${this.link.label} refused ${title}: ${refusalInWords(refusal, request.advice)}.`,
      refusal,
    );
  }

  private overdue(step: string, { title }: Activation): FieldError {
    const late = `${this.link.label} did not ${step} ${title} within ${this.options.commandTimeoutMs} ms.`;
    return new FieldError('TIMEOUT', `${late} Check commonAddress and the field sizes, or raise commandTimeout.`);
  }

  private encode(request: Request, object: InformationObject, commonAddress = this.options.commonAddress): Buffer {
    const { type, cause = CAUSE.activation } = request;
    const { originatorAddress } = this.options;
    return encodeAsdu({ type, cause, originatorAddress, commonAddress, objects: [object] }, this.options);
  }
}

function isHarmless({ harmless, isAnswer }: Request): boolean {
  return harmless ?? isAnswer !== undefined;
}

function objectOf({ address = 0, element }: Request): InformationObject {
  return { address, raw: 0, qualifier: 0, ...element?.() };
}
