import { append, NO_BYTES } from '../../../../base/bytes';
import { ascii } from '../../frames/ascii';
import { MAX_FRAME_BYTES, type RequestReader, type RequestSink } from './reader';

/** A colon begins every frame and is in none, so ASCII is never out of step. */
export class AsciiReader implements RequestReader {
  private pending = NO_BYTES;

  constructor(private readonly sink: RequestSink) {}

  receive(chunk: Buffer): void {
    this.pending = append(this.pending, chunk);
    for (let lineEnd; (lineEnd = this.pending.indexOf('\n')) >= 0;) {
      const line = this.cut(lineEnd + 1);
      const start = line.lastIndexOf(':');
      const found = start < 0 ? undefined : ascii.findRequest(line.subarray(start));
      if (!found || start > 0) this.sink.stray(found ? line.subarray(0, start) : line);
      if (found) this.sink.request(found.frame, line.subarray(start));
    }
    if (this.pending.length > MAX_FRAME_BYTES) this.sink.stray(this.cut(this.pending.length - MAX_FRAME_BYTES));
  }

  private cut(length: number): Buffer {
    const bytes = this.pending.subarray(0, length);
    this.pending = this.pending.subarray(length);
    return bytes;
  }
}
