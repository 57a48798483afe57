import type { TimeLimit } from '../../../base/time-limit';
import { fromWords, NO_BYTES, toWords } from '../../../base/bytes';
import { badInput, FieldError } from '../../../base/errors';
import { MAY_HAVE_RUN } from '../../../line/job';
import type { Session } from '../../../line/session';
import type { Table } from '../section';
import type { Range } from '../map';
import { type AnswerRule, standardRule } from '../frames/answer-rule';
import { ModbusException } from '../frames/exceptions';
import { type Frame, MISFIT } from '../frames/framing';
import { FILE_REFERENCE, fileRecordHead, packBits, pduOf, READ_FUNCTIONS, readHeadBytes } from '../frames/pdu';
import { type Addressee, AnsweredRequest, ModbusRequest, type RequestOptions } from './exchanges';

/** A device as the client needs to know it. */
export interface Target extends Addressee {
  /** More about the exception just received, for devices that keep it in a register. */
  explainException?: (client: ModbusClient) => Promise<string>;
}

export const REPEATABLE: RequestOptions = { repeatable: true };
export const ONCE: RequestOptions = {};
const BUSY_PAUSE_MS = 100;
const BROADCAST_READS = new Set([1, 2, 3, 4, 7, 17, 20, 23, 43]);
const MISFIT_CURE = 'Check the unit id, the framing and the model.';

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
    return pdu.subarray(readHeadBytes(this.target.map.section));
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
  async request(pdu: Buffer, options = ONCE): Promise<Buffer> {
    return (await this.transact(pdu, options)).pdu;
  }

  /** As `request`, with the unit that answered. */
  transact(pdu: Buffer, options = ONCE): Promise<Frame> {
    const { locate } = this;
    this.locate = undefined;
    if (locate) return locate().then(() => this.transact(pdu, options));
    if (options.answer === 'none' || (this.isBroadcast && !options.anyUnit)) return this.tell(pdu, options);
    const rule = options.answer ?? standardRule(pdu, this.target.map.section.wideReadCount);
    return this.ask(pdu, options, rule, 0);
  }

  private async tell(pdu: Buffer, options: RequestOptions): Promise<Frame> {
    const { target, session } = this;
    if (!options.anyUnit && BROADCAST_READS.has(pdu.readUInt8(0))) this.refuseBroadcast();
    const request = new ModbusRequest(session, target, pdu, options, this.timeLimit);
    await session.exchange(request);
    return { unitId: target.unitId, pdu: NO_BYTES, tag: request.transactionId };
  }

  /** Every poll comes through here, and `then` costs it less than an async function. */
  private ask(pdu: Buffer, options: RequestOptions, rule: AnswerRule, retried: number): Promise<Frame> {
    const request = new AnsweredRequest(this.session, this.target, pdu, options, this.timeLimit, rule);
    return this.session.exchange(request).then((frame) => {
      if (frame.misfit !== undefined) throw this.misfit(frame.misfit, !options.repeatable);
      if (frame.pdu[0] === pdu[0]) return frame;
      const exception = request.exceptionIn(frame.pdu);
      const busyRetries = options.repeatable ? this.target.retries : (this.target.map.section.busyWriteRetries ?? 0);
      if (!exception.retry || retried >= busyRetries) return this.explained(exception, options);
      this.session.device.restFor(BUSY_PAUSE_MS);
      return this.ask(pdu, options, rule, retried + 1);
    });
  }

  private async explained(exception: ModbusException, { unexplained }: RequestOptions): Promise<never> {
    const { explainException } = this.target;
    if (explainException && !unexplained) exception.message += await explainException(this);
    throw exception;
  }

  private misfit(diagnosis = '', mayHaveRun = false): FieldError {
    const cause = diagnosis ? `. ${diagnosis}` : `: ${MISFIT.reason}. ${MISFIT_CURE}`;
    const doubt = mayHaveRun ? ` ${MAY_HAVE_RUN}` : '';
    return new FieldError('BAD_FRAME', `${this.session.device.label} sent an unusable answer${cause}${doubt}`);
  }
}
