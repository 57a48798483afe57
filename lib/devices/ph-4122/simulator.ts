import { BUSY, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, ILLEGAL_VALUE } from '../../protocols/modbus/frames/exceptions';
import { EXCEPTION_FLAG, FILE_REFERENCE, pduOf } from '../../protocols/modbus/frames/pdu';
import type { ModbusSimulator } from '../../protocols/modbus/server/simulator';
import { ExceptionAnswer } from '../../protocols/modbus/server/simulator-functions';
import { ARCHIVE_FILE, BLOCK_BYTES, bytesPerAddress, FETCH_MS, NOT_FETCHED_YET } from './blocks';
import { CLEAR_COUNTERS, COUNTERS, DIAGNOSTICS } from './diagnostics';
import { RING_BYTES } from './frames';
import { SimulatedRing } from './simulated-ring';

/** Two laps of the ring and more. */
export const MAX_RECORDS = 20_000;

const IDENTIFICATION = Buffer.from('\x52\xffPKC2U', 'latin1');

const meters = new WeakMap<ModbusSimulator, SimulatedMeter>();

/** The meter that this simulator plays; the first call sets it up. */
export function simulatedMeter(simulator: ModbusSimulator): SimulatedMeter {
  const meter = meters.get(simulator) ?? new SimulatedMeter(simulator);
  meters.set(simulator, meter);
  return meter;
}

class SimulatedMeter {
  readonly ring: SimulatedRing;
  /** While its display shows a graph, the meter takes no write and fetches no block. */
  drawingUntil = 0;
  /** The part of the archive that its one buffer holds, or is being filled with. */
  private buffer = { start: -1, length: 0, readyAt: 0 };
  private readonly counts = new Map<number, number>();

  constructor(private readonly simulator: ModbusSimulator) {
    this.ring = new SimulatedRing(simulator.zone);
    simulator.functions.set(DIAGNOSTICS, (request) => this.diagnose(request));
    simulator.functions.set(17, () => pduOf(17, [], IDENTIFICATION));
    simulator.functions.set(20, (request) => this.readArchive(request));
    simulator.beforeWrite = () => {
      if (Date.now() < this.drawingUntil) throw new ExceptionAnswer(BUSY);
    };
    const answer = simulator.answer.bind(simulator);
    simulator.answer = (request) => this.count(request, answer(request));
  }

  private readArchive(request: Buffer): Buffer {
    const start = request.readUInt16BE(5) * bytesPerAddress(this.simulator.profile);
    const length = request.readUInt16BE(7) * 2;
    if (request.length !== 9 || length === 0 || length > BLOCK_BYTES) throw new ExceptionAnswer(ILLEGAL_VALUE);
    if (request[2] !== FILE_REFERENCE || request.readUInt16BE(3) !== ARCHIVE_FILE || start + length > RING_BYTES) {
      throw new ExceptionAnswer(ILLEGAL_ADDRESS);
    }
    const now = Date.now();
    if (now < this.drawingUntil || start !== this.buffer.start || length !== this.buffer.length) {
      this.buffer = { start, length, readyAt: now + FETCH_MS };
    }
    if (now < this.buffer.readyAt) throw new ExceptionAnswer(NOT_FETCHED_YET);
    // Up to 38400 baud the next block is ready by the time that this one has been sent.
    if (length === BLOCK_BYTES) this.buffer.start += length;
    return pduOf(20, [], Buffer.concat([Buffer.of(length + 1, FILE_REFERENCE), this.ring.read(start, length)]));
  }

  private diagnose(request: Buffer): Buffer {
    const code = request.readUInt16BE(1);
    if (code === 0 || code === CLEAR_COUNTERS) return request;
    if (!Object.values<number>(COUNTERS).includes(code)) throw new ExceptionAnswer(ILLEGAL_FUNCTION);
    return pduOf(DIAGNOSTICS, [code, (this.counts.get(code) ?? 0) & 0xffff]);
  }

  private count(request: Buffer, answer: Buffer | undefined): Buffer | undefined {
    const add = (code: number): void => void this.counts.set(code, (this.counts.get(code) ?? 0) + 1);
    const exception = answer && answer.readUInt8(0) & EXCEPTION_FLAG ? answer[1] : undefined;
    add(COUNTERS.messages);
    add(answer ? COUNTERS.answers : COUNTERS.unanswered);
    if (exception !== undefined) add(COUNTERS.exceptions);
    if (exception === NOT_FETCHED_YET) add(COUNTERS.acknowledges);
    if (request.equals(pduOf(DIAGNOSTICS, [CLEAR_COUNTERS, 0]))) this.counts.clear();
    return answer;
  }
}
