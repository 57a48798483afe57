import type { ArchiveStep } from '../../operations/archive';
import { isBlank } from '../../base/bytes';
import { FieldError } from '../../base/errors';
import { BLOCK_BYTES } from './blocks';
import { CELL_BYTES, type Frame, FrameDecoder, PAGE_BYTES, RING_BYTES, sizeOf, TIME_FRAME_BYTES } from './frames';

const BLOCKS = RING_BYTES / BLOCK_BYTES;
/** Recording goes on right after a format mark, so this much without a time frame is the unused rest of the ring. */
const UNUSED_BYTES = 4 * PAGE_BYTES;

type Entry = [address: number, frame: Frame | 'otherLap'];

/** Where a walk round the ring begins, and the Ring bit that frames have from there to the ring's last address. */
export interface Start {
  address: number;
  lap: boolean;
}

/** One download's copy of the ring. Each block is read when it is first needed. */
export class Ring {
  readonly bytes = Buffer.alloc(RING_BYTES);
  private readonly loaded = new Set<number>();
  private readonly decoder = new FrameDecoder();

  constructor(private readonly readBlock: (block: number, size: number) => Promise<Buffer>) {}

  get progress(): number {
    return this.loaded.size / BLOCKS;
  }

  async frameAt(address: number): Promise<Frame> {
    await this.load(address);
    // A frame that begins in a block's last cell may end in the next block.
    if (address + CELL_BYTES < RING_BYTES) await this.load(address + CELL_BYTES);
    return this.decoder.decode(this.bytes, address);
  }

  /** The oldest frame is the first whose Ring bit differs from those before it. It reports progress as it looks. */
  async *findOldest(): AsyncGenerator<ArchiveStep, Start> {
    const first = await this.firstLap(RING_BYTES);
    for await (const [address, frame] of this.walk({ address: 0, lap: first })) {
      if (frame === 'otherLap') return { address, lap: !first };
      if (address % BLOCK_BYTES === 0) yield { progress: this.progress };
    }
    return { address: 0, lap: first };
  }

  /** The last page of the lap that is being written, by halving. A damaged time frame can only make it an earlier one. */
  async findNewestPage(): Promise<Start> {
    const lap = await this.firstLap(PAGE_BYTES);
    let address = 0;
    for (let step = RING_BYTES / 2; step >= PAGE_BYTES; step /= 2) {
      const frame = await this.frameAt(address + step);
      if (frame.kind === 'time' && frame.lap === lap) address += step;
    }
    return { address, lap };
  }

  async hasTimeFrameAfter(mark: number): Promise<boolean> {
    const end = Math.min(mark + UNUSED_BYTES, RING_BYTES);
    for (let address = mark + TIME_FRAME_BYTES; address < end; address += CELL_BYTES) {
      if ((await this.frameAt(address)).kind === 'time') return true;
    }
    return false;
  }

  /**
   * As `walk`, without the unused memory after the newest frame. The meter may fill unused memory between the reads
   * of two blocks, so where frames follow it, it is read once more.
   */
  async *walkWithoutGaps(start: Start): AsyncGenerator<Entry> {
    const placeOf = (address: number): number => start.address + ((address - start.address + RING_BYTES) % RING_BYTES);
    let rereadUpTo = 0;
    for (let from: number | undefined = start.address; from !== undefined;) {
      const entries = this.walk(start, from);
      let gap: Entry[] = [];
      from = undefined;
      for await (const entry of entries) {
        const [address, frame] = entry;
        if (frame !== 'otherLap' && (frame.kind === 'blank' || frame.kind === 'formatMark')) {
          gap.push(entry);
          continue;
        }
        const gapStart = placeOf(gap[0]?.[0] ?? address);
        if (frame !== 'otherLap' && gapStart >= rereadUpTo && this.forget(gapStart, placeOf(address))) {
          [from, rereadUpTo] = [gapStart, placeOf(address)];
          break;
        }
        if (frame !== 'otherLap') yield* gap;
        gap = [];
        yield entry;
      }
    }
  }

  /** Goes once round, and gives the frames by address, without those that follow a format mark. */
  async *walk(start: Start, from = start.address): AsyncGenerator<Entry> {
    let formatted = false;
    let inOtherLap = false;
    for (let at = from; at < start.address + RING_BYTES;) {
      const address = at % RING_BYTES;
      const lap = start.lap !== at >= RING_BYTES;
      const frame = await this.frameAt(address);
      at += sizeOf(frame);
      const isHead = frame.kind === 'time' || frame.kind === 'formatMark';
      if (isHead) formatted = frame.kind === 'formatMark';
      else if (formatted) continue;
      if (!('lap' in frame) || frame.lap === lap) {
        inOtherLap = false;
        yield [address, frame];
        continue;
      }
      // One damaged frame in 64 passes its checksum, so a lone frame of the other lap is not the seam.
      const next = frame.kind === 'formatMark' || at === RING_BYTES ? frame : await this.frameAt(at % RING_BYTES);
      inOtherLap ||= !('lap' in next) || next.lap !== lap;
      yield [address, inOtherLap ? 'otherLap' : { kind: 'damaged', mayBeginTime: isHead, mayEndTime: false }];
    }
  }

  /** Drops the blocks from that of `from` to the one before that of `to`. True if there are any. */
  private forget(from: number, to: number): boolean {
    const [first, end] = [Math.floor(from / BLOCK_BYTES), Math.floor(to / BLOCK_BYTES)];
    for (let block = first; block < end; block++) this.loaded.delete(block % BLOCKS);
    return first < end;
  }

  private async firstLap(before: number): Promise<boolean> {
    for (let address = 0; address < before; address += CELL_BYTES) {
      const frame = await this.frameAt(address);
      if ('lap' in frame) return frame.lap;
    }
    return false;
  }

  /** A page is written from its time frame on, so in blank memory it is enough to look at where those would be. */
  private async isUnwritten(block: number): Promise<boolean> {
    const start = block * BLOCK_BYTES;
    if (!this.loaded.has(block - 1) || !isBlank(this.bytes.subarray(start - BLOCK_BYTES, start))) return false;
    return start % PAGE_BYTES !== 0 || isBlank(await this.readBlock(block, TIME_FRAME_BYTES));
  }

  private async load(address: number): Promise<void> {
    const block = Math.floor(address / BLOCK_BYTES);
    if (this.loaded.has(block)) return;
    const start = block * BLOCK_BYTES;
    if (!(await this.isUnwritten(block))) this.bytes.set(await this.readBlock(block, BLOCK_BYTES), start);
    this.loaded.add(block);
    // If the meter counts addresses in bytes, each block begins with the second half of the one before.
    const half = BLOCK_BYTES / 2;
    const repeats = block > 0 && this.bytes.compare(this.bytes, start - half, start, start, start + half) === 0;
    if (repeats && this.decoder.decode(this.bytes, start).kind === 'time') {
      throw new FieldError('BAD_FRAME', 'The archive’s blocks overlap. Set the profile’s archiveAddressing to bytes.');
    }
  }
}
