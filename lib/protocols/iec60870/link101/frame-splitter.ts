import { append, NO_BYTES } from '../../../base/bytes';
import { endOf, type Frame, frameAt, RESPONSE, SINGLE_CHARACTER } from './frame';

interface SplitterOptions {
  linkAddress: number;
  linkAddressSize: number;
  timeoutMs: number;
  singleCharacter: boolean;
}

/** Cuts a stream of FT1.2 frames that no request delimits. */
export class FrameSplitter {
  private pending = NO_BYTES;
  /** How many of the pending bytes lie inside a damaged frame, where data may look like a short one. */
  private covered = 0;
  /** No junk has come since the last frame or pause, so the single character can be believed. */
  private isInStep = true;
  private heardAt = -Infinity;

  constructor(private readonly options: SplitterOptions) {}

  /** The frames that are now whole, and between them the bytes that make none. */
  split(chunk: Buffer): { bytes: Buffer; frame?: Frame }[] {
    const { linkAddress: address, linkAddressSize, timeoutMs, singleCharacter } = this.options;
    const now = performance.now();
    // A frame that was cut short must not swallow its own repeat.
    if (now - this.heardAt > timeoutMs / 2) [this.pending, this.covered, this.isInStep] = [NO_BYTES, 0, true];
    this.heardAt = now;
    const bytes = append(this.pending, chunk);
    const parts: { bytes: Buffer; frame?: Frame }[] = [];
    let [start, taken] = [0, 0];
    while (start < bytes.length) {
      const isSingle = singleCharacter && this.isInStep && bytes[start] === SINGLE_CHARACTER;
      const end = isSingle ? start + 1 : endOf(bytes, start, linkAddressSize);
      if (end !== undefined && end > bytes.length) break;
      const frame = isSingle ? { control: RESPONSE.ack, address } : end && frameAt(bytes, start, end, linkAddressSize);
      if (!end || !frame || (!frame.asdu && start < this.covered)) {
        if (end && end - start > linkAddressSize + 4) this.covered = Math.max(this.covered, end);
        this.isInStep = false;
        start++;
        continue;
      }
      if (start > taken) parts.push({ bytes: bytes.subarray(taken, start) });
      parts.push({ bytes: bytes.subarray(start, end), frame });
      [start, taken, this.covered, this.isInStep] = [end, end, 0, true];
    }
    if (start > taken) parts.push({ bytes: bytes.subarray(taken, start) });
    this.pending = bytes.subarray(start);
    this.covered -= start;
    return parts;
  }
}
