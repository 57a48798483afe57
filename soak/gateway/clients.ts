// The gateway's clients, built without the code under test. They have no timers: each step of the soak drives them.
import { connect, type Socket } from 'node:net';
import { runningNow } from '../clocks';
import { judgeUnsent } from '../inbox';
import { MARK } from '../tickets';
import type { World } from '../world';
import type { Source } from './served-source';

/** A client that has waited this long hangs up. */
const PATIENCE_MS = 1500;
/** The time that the servers and the bridge have for a write. */
export const WRITE_TIMEOUT_MS = 1000;

abstract class Client {
  protected socket: Socket | undefined;
  /** Of the request that awaits its answer. */
  protected askedAt: number | undefined;

  constructor(
    protected readonly world: World,
    private readonly port: number,
    private readonly localAddress = '127.0.0.1',
  ) {}

  step(): void {
    if (!this.socket) this.connect();
    else if (this.askedAt === undefined) {
      this.askedAt = runningNow();
      this.ask();
    } else if (runningNow() - this.askedAt > PATIENCE_MS) this.socket.destroy();
  }

  interrupt(): void {
    if (this.socket?.readyState === 'open') this.socket.resetAndDestroy();
  }

  protected abstract ask(): void;
  protected abstract take(frame: Buffer): void;
  protected abstract lengthOf(head: Buffer): number;
  protected begin(): void {}

  /** A number to write. The client may never learn how that ended, so it is not waited for. */
  protected newTicket(): number {
    const { tickets, transitMs } = this.world;
    const ticket = tickets.issue();
    tickets.mark(ticket, MARK.ended);
    tickets.mark(ticket, MARK.fromClient);
    tickets.dueAt[ticket] = runningNow() + transitMs + WRITE_TIMEOUT_MS;
    return ticket;
  }

  protected judgeWrite(server: string, ticket: number, outcome: 'confirmed' | 'refused' | 'in doubt'): void {
    const { ledger, tickets } = this.world;
    ledger.count(`${server}: writes ${outcome}`);
    if (outcome === 'refused') judgeUnsent(this.world, ticket, `refused by the ${server}`);
    if (outcome !== 'confirmed') return;
    ledger.expect(tickets.has(ticket, MARK.arrived), () => `${server} confirmed write ${ticket}, which never arrived`);
  }

  private connect(): void {
    const { port, localAddress } = this;
    let pending = Buffer.alloc(0);
    this.askedAt = undefined;
    this.socket = connect({ host: '127.0.0.1', port, localAddress, noDelay: true })
      .on('error', () => undefined)
      .on('close', () => (this.socket = undefined))
      .on('data', (chunk) => {
        pending = Buffer.concat([pending, chunk]);
        for (let end; pending.length >= 6 && (end = this.lengthOf(pending)) <= pending.length;) {
          this.take(pending.subarray(0, end));
          pending = pending.subarray(end);
        }
      });
    this.begin();
  }
}

const [READ, WRITE, TICKET_ADDRESS, NO_WORD] = [3, 16, 100, 11];

abstract class ModbusClient extends Client {
  private tag = 0;
  private onAnswer: (pdu: Buffer) => void;

  protected read(unitId: number, address: number, judge: (data: Buffer | undefined) => void): void {
    this.send(unitId, Buffer.of(READ, 0, address, 0, 2), (pdu) => judge(pdu[0] === READ ? pdu.subarray(2) : undefined));
  }

  protected write(server: string, unitId: number): void {
    const ticket = this.newTicket();
    const request = Buffer.of(WRITE, 0, TICKET_ADDRESS, 0, 2, 4, 0, 0, 0, 0);
    request.writeUInt32BE(ticket, 6);
    this.send(unitId, request, ([code, exception]) =>
      this.judgeWrite(server, ticket, code === WRITE ? 'confirmed' : exception === NO_WORD ? 'in doubt' : 'refused'),
    );
  }

  protected lengthOf(head: Buffer): number {
    return 6 + head.readUInt16BE(4);
  }

  protected take(frame: Buffer): void {
    const isAwaited = this.askedAt !== undefined && frame.readUInt16BE() === this.tag;
    this.world.ledger.expect(isAwaited, () => `a Modbus client got ${frame.toString('hex')} unasked`);
    if (isAwaited) this.onAnswer(frame.subarray(7));
    this.askedAt = undefined;
  }

  private send(unitId: number, pdu: Buffer, onAnswer: (pdu: Buffer) => void): void {
    this.tag = (this.tag + 1) & 0xffff;
    this.onAnswer = onAnswer;
    this.socket.write(Buffer.of(this.tag >> 8, this.tag, 0, 0, 0, pdu.length + 1, unitId, ...pdu));
  }
}

export const SERVER_UNIT = 100;

export class ServerClient extends ModbusClient {
  constructor(
    world: World,
    port: number,
    private readonly sources: Source[],
  ) {
    super(world, port);
  }

  protected ask(): void {
    const { chance } = this.world;
    if (chance.next() < 0.3) return this.write('Modbus server', SERVER_UNIT);
    const index = chance.below(this.sources.length);
    const source = this.sources[index];
    this.read(SERVER_UNIT, index * 2, (data) =>
      data
        ? source.judgeServed('Modbus server', data.readUInt32BE(), this.askedAt)
        : source.noteWithheld('Modbus server'),
    );
  }
}

/** Asks the three units of a line that the flow polls too. */
export class BridgeClient extends ModbusClient {
  protected ask(): void {
    const { chance, ledger } = this.world;
    const [unitId, address] = [chance.pick([1, 2, 3]), chance.pick([10, 20, 30])];
    if (chance.next() < 0.3) return this.write('bridge', unitId);
    this.read(unitId, address, (data) => {
      ledger.count(data ? 'bridge: good values' : 'bridge: failed reads');
      const isRight = !data || data.readUInt16BE() === unitId * 1000 + address;
      ledger.expect(isRight, () => `the bridge gave ${data.toString('hex')} for ${address} of unit ${unitId}`);
    });
  }
}

const [BITS, BITS_EVENT, SET_FLOAT, INTERROGATION] = [7, 33, 50, 100];
const [ACTIVATION, CONFIRMATION, TERMINATION, INTERROGATED, NEGATIVE] = [6, 7, 10, 20, 0x40];
const [STARTDT, TESTFR, TESTFR_CONFIRMED] = [0x07, 0x43, 0x83];
export const NUMBER_ADDRESS = 50;
const SERVER_104 = 'IEC 104 server';

export class Scada extends Client {
  /** The highest of the numbered events. */
  lastEvent = 0;
  hasStarted = false;
  private sent = 0;
  private received = 0;

  constructor(
    world: World,
    port: number,
    localAddress: string,
    private readonly sources: Source[],
  ) {
    super(world, port, localAddress);
  }

  protected begin(): void {
    this.sent = this.received = 0;
    this.sendFrame(STARTDT, 0, 0, 0);
  }

  protected ask(): void {
    if (this.world.chance.next() < 0.7) return this.send(INTERROGATION, 0, Buffer.of(INTERROGATED));
    const element = Buffer.alloc(5);
    element.writeFloatLE(this.newTicket());
    this.send(SET_FLOAT, TICKET_ADDRESS, element);
  }

  protected lengthOf(head: Buffer): number {
    return 2 + head[1];
  }

  protected take(frame: Buffer): void {
    this.hasStarted = true;
    if (frame[2] === TESTFR) this.sendFrame(TESTFR_CONFIRMED, 0, 0, 0);
    if (frame[2] & 1) return;
    this.received++;
    this.sendFrame(1, 0, ...sequence(this.received));
    const [type, count, cause] = frame.subarray(6);
    const objects = frame.subarray(12);
    if (type === BITS || type === BITS_EVENT) {
      for (let at = 0; at < objects.length; at += objects.length / count) this.takeValue(objects.subarray(at), cause);
    } else if (type === SET_FLOAT && cause !== TERMINATION) {
      this.judgeWrite(SERVER_104, objects.readFloatLE(3), cause === CONFIRMATION ? 'confirmed' : 'refused');
    }
    if (cause === TERMINATION || cause & NEGATIVE) this.askedAt = undefined;
  }

  private takeValue(object: Buffer, cause: number): void {
    const [address, value, isGood] = [object[0], object.readUInt32LE(3), object[7] === 0];
    if (address === NUMBER_ADDRESS) return this.takeEvent(value);
    const source = this.sources[address / 2 - 1];
    if (!isGood) source.noteWithheld(SERVER_104);
    else if (cause === INTERROGATED) source.judgeServed(SERVER_104, value, this.askedAt);
    else source.judgeValue(SERVER_104, value);
  }

  /** Those that it has not acknowledged come again on its next connection. */
  private takeEvent(number: number): void {
    const { ledger } = this.world;
    ledger.count(`${SERVER_104}: events${number > this.lastEvent ? '' : ' sent again'}`);
    ledger.expect(number <= this.lastEvent + 1, () => `the ${SERVER_104} gave event ${number} after ${this.lastEvent}`);
    this.lastEvent = Math.max(this.lastEvent, number);
  }

  private send(type: number, address: number, element: Buffer): void {
    const asdu = [type, 1, ACTIVATION, 0, 1, 0, address, 0, 0, ...element];
    this.sendFrame(...sequence(this.sent++), ...sequence(this.received), ...asdu);
  }

  private sendFrame(...bytes: number[]): void {
    this.socket.write(Buffer.of(0x68, bytes.length, ...bytes));
  }
}

function sequence(count: number): number[] {
  return [(count << 1) & 0xff, (count >> 7) & 0xff];
}
