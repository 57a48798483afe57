import { append, NO_BYTES } from '../../../../base/bytes';
import type { Timing } from '../../../../line/options';
import type { Frame, IsIntact } from '../../frames/framing';
import { requestLength } from '../../frames/pdu';
import { rtu, RTU_OVERHEAD } from '../../frames/rtu';
import { type Bus, headOf, lastRequestStart } from '../../frames/rtu-head';
import { MAX_FRAME_BYTES, NETWORK_GAP_MS, type RequestReader, type RequestSink } from './reader';

/** USB adapters hold bytes back for up to 16 ms, and a UART until it has 16 characters. */
const ADAPTER_MS = 20;
const UART_CHARACTERS = 16;

/**
 * The standard ends a frame by 3.5 characters of silence, which a program can't see. So frames are followed by their
 * lengths and checksums, other units' too. Only a longer pause lets a new frame begin before the last has ended.
 */
export class RtuReader implements RequestReader, Bus {
  awaited: Frame | undefined;
  private pending = NO_BYTES;
  /** Where in `pending` the bytes after the last pause begin; 0 if there was none. */
  private afterPause = 0;
  private heardAt = 0;
  private timer: NodeJS.Timeout | undefined;
  private readonly quietMs: number;
  private readonly pauseMs: number;

  constructor(
    private readonly sink: RequestSink,
    readonly isIntact: IsIntact,
    readonly isOwn: (unitId: number) => boolean,
    wire: Timing | undefined,
  ) {
    this.quietMs = ADAPTER_MS + UART_CHARACTERS * (wire?.charMs ?? 0);
    this.pauseMs = wire ? this.quietMs : NETWORK_GAP_MS;
  }

  receive(chunk: Buffer): void {
    const now = performance.now();
    clearTimeout(this.timer);
    if (now - this.heardAt >= this.pauseMs) this.afterPause = this.pending.length;
    this.heardAt = now;
    this.pending = append(this.pending, chunk);
    while (this.pending.length > 0) {
      const head = headOf(this.pending, this);
      if ('end' in head) {
        this.take(head.kind, head.end);
        continue;
      }
      const start = this.newStart(head.kind, chunk);
      if (start <= 0) break;
      this.skip(start);
    }
    if (this.pending.length > MAX_FRAME_BYTES) this.skip(this.pending.length - MAX_FRAME_BYTES);
    if (this.pending.length > RTU_OVERHEAD) this.timer = setTimeout(() => this.quiet(), this.quietMs);
  }

  close(): void {
    clearTimeout(this.timer);
  }

  /** Where a later frame begins, if the first is to be given up for it. */
  private newStart(head: 'unfinished' | 'unknown', chunk: Buffer): number {
    if (head === 'unfinished') return this.isWholeFrame(this.afterPause) ? this.afterPause : 0;
    const chunkStart = this.pending.length - chunk.length;
    return this.afterPause || (this.isWholeFrame(chunkStart) ? chunkStart : 0);
  }

  private isWholeFrame(start: number): boolean {
    if (start <= 0) return false;
    const head = headOf(this.pending.subarray(start), this);
    return 'end' in head && start + head.end === this.pending.length;
  }

  /** A master that has asked falls silent, so a request among damaged bytes is the last of them. */
  private quiet(): void {
    const { pending } = this;
    // A frame that is shorter than its own counts say has an exception coming. But a CRC stays right without a last 0.
    if (this.isIntact(pending, 0, pending.length) && !this.lacksLastZero()) return this.take('request', pending.length);
    const start = headOf(pending, this).kind === 'unknown' ? lastRequestStart(pending, this.isIntact) : undefined;
    if (start === undefined) return;
    this.skip(start);
    this.take('request', this.pending.length);
  }

  private lacksLastZero(): boolean {
    return requestLength(this.pending, 1) === this.pending.length + 1 - RTU_OVERHEAD;
  }

  private take(kind: 'request' | 'answer', end: number): void {
    const bytes = this.cut(end);
    const frame = rtu.decode(bytes);
    this.awaited = kind === 'request' && !this.isOwn(frame.unitId) ? frame : undefined;
    this.sink[kind](frame, bytes);
  }

  private skip(length: number): void {
    this.sink.stray(this.cut(length));
  }

  private cut(length: number): Buffer {
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    this.afterPause = Math.max(0, this.afterPause - length);
    return bytes;
  }
}
