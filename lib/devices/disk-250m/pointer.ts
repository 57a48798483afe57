// The recorder has one pointer into its archive. A read moves it, and nothing tells where it is but the record read.
import { type ErrorCode, FieldError } from '../../base/errors';
import type { ModbusDevice } from '../../protocols/modbus/client/device';
import { ModbusException } from '../../protocols/modbus/frames/exceptions';
import { UNKNOWN_REGISTER, WRONG_CHECKSUM } from '../teplopribor';
import { RECORD_BYTES, type RecordReader } from './record';

type Way = 'previous' | 'next';

export const MOVES = { newest: 0x10, oldest: 0x16, previous: 0x1c, next: 0x22 } as const;
export const RECORD_REGISTERS = 6;
/** Stands for the record beyond an end, should the recorder refuse to go there. */
const NO_RECORD = Buffer.alloc(RECORD_BYTES);
const LOSSES: ErrorCode[] = ['TIMEOUT', 'BAD_FRAME', 'OFFLINE'];
/** Tries at one step, and moves in search of the record that it began at. */
const MAX_TRIES = 12;
/** Lost frames in a row that are borne, beyond the node's retries. */
const SPARE_LOSSES = 2;

/** The pointer is not where it was left: the recorder restarted, or somebody else read its archive. */
export class Astray extends FieldError {
  constructor() {
    super('BAD_FRAME', 'The recorder keeps losing its place in the archive. Check that nothing else reads it.');
  }
}

export class Pointer {
  private losses = 0;
  /** The last answer, while a second copy of it may still come. */
  private lastAnswer: Buffer | undefined;

  constructor(
    private readonly device: ModbusDevice,
    private readonly records: RecordReader,
    private readonly signal: AbortSignal,
    /** The archive's period, and then the time between the last two records that proved to be neighbours. */
    private paceMs: number,
  ) {}

  /** Going to an end is the only move that can be repeated blindly. */
  async jump(end: 'oldest' | 'newest'): Promise<Buffer> {
    const { record, mayBeCopy } = await this.move(end, true);
    return mayBeCopy ? this.jump(end) : record;
  }

  /** Moves from the record `here` to its neighbour. One that comes at an unexpected time must come twice. */
  async step(here: Buffer, way: Way): Promise<Buffer> {
    let doubtful: Buffer | undefined;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const record = await this.tryMove(way, here);
      if (record) {
        const apartMs = (this.records.timeOf(record) - this.records.timeOf(here)) * (way === 'next' ? 1 : -1);
        if (Math.abs(apartMs - this.paceMs) < this.paceMs / 2 || doubtful?.equals(record)) {
          this.paceMs = apartMs;
          return record;
        }
        doubtful = record;
      }
      await this.returnTo(here, way);
    }
    throw new Astray();
  }

  /** After a lost frame the pointer is on `here` or one past it. One move back puts it on `here` or short of it. */
  private async returnTo(here: Buffer, way: Way): Promise<void> {
    const back = way === 'next' ? 'previous' : 'next';
    let record: Buffer | undefined;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      record = await this.tryMove(record ? way : back, here);
      if (record?.equals(here)) return;
    }
    throw new Astray();
  }

  /** Nothing when a frame was lost, which leaves it open whether the pointer has moved. */
  private async tryMove(way: Way, here: Buffer): Promise<Buffer | undefined> {
    try {
      const { record, mayBeCopy } = await this.move(way, false);
      this.losses = 0;
      // A neighbour may truly equal `here`, as blank memory does; `step` takes that only when it comes twice.
      return mayBeCopy && !record.equals(here) ? undefined : record;
    } catch (error) {
      const bits = error instanceof ModbusException ? error.exception : 0;
      if (bits & UNKNOWN_REGISTER && !(bits & WRONG_CHECKSUM)) return NO_RECORD;
      const lost = bits & WRONG_CHECKSUM || (error instanceof FieldError && LOSSES.includes(error.code));
      if (!lost || ++this.losses > this.device.options.retries + SPARE_LOSSES) throw error;
      return undefined;
    }
  }

  private async move(to: keyof typeof MOVES, repeatable: boolean): Promise<{ record: Buffer; mayBeCopy: boolean }> {
    const { device, lastAnswer } = this;
    this.signal.throwIfAborted();
    this.lastAnswer = undefined;
    const data = await device.client('background').read('input', MOVES[to], RECORD_REGISTERS, { repeatable });
    const record = data.subarray(0, RECORD_BYTES);
    const mayBeCopy = lastAnswer?.equals(record) ?? false;
    // The true answer is then waited out, or each later request would get the answer to the one before it.
    if (mayBeCopy) device.state.restFor(device.options.timeoutMs);
    else this.lastAnswer = record;
    return { record, mayBeCopy };
  }
}
