import { append, NO_BYTES } from '../../../base/bytes';

/** The longest that an adapter is taken to hold an echo back. */
const ADAPTER_MS = 20;

/**
 * Takes a server's own answers out of what it hears. The answer to function 5 or 6 equals the request, so its echo
 * would be carried out and answered for ever. Until another answer has shown whether the adapter echoes, a copy is taken
 * for an echo if it comes sooner than a master could have heard the answer and asked again.
 */
export class EchoFilter {
  private echo: 'unknown' | 'present' | 'absent';
  private sent = NO_BYTES;
  private matched = 0;
  private equalsRequest = false;
  private expectedUntil = 0;

  constructor(
    isDeclared: boolean,
    private readonly charMs: number,
  ) {
    this.echo = isDeclared ? 'present' : 'unknown';
  }

  expect(answer: Buffer, equalsRequest: boolean): void {
    const isDoubted = equalsRequest && this.echo !== 'present';
    this.sent = isDoubted && this.echo === 'absent' ? NO_BYTES : answer;
    this.matched = 0;
    this.equalsRequest = equalsRequest;
    this.expectedUntil = isDoubted ? performance.now() + answer.length * this.charMs + ADAPTER_MS : Infinity;
  }

  /** What is left of the chunk. */
  filter(chunk: Buffer): Buffer {
    const { sent, matched } = this;
    if (sent.length === 0) return chunk;
    const length = Math.min(chunk.length, sent.length - matched);
    const isLate = matched === 0 && performance.now() > this.expectedUntil;
    if (isLate || sent.compare(chunk, 0, length, matched, matched + length) !== 0) {
      if (this.echo === 'unknown' && !this.equalsRequest) this.echo = 'absent';
      this.sent = NO_BYTES;
      return append(sent.subarray(0, matched), chunk);
    }
    this.matched += length;
    if (this.matched === sent.length) {
      if (!this.equalsRequest) this.echo = 'present';
      this.sent = NO_BYTES;
    }
    return chunk.subarray(length);
  }
}
