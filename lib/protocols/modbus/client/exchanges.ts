// A Modbus request as the line sees it. These are classes so that a poll makes one object, and no closures.
import type { TimeLimit } from '../../../base/time-limit';
import type { Direction, Exchange, Phase, Recognition } from '../../../line/exchange';
import { MAY_HAVE_RUN } from '../../../line/job';
import type { Session } from '../../../line/session';
import { ANY_ANSWER, type AnswerRule } from '../frames/answer-rule';
import { describeAnswer, describeRequest } from '../frames/describe';
import { diagnose } from '../frames/diagnose';
import { addressHint, exceptionCode, meaningOf, ModbusException, TARGET_SILENT } from '../frames/exceptions';
import { answers, type Awaited, type Frame, type Framing, isFromUnit } from '../frames/framing';
import { EXCEPTION_FLAG } from '../frames/pdu';
import type { ModbusMap } from '../map';

/** A device as its requests need to know it. */
export interface Addressee {
  unitId: number;
  framing: Framing;
  timeoutMs: number;
  retries: number;
  map: ModbusMap;
  tentative: boolean | undefined;
  connectDelayMs: number | undefined;
  /** Whether the frames of this request would hold a password. */
  isSecret(request: Buffer): boolean;
  /** Called when the answer to this request is lost. It may have held a flag that clears when it is read. */
  onAnswerLost(request: Buffer): void;
}

export interface RequestOptions {
  /** Sending it twice does no harm, so it is tried again after silence, damage or "busy". */
  repeatable?: boolean;
  /** For makers' own functions. `none`: the device does not answer. */
  answer?: AnswerRule | 'none';
  /** For a user's own request: a sound frame from the unit is its answer, whatever its length and contents. */
  anyAnswer?: boolean;
  /** Silence does not make the device offline. */
  tentative?: boolean;
  timeoutMs?: number;
  /** Sent to unit 0 and answered by whichever device is there. */
  anyUnit?: boolean;
  secret?: boolean;
  /** An exception is passed on as it is, without asking the device for more. */
  unexplained?: boolean;
}

/** In Modbus TCP the transaction number alone picks a frame. `misfit` says why it is no answer all the same. */
export type Reply = Frame & { misfit?: string };

/** How long devices get to act on a request that has no answer. */
const TURNAROUND_MS = 100;
/** The pause that ends an RTU answer of unknown length. USB adapters hold bytes back for up to 16 ms. */
const QUIET_MS = 20;

/** A request that nobody answers. */
export class ModbusRequest implements Exchange<Reply> {
  readonly request: Buffer;
  /** 0 in framings that have none. */
  readonly transactionId: number;
  readonly timeLimit: TimeLimit | undefined;

  constructor(
    protected readonly session: Session,
    protected readonly target: Addressee,
    protected readonly pdu: Buffer,
    protected readonly options: RequestOptions,
    timeLimit: TimeLimit | undefined,
  ) {
    const { framing, map, unitId } = target;
    this.transactionId = framing.tagged ? (map.section.fixedTransactionId ?? session.line.nextTag()) : 0;
    this.request = framing.encode({ unitId: options.anyUnit ? 0 : unitId, pdu, tag: this.transactionId });
    // A procedure's reads prepare its writes, so it is dropped as a whole.
    const isLimited = this.changesDevice || (session.exclusive && session.priority === 'request');
    this.timeLimit = isLimited ? timeLimit : undefined;
  }

  get repeatable(): boolean {
    return this.options.repeatable === true;
  }

  get retries(): number {
    return this.target.retries;
  }

  /** A read that moves a cursor is not repeatable, yet does no harm by being late. */
  get changesDevice(): boolean {
    return !this.repeatable && this.pdu.readUInt8(0) > 4;
  }

  get secret(): boolean {
    return this.options.secret ?? this.target.isSecret(this.pdu);
  }

  get timeoutMs(): number {
    return this.options.timeoutMs ?? TURNAROUND_MS;
  }

  get answerBytes(): number {
    return 0;
  }

  get tentative(): boolean | undefined {
    return this.options.tentative ?? this.target.tentative;
  }

  get silenceMs(): number | undefined {
    return this.target.map.section.silenceMs;
  }

  get restMs(): number | undefined {
    return this.target.map.section.restMs;
  }

  get connectDelayMs(): number | undefined {
    return this.target.connectDelayMs;
  }

  get toAnyDevice(): boolean | undefined {
    return this.options.anyUnit;
  }

  describe(frame: Buffer, direction: Direction): string {
    const { framing, map } = this.target;
    if (direction === 'tx') return describeRequest(this.pdu);
    return describeAnswer(this.pdu, framing.decode(frame).pdu, map.section, framing.tagged);
  }

  onAnswerLost(): void {
    this.target.onAnswerLost(this.pdu);
  }
}

/** A request, and the way to know its answer. */
export class AnsweredRequest extends ModbusRequest implements Awaited {
  readonly tag: number | undefined;
  readonly functionCode: number;

  constructor(
    session: Session,
    target: Addressee,
    pdu: Buffer,
    options: RequestOptions,
    timeLimit: TimeLimit | undefined,
    readonly rule: AnswerRule,
  ) {
    super(session, target, pdu, options, timeLimit);
    const hasOwnNumber = target.framing.tagged && target.map.section.fixedTransactionId === undefined;
    this.tag = hasOwnNumber ? this.transactionId : undefined;
    this.functionCode = pdu.readUInt8(0);
  }

  /** Modbus TCP devices that ignore the unit often answer with their own. */
  get unitId(): number | undefined {
    const { unitId, framing } = this.target;
    return this.options.anyUnit || (framing.tagged && (unitId === 0 || unitId === 255)) ? undefined : unitId;
  }

  get aliasUnitId(): number | undefined {
    return this.target.map.section.answersAsUnit;
  }

  override get timeoutMs(): number {
    return this.options.timeoutMs ?? this.target.timeoutMs;
  }

  override get answerBytes(): number {
    return this.target.framing.frameLength(this.rule.maxLength);
  }

  get quietMs(): number | undefined {
    if (this.rule.length && !this.options.anyAnswer) return undefined;
    return QUIET_MS + this.session.line.options.timing.silenceMs;
  }

  get answerMayEqualRequest(): boolean | undefined {
    return this.rule.mirrored;
  }

  /** Writes of different values to one place have one answer. */
  usuallyRepeats(): boolean {
    return this.functionCode === 15 || this.functionCode === 16;
  }

  diagnose(received: Buffer): string | undefined {
    return diagnose(received, this.pdu, this.awaited(this.rule), this.target.framing);
  }

  recognise(received: Buffer, phase: Phase): Recognition<Reply> {
    const { options } = this;
    const { framing, unitId } = this.target;
    let found: Recognition<Reply> = framing.findAnswer(received, this, phase);
    // The standard's answer is looked for first, as it is known without waiting for silence.
    if (options.anyAnswer && (found?.kind !== 'answer' || framing.tagged)) {
      const other = framing.findAnswer(received, this.awaited(ANY_ANSWER), phase);
      if (other?.kind === 'answer' && (found?.kind !== 'answer' || other.end > found.end)) found = other;
    }
    if (found?.kind !== 'answer') return found;
    const { value } = found;
    if (options.anyUnit) found.foreign = value.unitId !== unitId;
    const fits = answers(options.anyAnswer ? this.awaited(ANY_ANSWER) : this, value.pdu);
    if (!isFromUnit(this, value.unitId) || !fits) value.misfit = this.diagnose(received.subarray(found.start)) ?? '';
    if (value.pdu.readUInt8(0) & EXCEPTION_FLAG && value.pdu.length > 1) {
      const exception = this.exceptionIn(value.pdu);
      found.exception = true;
      if (exception.kind === 'absent') found.absent = exception;
      // The gateway passed the request on, and only the answer may have been lost.
      const wasPassedOn = exception.kind === 'absent' && exception.exception === TARGET_SILENT;
      if (wasPassedOn && !this.repeatable) exception.message += ` ${MAY_HAVE_RUN}`;
    }
    return found;
  }

  exceptionIn(answer: Buffer): ModbusException {
    const code = exceptionCode(answer);
    const meaning = meaningOf(code, this.target.map.section, this.target.framing.tagged);
    const text = meaning.text + addressHint(code, this.pdu, this.target.map.section);
    return new ModbusException(code, { ...meaning, text }, this.session.device.label, describeRequest(this.pdu));
  }

  /** A plain object, which may be spread. */
  private awaited(rule: AnswerRule): Awaited {
    const { unitId, aliasUnitId, functionCode, transactionId } = this;
    return { unitId, aliasUnitId, functionCode, transactionId, rule };
  }
}
