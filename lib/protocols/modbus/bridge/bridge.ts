import { certaintyOf } from '../../../base/certainty';
import { type FieldError, toFieldError } from '../../../base/errors';
import { SerialQueue } from '../../../base/serial-queue';
import { TimeLimit } from '../../../base/time-limit';
import type { Channel } from '../../../line/channel';
import type { DeviceState } from '../../../line/device-state';
import type { Peer } from '../../../line/listener/client';
import type { Session } from '../../../line/session';
import type { DeviceEvent } from '../../../operations/actions';
import { ValueCache } from '../../../operations/value-cache';
import { ModbusClient } from '../client/client';
import { anyProfileSays } from '../client/sensitive-requests';
import { ANY_ANSWER, standardRule } from '../frames/answer-rule';
import { describeRequest } from '../frames/describe';
import { BUSY, exceptionTo, ILLEGAL_FUNCTION, ModbusException, NO_PATH, TARGET_SILENT } from '../frames/exceptions';
import type { Frame } from '../frames/framing';
import { FRAMING_BY_NAME } from '../frames/framings';
import { rangesOf } from '../frames/pdu';
import { onlyReads } from '../frames/read-only';
import { NO_POINTS } from '../map';
import type { FramingName } from '../section';
import type { Answer, Call, UnitHandler } from '../server/handler';
import { SilentUnits } from './silent-units';

export interface BridgeOptions {
  /** On the connection's side. */
  framing: FramingName;
  timeoutMs: number;
  readOnly: boolean;
  tell(event: DeviceEvent): void;
}

/** A client's count must not make the line wait for an answer longer than any device sends. */
const MAX_ANSWER_BYTES = 512;
/** A socket on which nothing at all has answered for this long may have died without a word. */
const DEAD_SOCKET_MS = 10_000;

/** Passes clients' requests to a line. Each is sent once at most: asking again is the client's business. */
export class Bridge implements UnitHandler {
  /** A client has one request on the line at a time, so clients and the flow's polls take turns. */
  private readonly turns = new WeakMap<Peer, SerialQueue>();
  private readonly silent: SilentUnits;
  private unansweredSince: number | undefined;

  constructor(
    private readonly channel: Channel,
    private readonly options: BridgeOptions,
  ) {
    this.silent = new SilentUnits(options.timeoutMs);
  }

  handle(call: Call): Answer | Promise<Answer> {
    const { peer, pdu } = call;
    const isRead = onlyReads(pdu);
    if (!isRead && (this.options.readOnly || !peer.mayWrite)) return this.forbid(call);
    // Nobody answers a broadcast.
    if (this.isBroadcast(call.unitId) && (isRead || pdu[0] === 23)) return exceptionTo(pdu, NO_PATH);
    // A client that has waited longer may have told its operator that the write failed.
    const timeLimit = isRead ? undefined : new TimeLimit(Date.now() - call.waitedMs + this.options.timeoutMs);
    const turn = this.turns.get(peer) ?? new SerialQueue();
    this.turns.set(peer, turn);
    return turn.run(async () => (call.abandoned ? undefined : this.pass(call, timeLimit)));
  }

  isSecret({ unitId, pdu }: Frame): boolean {
    return anyProfileSays(this.deviceOf(unitId), 'holdsPassword', pdu);
  }

  /** Only a request that may change the device has a `timeLimit`. */
  private async pass(call: Call, timeLimit: TimeLimit | undefined): Promise<Answer> {
    const { unitId, pdu } = call;
    const functionCode = pdu.readUInt8(0);
    const { line } = this.channel;
    const device = this.deviceOf(unitId);
    if (line.error) return this.failure(call, NO_PATH);
    if (this.silent.isSkipped(unitId, functionCode)) return this.failure(call, TARGET_SILENT);
    // As a poll, it takes its turn with the flow's, and is refused while those have found the device offline.
    const session = this.channel.session(device, 'poll');
    call.onAbandoned = () => void (session.sent || line.cancel((each) => each === session));
    try {
      const answer = await this.send(session, call, timeLimit);
      this.answered(call);
      return device.isBroadcast ? undefined : answer;
    } catch (error) {
      return this.failure(call, this.exceptionFor(call, session, toFieldError(error)));
    } finally {
      if (session.sent) this.outdateValues(device, pdu, timeLimit !== undefined);
    }
  }

  private send(session: Session, call: Call, timeLimit: TimeLimit | undefined): Promise<Buffer> {
    const { framing, timeoutMs } = this.options;
    const rule = standardRule(call.pdu);
    const target = {
      unitId: call.unitId,
      framing: FRAMING_BY_NAME[framing],
      timeoutMs,
      retries: 0,
      map: NO_POINTS,
      connectDelayMs: undefined,
      // Whatever a client asks, it can't make a device offline for the flow.
      tentative: true,
      isSecret: () => this.isSecret(call),
      onAnswerLost: () => undefined,
    };
    const answer = rule.maxLength > MAX_ANSWER_BYTES ? ANY_ANSWER : rule;
    return new ModbusClient(session, target, timeLimit).request(call.pdu, { answer, anyAnswer: true });
  }

  private exceptionFor(call: Call, { sent, device }: Session, error: FieldError): number {
    const { line } = this.channel;
    if (error instanceof ModbusException) {
      if (error.exception === TARGET_SILENT) this.silent.missed(call.unitId, call.pdu.readUInt8(0));
      else this.answered(call);
      return error.exception;
    }
    if (sent) {
      if (error.code === 'TIMEOUT') this.missed(call);
      // Unlike 10, this does not tell the client that its write has failed for certain.
      return error.code === 'OFFLINE' && onlyReads(call.pdu) ? NO_PATH : TARGET_SILENT;
    }
    if (line.state !== 'open' || error.code === 'CLOSED' || error.code === 'BAD_INPUT') return NO_PATH;
    return certaintyOf(error) === 'unsent' && !device.error ? BUSY : TARGET_SILENT;
  }

  private answered({ unitId, pdu }: Call): void {
    this.silent.answered(unitId, pdu.readUInt8(0));
  }

  private missed({ unitId, pdu }: Call): void {
    const { line } = this.channel;
    const now = performance.now();
    this.silent.missed(unitId, pdu.readUInt8(0));
    if (this.unansweredSince === undefined || line.scheduler.answeredAt > this.unansweredSince) {
      this.unansweredSince = now;
    } else if (now - this.unansweredSince >= DEAD_SOCKET_MS) {
      this.unansweredSince = undefined;
      line.reopenSocket('it carried no answers');
    }
  }

  /** The line itself tells every device of a broadcast. */
  private outdateValues(device: DeviceState, request: Buffer, mayChange: boolean): void {
    if (!mayChange && !anyProfileSays(device, 'readsChangeFlag', request)) return;
    const cache = new ValueCache(device);
    cache.invalidate();
    const isOwnFunction = rangesOf(request).length === 0;
    if (mayChange && (isOwnFunction || anyProfileSays(device, 'touchesSetting', request))) cache.noteReconfigured();
  }

  private forbid(call: Call): Answer {
    const { peer, unitId, pdu } = call;
    const message = this.options.readOnly
      ? 'The bridge passes only reads. See its readOnly.'
      : 'This client may only read. See the listener’s allow.';
    const payload = { client: peer.name, unitId, request: describeRequest(pdu), reason: 'forbidden', message };
    this.options.tell({ event: 'writeRefused', payload });
    return this.failure(call, ILLEGAL_FUNCTION);
  }

  private failure({ unitId, pdu }: Call, code: number): Answer {
    return this.isBroadcast(unitId) ? undefined : exceptionTo(pdu, code);
  }

  private isBroadcast(unitId: number): boolean {
    return unitId === 0 && this.options.framing !== 'tcp';
  }

  /** The state that the flow's own nodes have of this unit. On a simulated line its key names the model too. */
  private deviceOf(unitId: number): DeviceState {
    const { line } = this.channel;
    const isBroadcast = this.isBroadcast(unitId);
    const key = `modbus/${isBroadcast ? 'all' : unitId}`;
    const isSimulated = (other: string): boolean => other.startsWith(`${key}/`) && !!line.simulators?.find(other);
    const simulated = line.isSimulated && !isBroadcast ? [...line.devices.keys()].find(isSimulated) : undefined;
    return line.device({ key: simulated ?? key, label: `Modbus unit ${unitId}`, isBroadcast });
  }
}
