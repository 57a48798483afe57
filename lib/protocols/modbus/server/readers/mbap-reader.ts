import { append, NO_BYTES } from '../../../../base/bytes';
import { mbap, requestEnd } from '../../frames/mbap';
import { NETWORK_GAP_MS, type RequestReader, type RequestSink } from './reader';

/** Modbus TCP has no checksum, so only an unbroken chain of headers shows where a frame begins. */
export class MbapReader implements RequestReader {
  private pending = NO_BYTES;
  private heardAt = 0;

  constructor(private readonly sink: RequestSink) {}

  receive(chunk: Buffer): void {
    const sequel = this.pending.length > 0 ? this.sequelIn(chunk) : 'rest';
    if (sequel !== 'rest') this.drop();
    if (sequel === 'either') return this.sink.broken();
    const bytes = append(this.pending, chunk);
    let start = 0;
    let end;
    while ((end = requestEnd(bytes, start)) !== undefined && end <= bytes.length) {
      // Half a frame and the head of the next would make a write of a wrong value. What follows them is no header.
      if (start < this.pending.length && requestEnd(bytes, end) === undefined) {
        end = undefined;
        break;
      }
      const frame = end - start === bytes.length ? bytes : bytes.subarray(start, end);
      this.sink.request(mbap.decode(frame), frame);
      start = end;
    }
    this.pending = start === bytes.length ? NO_BYTES : bytes.subarray(start);
    if (this.pending.length > 0) this.heardAt = performance.now();
    if (end !== undefined) return;
    this.drop();
    this.sink.broken();
  }

  /** Whether a chunk goes on with the unfinished frame, or the client has left that and sent a new one. */
  private sequelIn(chunk: Buffer): 'rest' | 'newFrame' | 'either' {
    if (requestEnd(chunk, 0) !== chunk.length) return 'rest';
    const joined = append(this.pending, chunk);
    const end = requestEnd(joined, 0) ?? 0;
    if (end < joined.length) return 'newFrame';
    return performance.now() - this.heardAt < NETWORK_GAP_MS ? 'rest' : 'either';
  }

  private drop(): void {
    this.sink.stray(this.pending);
    this.pending = NO_BYTES;
  }
}
