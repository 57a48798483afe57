import { append, hex, NO_BYTES } from '../../base/bytes';
import type { Answer, Exchange, Phase } from '../exchange';
import type { WireHabits } from './duplicate-detector';

/** More than any frame and its echo. Past it, the oldest bytes go. */
export const MAX_RECEIVED_BYTES = 8192;
/** A transmitter that switches on can put a byte or two before an echo. */
const MAX_BYTES_BEFORE_ECHO = 2;

export const CUT_SHORT = 'it was cut short';

export interface Heard {
  answer: Answer<unknown>;
  frame: Buffer;
}

/** Listens for the answer to one request that carries no transaction number. */
export class Listening {
  received = NO_BYTES;
  /** Why what came can't be used, if it looked like an answer. */
  fault: string | undefined;
  /** An answer that may be a copy of the previous one, a very late one, or an echo. It is taken only if no other follows. */
  doubtful: Heard | undefined;
  /** What came before the answer and was not it. */
  skipped = NO_BYTES;
  private echoed = false;
  private frames = 0;
  /** The doubtful frame looks like neither a copy nor an echo. */
  private isOnlyLate = false;

  constructor(
    private readonly exchange: Exchange<unknown>,
    private readonly habits: WireHabits,
    private readonly echoDeclared: boolean,
    private readonly sentAt: number,
    /** The device's first frame may be the answer to an earlier request. */
    private readonly mayBeOwed: boolean,
  ) {}

  add(chunk: Buffer): void {
    this.received = append(this.received, chunk);
    if (this.received.length > MAX_RECEIVED_BYTES) this.received = this.received.subarray(-MAX_RECEIVED_BYTES);
  }

  /** The answer, once there is one that can be trusted. What follows it is left in `received`. */
  find(phase: Phase, now: number): Heard | undefined {
    if (!this.passEcho() && phase !== 'final') return undefined;
    let heard: Heard | undefined;
    // Of several frames that fit, the stale ones come first.
    for (let next = this.next(phase); next; next = this.next(phase)) {
      const earlier = heard ?? this.doubtful;
      if (earlier) this.habits.sawDouble(now);
      if (++this.frames === 1 && this.isDoubtful(next.frame, now)) this.doubtful = next;
      else heard = next;
    }
    if ((heard || this.echoed) && !this.exchange.mirrored)
      [this.habits.echoSeen, this.habits.echoKnown] = [this.echoed, true];
    return heard;
  }

  /** No answer followed the doubtful frame, so it was the answer, unless what did follow may be the true one, damaged. */
  acceptDoubtful(): Heard | undefined {
    const { doubtful, habits } = this;
    if (!doubtful || (this.isOnlyLate ? this.fault !== undefined : this.received.length > 1)) return undefined;
    if (!this.isOnlyLate) habits.confirm(this.exchange.request, doubtful.frame);
    if (this.frames === 1 && this.mayBeEcho(doubtful.frame)) habits.echoKnown = true;
    return doubtful;
  }

  /** What was heard in place of an answer, and what that suggests. */
  explainSilence(): string {
    const { received } = this;
    if (received.length > 0) {
      const sample = this.habits.mayHearSecret()
        ? ''
        : ` (${hex(received.subarray(0, 12))}${received.length > 12 ? ' …' : ''})`;
      return (
        `Heard ${received.length} bytes of garbage${sample}, which suggests wrong line settings. ` +
        'Check the baud rate, the parity, the framing and the A and B wires.'
      );
    }
    return this.echoed
      ? 'Heard only our own echo, so the adapter works. Check the address, the line settings and the wiring.'
      : 'Heard nothing. Check the address, the line settings, the wiring and the power.';
  }

  private isDoubtful(frame: Buffer, now: number): boolean {
    if (this.mayBeEcho(frame) || this.habits.mayBeCopy(this.exchange, frame, now - this.sentAt, now)) return true;
    this.isOnlyLate = this.mayBeOwed;
    return this.isOnlyLate;
  }

  private mayBeEcho(frame: Buffer): boolean {
    return !this.habits.echoKnown && !this.echoed && frame.equals(this.exchange.request);
  }

  private next(phase: Phase): Heard | undefined {
    const found = this.received.length > 0 ? this.exchange.recognise?.(this.received, phase) : undefined;
    if (found?.kind === 'fault') this.fault = found.reason;
    if (found?.kind === 'partial' && phase === 'final') this.fault = CUT_SHORT;
    if (found?.kind !== 'answer') return undefined;
    const frame = this.received.subarray(found.start, found.end);
    if (found.start > 0) this.skipped = this.received.subarray(0, found.start);
    this.received = this.received.subarray(found.end);
    return { answer: found, frame };
  }

  /** Drops the echo of the request. False while an expected echo is still arriving. */
  private passEcho(): boolean {
    const { request, mirrored } = this.exchange;
    const expected = this.echoDeclared || this.habits.echoSeen;
    if (this.echoed || (mirrored && !expected)) return true;
    const at = this.received.indexOf(request);
    if (at >= 0 && (expected || at <= MAX_BYTES_BEFORE_ECHO)) {
      this.echoed = true;
      this.received = this.received.subarray(at + request.length);
      return true;
    }
    return !(expected && this.received.equals(request.subarray(0, this.received.length)));
  }
}
