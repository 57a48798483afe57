import { append, NO_BYTES } from '../../../base/bytes';
import { PatientTimer } from '../../../base/patient-timer';

/** Longer than any adapter holds an echo back: a USB latency timer goes up to 255 ms. */
const LONGEST_ECHO_MS = 400;

/**
 * Takes a server's own answers out of what it hears. The answer to function 5 or 6 equals the request, so its echo
 * would be carried out and answered for ever. Until the adapter is known not to echo, a copy is taken for an echo: a
 * master that gets no answer can ask again, but a write can't be taken back.
 */
export class EchoFilter {
  private echo: 'unknown' | 'present' | 'absent';
  /** The answer whose echo may come next, and how much of that has. */
  private sent = NO_BYTES;
  private matched = 0;
  /** The answer in whose place other bytes came. Its echo may yet be behind them. */
  private missed: Buffer | undefined;
  private sawStray = false;
  private equalsRequest = false;
  private timer: PatientTimer | undefined;

  constructor(
    isDeclared: boolean,
    private readonly charMs: number,
  ) {
    this.echo = isDeclared ? 'present' : 'unknown';
  }

  expect(answer: Buffer, equalsRequest: boolean): void {
    this.close();
    this.sent = equalsRequest && this.echo === 'absent' ? NO_BYTES : answer;
    this.matched = 0;
    this.missed = undefined;
    this.sawStray = false;
    this.equalsRequest = equalsRequest;
    if (this.echo !== 'unknown') return;
    this.timer = new PatientTimer(() => this.heardNothing(), answer.length * this.charMs + LONGEST_ECHO_MS);
  }

  /** What is left of the chunk. */
  filter(chunk: Buffer): Buffer {
    const { sent, matched } = this;
    if (sent.length === 0) return chunk;
    this.close();
    const length = Math.min(chunk.length, sent.length - matched);
    if (sent.compare(chunk, 0, length, matched, matched + length) !== 0) {
      [this.missed, this.sent] = [sent, NO_BYTES];
      return append(sent.subarray(0, matched), chunk);
    }
    this.matched += length;
    if (this.matched === sent.length) {
      if (!this.equalsRequest) this.echo = 'present';
      this.sent = NO_BYTES;
    }
    return chunk.subarray(length);
  }

  /** For each request in what was left. A driver that turns round may put a glitch before the echo. */
  isEcho(frame: Buffer): boolean {
    const { missed } = this;
    this.missed = undefined;
    if (!missed) return false;
    if (missed.equals(frame)) return true;
    if (this.echo === 'unknown' && !this.sawStray) this.echo = 'absent';
    return false;
  }

  /** Bytes that made no frame may have been a damaged echo. */
  noteStray(): void {
    this.sawStray = true;
  }

  close(): void {
    this.timer?.clear();
  }

  private heardNothing(): void {
    this.echo = 'absent';
    if (this.equalsRequest) this.sent = NO_BYTES;
  }
}
