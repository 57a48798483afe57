// The Modbus server's side of one client, whatever answers for its units.
import { Fifo } from '../../../base/fifo';
import type { Client, ClientHandler } from '../../../line/listener/client';
import { describeAnswer, describeRequest } from '../frames/describe';
import { BUSY, DEVICE_FAILURE, ExceptionAnswer, exceptionTo, ILLEGAL_FUNCTION, NO_PATH } from '../frames/exceptions';
import type { Frame, Framing } from '../frames/framing';
import { EXCEPTION_FLAG } from '../frames/pdu';
import { onlyReads } from '../frames/read-only';
import { EchoFilter } from './echo-filter';
import { type Answer, Call, type Units } from './handler';
import { AsciiReader } from './readers/ascii-reader';
import { MbapReader } from './readers/mbap-reader';
import type { RequestReader, RequestSink } from './readers/reader';
import { RtuReader } from './readers/rtu-reader';

/** A simulated line has only `peer` and `write`. */
export type ClientEnd = Pick<Client, 'peer'> & { write(bytes: Buffer): unknown } & Partial<
    Pick<Client, 'monitor' | 'show' | 'showStray' | 'close' | 'end'>
  >;

/** Past this many unanswered requests, a client is told that the server is busy. */
const MAX_OPEN_CALLS = 256;
/** A client that ends its stream this soon after a request still wants that done. One that ends later has given up. */
const HALF_CLOSE_MS = 50;

/** A client's requests to one unit are carried out in their order. Those to other units do not wait for them. */
export class ClientSession implements ClientHandler, RequestSink {
  private readonly reader: RequestReader;
  private readonly echo: EchoFilter | undefined;
  /** By unit, the calls behind one that is being carried out. */
  private readonly queues = new Map<number, Fifo<Call>>();
  private readonly open = new Set<Call>();
  /** An answer that waits for the silence of a serial line. */
  private answerTimer: NodeJS.Timeout | undefined;
  private state: 'open' | 'ending' | 'closed' = 'open';

  constructor(
    private readonly client: ClientEnd,
    private readonly framing: Framing,
    private readonly units: Units,
  ) {
    const { wire } = client.peer;
    const isOwn = (unitId: number): boolean => units.handlerOf(unitId) !== undefined;
    this.echo = wire && new EchoFilter(wire.echo, wire.charMs);
    if (framing.isIntact) this.reader = new RtuReader(this, framing.isIntact, isOwn, wire);
    else this.reader = framing.tagged ? new MbapReader(this) : new AsciiReader(this);
  }

  receive(chunk: Buffer): void {
    const bytes = this.echo?.filter(chunk) ?? chunk;
    if (bytes.length > 0) this.reader.receive(bytes);
  }

  ended(): void {
    const since = performance.now() - HALF_CLOSE_MS;
    this.state = 'ending';
    // A half-closed client can't be told from one that has gone, and a series of writes must not go on without it.
    const hasSeveralWrites = [...this.open].filter(({ pdu }) => !onlyReads(pdu)).length > 1;
    for (const call of this.open) if (hasSeveralWrites || (call.waitingSince ?? since) < since) call.abandon();
    this.endIfAnswered();
  }

  close(): void {
    this.state = 'closed';
    this.echo?.close();
    clearTimeout(this.answerTimer);
    this.reader.close?.();
    for (const call of this.open) call.abandon();
  }

  request(frame: Frame, bytes: Buffer): void {
    if (this.state === 'closed' || this.echo?.isEcho(bytes)) return;
    const code = frame.pdu.readUInt8(0);
    if (code & EXCEPTION_FLAG && !this.framing.tagged) return this.answer(frame, bytes);
    if (this.client.monitor) this.show('rx', bytes, frame, describeRequest(frame.pdu));
    this.abandonEarlier(frame);
    const call = new Call(frame, this.client.peer);
    const queue = this.queues.get(call.unitId);
    if (code === 0 || code & EXCEPTION_FLAG) this.refuse(call, ILLEGAL_FUNCTION);
    else if (this.open.size >= MAX_OPEN_CALLS) this.refuse(call, BUSY);
    else if (queue) queue.push(this.keepOpen(call));
    else this.run(call);
  }

  answer(frame: Frame, bytes: Buffer): void {
    if (this.client.monitor) this.show('rx', bytes, frame, 'another device’s answer');
  }

  stray(bytes: Buffer): void {
    this.echo?.noteStray();
    this.client.showStray?.(bytes);
  }

  broken(): void {
    if (!this.client.peer.wire) this.client.close?.('it sent what is not Modbus TCP. Check its framing');
  }

  /** A client that asks again has given up on whatever it could not tell from the new answer. */
  private abandonEarlier({ tag }: Frame): void {
    clearTimeout(this.answerTimer);
    if (this.open.size === 0) return;
    for (const call of this.open) {
      if (this.framing.tagged ? call.tag !== tag : call.unitId === 0) continue;
      call.abandon();
      // All calls to that unit are given up, so the new one need not wait for a write that is still under way.
      if (!this.framing.tagged) this.queues.delete(call.unitId);
    }
  }

  private endIfAnswered(): void {
    if (this.state === 'ending' && [...this.open].every(({ abandoned }) => abandoned)) this.client.end?.();
  }

  private keepOpen(call: Call): Call {
    call.waitingSince ??= performance.now();
    this.open.add(call);
    return call;
  }

  /** False if it is still being carried out. */
  private run(call: Call): boolean {
    const answer = call.abandoned ? undefined : this.answerTo(call);
    if (!(answer instanceof Promise)) {
      this.finish(call, answer);
      return true;
    }
    const queue = this.queues.get(call.unitId) ?? new Fifo<Call>();
    this.queues.set(call.unitId, queue);
    this.keepOpen(call);
    void answer
      .catch((error: unknown) => failure(call, error))
      .then((late) => {
        this.finish(call, late);
        for (let next = queue.shift(); next; next = queue.shift()) if (!this.run(next)) return;
        if (this.queues.get(call.unitId) === queue) this.queues.delete(call.unitId);
        this.endIfAnswered();
      });
    return false;
  }

  private answerTo(call: Call): Answer | Promise<Answer> {
    const handler = this.units.handlerOf(call.unitId);
    if (!handler) return this.framing.tagged ? exceptionTo(call.pdu, NO_PATH) : undefined;
    try {
      return handler.handle(call);
    } catch (error) {
      return failure(call, error);
    }
  }

  private refuse(call: Call, code: number): void {
    if (this.framing.tagged || this.units.handlerOf(call.unitId)) this.finish(call, exceptionTo(call.pdu, code));
  }

  private finish(call: Call, answer: Answer): void {
    const { framing, client } = this;
    this.open.delete(call);
    if (!answer || call.abandoned || this.state === 'closed') return;
    const isPdu = Buffer.isBuffer(answer);
    if (isPdu && call.unitId === 0 && !framing.tagged) return;
    const frame = isPdu ? { unitId: call.unitId, pdu: answer, tag: call.tag } : answer;
    const { wire } = client.peer;
    if (!wire) return this.send(call, frame);
    // The master needs the silence to turn its line round. A timer may fire up to a millisecond early.
    this.answerTimer = setTimeout(() => this.send(call, frame), Math.ceil(wire.silenceMs) + 1);
  }

  private send(call: Call, frame: Frame): void {
    const { framing, client } = this;
    const bytes = framing.encode(frame);
    this.echo?.expect(bytes, frame.pdu.equals(call.pdu));
    client.write(bytes);
    if (client.monitor) this.show('tx', bytes, call, describeAnswer(call.pdu, frame.pdu, {}, framing.tagged));
  }

  private show(direction: 'rx' | 'tx', bytes: Buffer, request: Frame, words: string): void {
    const secret = this.units.handlerOf(request.unitId)?.isSecret?.(request);
    this.client.show?.(direction, bytes, () => `unit ${request.unitId}, ${words}`, secret);
  }
}

function failure({ pdu }: Call, error: unknown): Buffer {
  return exceptionTo(pdu, error instanceof ExceptionAnswer ? error.code : DEVICE_FAILURE);
}
