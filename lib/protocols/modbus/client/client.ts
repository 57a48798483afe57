import { fromWords, NO_BYTES, toWords } from '../../../base/bytes';
import { badInput, FieldError } from '../../../base/errors';
import type { Exchange } from '../../../line/exchange';
import type { Session } from '../../../line/session';
import type { Table } from '../section';
import type { ModbusMap } from '../map';
import { type AnswerRule, standardRule } from '../frames/answer-rule';
import { describeAnswer, describeRequest } from '../frames/describe';
import { exceptionCode, meaningOf, ModbusException } from '../frames/exceptions';
import { answers, type Awaited, type Frame, type Framing, MISFIT } from '../frames/framing';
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
  /** Whether it reads a flag that tells of changed values, and may clear when read. */
  readsChangeFlag(request: Buffer): boolean;
  /** More about the exception just received, for devices that keep it in a register. */
  explainException?: (client: ModbusClient) => Promise<string>;
}

export interface RequestOptions {
  /** Sending it twice does no harm, so it is tried again after silence, damage or "busy". */
  repeatable?: boolean;
  /** For makers' own functions. `none`: the device does not answer. */
  answer?: AnswerRule | 'none';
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

/** Writes of different values to one place have one answer. */
const isWriteAnswer = (): boolean => true;

/** The Modbus functions, over one session with one device. */
export class ModbusClient {
  constructor(
    readonly session: Session,
    private readonly target: Target,
  ) {}

  /** On a serial line unit 0 is everybody, and nobody answers. In Modbus TCP it is an address like any other. */
  get isBroadcast(): boolean {
    return this.target.unitId === 0 && !this.target.framing.tagged;
  }

  /** Registers as bytes, or bits packed from the lowest. */
  async read(table: Table, address: number, count: number, options = REPEATABLE): Promise<Buffer> {
    return (await this.request(pduOf(READ_FUNCTIONS[table], [address, count]), options)).subarray(2);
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
    const { target, session } = this;
    const functionCode = pdu.readUInt8(0);
    const broadcast = this.isBroadcast && !options.anyUnit;
    if (broadcast && BROADCAST_READS.has(functionCode)) {
      throw badInput('Unit 0 is a broadcast, which no device answers. Read from the device’s own unit id.');
    }
    const rule = options.answer === 'none' || broadcast ? undefined : (options.answer ?? standardRule(pdu));
    // Modbus TCP devices that ignore the unit often answer with their own.
    const anyUnit = options.anyUnit || (target.framing.tagged && (target.unitId === 0 || target.unitId === 255));

    const busyRetries = options.repeatable ? target.retries : (target.map.section.busyWriteRetries ?? 0);
    for (let retried = 0; ; retried++) {
      const tag = target.framing.tagged ? session.channel.line.nextTag() : 0;
      const awaited = rule && { unitId: anyUnit ? undefined : target.unitId, functionCode, tag, rule };
      const frame = await session.exchange(this.exchangeFor(pdu, tag, awaited, options));
      if (!awaited) return { unitId: target.unitId, pdu: NO_BYTES, tag };
      if ((!anyUnit && frame.unitId !== target.unitId) || !answers(awaited, frame.pdu)) throw this.misfit();
      if (frame.pdu[0] === functionCode) return frame;

      const exception = this.exception(pdu, frame.pdu);
      if (exception.kind !== 'busy' || retried >= busyRetries) {
        if (target.explainException && !options.unexplained) exception.message += await target.explainException(this);
        throw exception;
      }
      session.station.rest(performance.now() + BUSY_PAUSE_MS);
    }
  }

  private exchangeFor(
    pdu: Buffer,
    tag: number,
    awaited: Awaited | undefined,
    options: RequestOptions,
  ): Exchange<Frame> {
    const { target } = this;
    const { framing } = target;
    const { section } = target.map;
    const unitId = options.anyUnit ? 0 : target.unitId;
    const { silenceMs } = this.session.channel.line.options.timing;
    return {
      request: framing.encode({ unitId, pdu, tag }),
      recognise:
        awaited &&
        ((received, phase) => {
          const found = framing.findAnswer(received, awaited, phase);
          if (found?.kind === 'answer' && options.anyUnit) found.foreign = found.value.unitId !== target.unitId;
          if (found?.kind === 'answer' && found.value.pdu.readUInt8(0) & EXCEPTION_FLAG && found.value.pdu.length > 1) {
            const exception = this.exception(pdu, found.value.pdu);
            found.exception = true;
            if (exception.kind === 'absent') found.absent = exception;
          }
          return found;
        }),
      timeoutMs: options.timeoutMs ?? (awaited ? target.timeoutMs : TURNAROUND_MS),
      answerBytes: awaited ? framing.frameLength(awaited.rule.maxLength) : 0,
      retries: options.repeatable ? target.retries : undefined,
      tag: framing.tagged ? tag : undefined,
      repeats: pdu[0] === 15 || pdu[0] === 16 ? isWriteAnswer : undefined,
      mirrored: awaited?.rule.mirrored,
      quietMs: awaited?.rule.length ? undefined : QUIET_MS + silenceMs,
      silenceMs: section.silenceMs,
      restMs: section.restMs,
      restsLine: options.anyUnit,
      tellsOnce: target.readsChangeFlag(pdu),
      tentative: target.tentative,
      secret: options.secret ?? target.isSecret(pdu),
      describe: (frame, direction) =>
        direction === 'tx' ? describeRequest(pdu) : describeAnswer(pdu, framing.decode(frame).pdu, section),
    };
  }

  private exception(request: Buffer, answer: Buffer): ModbusException {
    const code = exceptionCode(answer);
    const meaning = meaningOf(code, this.target.map.section);
    return new ModbusException(code, meaning, this.session.station.label, describeRequest(request));
  }

  private misfit(): FieldError {
    const cure = 'Check the unit id, the framing and the model.';
    return new FieldError(
      'BAD_FRAME',
      `${this.session.station.label} sent an unusable answer: ${MISFIT.reason}. ${cure}`,
    );
  }
}
