import { diagnose } from '../frames/diagnose';
import type { TimeLimit } from '../../../base/time-limit';
import { fromWords, NO_BYTES, toWords } from '../../../base/bytes';
import { badInput, FieldError } from '../../../base/errors';
import type { Exchange, Phase, Recognition } from '../../../line/exchange';
import { MAY_HAVE_RUN } from '../../../line/job';
import type { Session } from '../../../line/session';
import type { Table } from '../section';
import type { ModbusMap, Range } from '../map';
import { ANY_ANSWER, type AnswerRule, standardRule } from '../frames/answer-rule';
import { describeAnswer, describeRequest } from '../frames/describe';
import { exceptionCode, meaningOf, ModbusException } from '../frames/exceptions';
import { answers, type Awaited, type Frame, type Framing, isFromUnit, MISFIT } from '../frames/framing';
import { EXCEPTION_FLAG, FILE_REFERENCE, fileRecordHead, packBits, pduOf, READ_FUNCTIONS } from '../frames/pdu';

/** A device as the client needs to know it. */
export interface Target {
  unitId: number;
  framing: Framing;
  timeoutMs: number;
  retries: number;
  map: ModbusMap;
  tentative: boolean | undefined;
  /** Whether the frames of this request would hold a password. */
  isSecret(request: Buffer): boolean;
  /** Called when the answer to this request is lost. It may have held a flag that clears when it is read. */
  onAnswerLost(request: Buffer): void;
  /** More about the exception just received, for devices that keep it in a register. */
  explainException?: (client: ModbusClient) => Promise<string>;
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

/** How long devices get to act on a request that has no answer. */
const TURNAROUND_MS = 100;
const BUSY_PAUSE_MS = 100;
/** The pause that ends an RTU answer of unknown length. USB adapters hold bytes back for up to 16 ms. */
const QUIET_MS = 20;
const REPEATABLE: RequestOptions = { repeatable: true };
const BROADCAST_READS = new Set([1, 2, 3, 4, 7, 17, 20, 23, 43]);
const GATEWAY_TARGET_SILENT = 11;
const MISFIT_CURE = 'Check the unit id, the framing and the model.';

/** In Modbus TCP the transaction number alone picks a frame. `misfit` says why it is no answer all the same. */
type Reply = Frame & { misfit?: string };

/** Writes of different values to one place have one answer. */
const isWriteAnswer = (): boolean => true;

/** The Modbus functions, over one session with one device. */
export class ModbusClient {
  /** Finds out where the device is, before the next request after a change of its unit id. */
  private locate: (() => Promise<void>) | undefined;

  constructor(
    readonly session: Session,
    private target: Target,
    private readonly timeLimit?: TimeLimit,
  ) {}

  /** On a serial line unit 0 is everybody, and nobody answers. In Modbus TCP it is an address like any other. */
  get isBroadcast(): boolean {
    return this.session.device.isBroadcast;
  }

  refuseBroadcast(): void {
    if (!this.isBroadcast) return;
    throw badInput('Unit 0 is a broadcast, which no device answers. Read from the device’s own unit id.');
  }

  /**
   * The device was given this unit id, which may hold at once or only after a restart. If another request follows,
   * reads of `probe` decide where it goes. Frames get lost, so only an answer at the old id keeps it there.
   */
  follow(unitId: number, probe: Range, likely: boolean): void {
    if (unitId === this.target.unitId) return;
    const [old, moved] = [this.target, { ...this.target, unitId }];
    const answersAt = async (target: Target): Promise<boolean> => {
      this.target = target;
      const options = { ...REPEATABLE, tentative: true, unexplained: true };
      return this.read(probe.table, probe.address, probe.length, options).then(
        () => true,
        (error: unknown) => error instanceof ModbusException && error.kind !== 'absent',
      );
    };
    this.locate = async () => {
      if (likely && (await answersAt(moved))) return;
      if (!(await answersAt(old))) this.target = moved;
    };
  }

  /** Registers as bytes, or bits packed from the lowest. */
  async read(table: Table, address: number, count: number, options = REPEATABLE): Promise<Buffer> {
    const { pdu } = await this.transact(pduOf(READ_FUNCTIONS[table], [address, count]), options);
    return pdu.subarray(this.target.map.section.wideReadCount ? 3 : 2);
  }

  /** Uses function 6 or 16, whichever the device has and the length calls for. */
  async writeRegisters(address: number, data: Buffer, options?: RequestOptions): Promise<void> {
    const { map } = this.target;
    if (map.has(16) && (data.length > 2 || !map.has(6))) {
      const head = [address, data.length / 2];
      const pdu = map.section.wideByteCount
        ? pduOf(16, [...head, data.length, ...toWords(data)])
        : pduOf(16, head, data);
      await this.request(pdu, options);
      return;
    }
    for (const [index, word] of toWords(data).entries()) await this.request(pduOf(6, [address + index, word]), options);
  }

  /** Uses function 5 or 15, whichever the device has and the length calls for. */
  async writeCoils(address: number, bits: readonly boolean[], options?: RequestOptions): Promise<void> {
    const { map } = this.target;
    if (map.has(15) && (bits.length > 1 || !map.has(5))) {
      await this.request(pduOf(15, [address, bits.length], packBits(bits)), options);
      return;
    }
    const { coilOn = 0xff00, coilOff = 0 } = map.section;
    for (const [index, bit] of bits.entries()) {
      await this.request(pduOf(5, [address + index, bit ? coilOn : coilOff]), options);
    }
  }

  async readFile(file: number, record: number, count: number, options = REPEATABLE): Promise<Buffer> {
    const answer = await this.request(pduOf(20, [], fileRecordHead(file, record, count)), options);
    if (answer[3] !== FILE_REFERENCE) throw this.misfit();
    return answer.subarray(4);
  }

  async writeFile(file: number, record: number, values: readonly number[]): Promise<void> {
    await this.request(pduOf(21, [], Buffer.concat([fileRecordHead(file, record, values.length), fromWords(values)])));
  }

  /** Sends any PDU and gives the answer's, which is empty when none is expected. An exception is thrown. */
  async request(pdu: Buffer, options: RequestOptions = {}): Promise<Buffer> {
    return (await this.transact(pdu, options)).pdu;
  }

  /** As `request`, with the unit that answered. */
  async transact(pdu: Buffer, options: RequestOptions = {}): Promise<Frame> {
    const { locate } = this;
    this.locate = undefined;
    if (locate) await locate();
    const { target, session } = this;
    const { section } = target.map;
    const functionCode = pdu.readUInt8(0);
    const broadcast = this.isBroadcast && !options.anyUnit;
    if (broadcast && BROADCAST_READS.has(functionCode)) this.refuseBroadcast();
    const rule =
      options.answer === 'none' || broadcast ? undefined : (options.answer ?? standardRule(pdu, section.wideReadCount));
    // Modbus TCP devices that ignore the unit often answer with their own.
    const anyUnit = options.anyUnit || (target.framing.tagged && (target.unitId === 0 || target.unitId === 255));

    const busyRetries = options.repeatable ? target.retries : (section.busyWriteRetries ?? 0);
    for (let retried = 0; ; retried++) {
      const tag = target.framing.tagged ? (section.fixedTransactionId ?? session.line.nextTag()) : 0;
      const awaited = rule && {
        unitId: anyUnit ? undefined : target.unitId,
        aliasUnitId: section.answersAsUnit,
        functionCode,
        tag,
        rule,
      };
      const frame = await session.exchange(this.exchangeFor(pdu, tag, awaited, options));
      if (!awaited) return { unitId: target.unitId, pdu: NO_BYTES, tag };
      if (frame.misfit !== undefined) throw this.misfit(frame.misfit, !options.repeatable);
      if (frame.pdu[0] === functionCode) return frame;

      const exception = this.exception(pdu, frame.pdu);
      if (!exception.retry || retried >= busyRetries) {
        if (target.explainException && !options.unexplained) exception.message += await target.explainException(this);
        throw exception;
      }
      session.device.restFor(BUSY_PAUSE_MS);
    }
  }

  private exchangeFor(
    pdu: Buffer,
    tag: number,
    awaited: Awaited | undefined,
    options: RequestOptions,
  ): Exchange<Reply> {
    const { target, session } = this;
    const { framing } = target;
    const { section } = target.map;
    const { repeatable = false, anyUnit } = options;
    // A read that moves a cursor is not repeatable, yet does no harm by being late.
    const changesDevice = !repeatable && pdu.readUInt8(0) > 4;
    // A procedure's reads prepare its writes, so it is dropped as a whole.
    const isLimited = changesDevice || (session.exclusive && session.priority === 'request');
    return {
      request: framing.encode({ unitId: anyUnit ? 0 : target.unitId, pdu, tag }),
      repeatable,
      retries: target.retries,
      changesDevice,
      timeLimit: isLimited ? this.timeLimit : undefined,
      secret: options.secret ?? target.isSecret(pdu),
      describe: (frame, direction) =>
        direction === 'tx'
          ? describeRequest(pdu)
          : describeAnswer(pdu, framing.decode(frame).pdu, section, framing.tagged),

      recognise: awaited && ((received, phase) => this.recognise(received, phase, pdu, awaited, options)),
      diagnose: awaited && ((received) => diagnose(received, pdu, awaited, framing)),
      timeoutMs: options.timeoutMs ?? (awaited ? target.timeoutMs : TURNAROUND_MS),
      answerBytes: awaited ? framing.frameLength(awaited.rule.maxLength) : 0,
      tag: framing.tagged && section.fixedTransactionId === undefined ? tag : undefined,
      quietMs:
        awaited?.rule.length && !options.anyAnswer ? undefined : QUIET_MS + session.line.options.timing.silenceMs,
      answerMayEqualRequest: awaited?.rule.mirrored,
      usuallyRepeats: pdu[0] === 15 || pdu[0] === 16 ? isWriteAnswer : undefined,
      tentative: options.tentative ?? target.tentative,
      onAnswerLost: () => target.onAnswerLost(pdu),

      silenceMs: section.silenceMs,
      restMs: section.restMs,
      toAnyDevice: anyUnit,
    };
  }

  private recognise(
    received: Buffer,
    phase: Phase,
    request: Buffer,
    awaited: Awaited,
    options: RequestOptions,
  ): Recognition<Reply> {
    const { framing, unitId } = this.target;
    let found: Recognition<Reply> = framing.findAnswer(received, awaited, phase);
    // The standard's answer is looked for first, as it is known without waiting for silence.
    if (options.anyAnswer && (found?.kind !== 'answer' || framing.tagged)) {
      const other = framing.findAnswer(received, { ...awaited, rule: ANY_ANSWER }, phase);
      if (other?.kind === 'answer' && (found?.kind !== 'answer' || other.end > found.end)) found = other;
    }
    if (found?.kind !== 'answer') return found;
    const { value } = found;
    if (options.anyUnit) found.foreign = value.unitId !== unitId;
    const fits = answers(options.anyAnswer ? { ...awaited, rule: ANY_ANSWER } : awaited, value.pdu);
    if (!isFromUnit(awaited, value.unitId) || !fits) {
      value.misfit = diagnose(received.subarray(found.start), request, awaited, framing) ?? '';
    }
    if (value.pdu.readUInt8(0) & EXCEPTION_FLAG && value.pdu.length > 1) {
      const exception = this.exception(request, value.pdu);
      found.exception = true;
      if (exception.kind === 'absent') found.absent = exception;
      // The gateway passed the request on, and only the answer may have been lost.
      const wasPassedOn = exception.kind === 'absent' && exception.exception === GATEWAY_TARGET_SILENT;
      if (wasPassedOn && !options.repeatable) exception.message += ` ${MAY_HAVE_RUN}`;
    }
    return found;
  }

  private exception(request: Buffer, answer: Buffer): ModbusException {
    const code = exceptionCode(answer);
    const meaning = meaningOf(code, this.target.map.section, this.target.framing.tagged);
    return new ModbusException(code, meaning, this.session.device.label, describeRequest(request));
  }

  private misfit(diagnosis = '', mayHaveRun = false): FieldError {
    const cause = diagnosis ? `. ${diagnosis}` : `: ${MISFIT.reason}. ${MISFIT_CURE}`;
    const doubt = mayHaveRun ? ` ${MAY_HAVE_RUN}` : '';
    return new FieldError('BAD_FRAME', `${this.session.device.label} sent an unusable answer${cause}${doubt}`);
  }
}
