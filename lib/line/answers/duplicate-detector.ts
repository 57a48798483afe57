import { NO_BYTES } from '../../base/bytes';
import { type Exchange, isHarmless } from '../exchange';
import { DRAIN_MS } from '../timing';

/** How long a line stays suspect after it was seen to deliver a frame twice. */
const DOUBLING_MEMORY_MS = 600_000;
const JITTER_MS = 2;
/** For the jitter of adapters and timers, in the wait for a frame that follows another. */
const FOLLOWER_MARGIN_MS = 60;
const MAX_CONFIRMED = 1024;
/** How long after its timeout a frame with a password may still come back, late or doubled. */
const SECRET_MEMORY_MS = 5000;

/** What a line has been seen to do to frames that carry no transaction number. */
export class WireHabits {
  /** The adapter repeats requests, although the connection does not say so. */
  echoSeen = false;
  /** An exchange has shown whether there is an echo. */
  echoKnown = false;
  private lastLatencyMs = 0;
  private lastAnswerAt = -Infinity;
  private drainedAt: number | undefined;
  private last: Exchange<unknown> | undefined;
  private lastAnswer = NO_BYTES;
  /** The last two requests differed and had one answer, as in blank memory. */
  private inRun = false;
  private doubledAt = -Infinity;
  private secretUntil = -Infinity;
  /** Requests whose true answer turned out to equal the one before it, as with blocks of zeros. */
  private readonly confirmed = new Set<string>();

  /** How soon a copy comes behind its answer, or a true answer behind a copy: about as the last answer came. */
  get followerMs(): number {
    return 2 * this.lastLatencyMs + FOLLOWER_MARGIN_MS;
  }

  /**
   * Until when a request is held back, so that a copy of the last answer comes before it. That is the only guard for
   * a request that can't be asked again, and for one whose true answer is known to be the same.
   */
  copyPassesAt(exchange: Exchange<unknown>, now: number): number {
    const { request, recognise } = exchange;
    if (!this.doubles(now) || recognise?.(this.lastAnswer, 'final')?.kind !== 'answer') return -Infinity;
    const isTrusted = !this.wasLast(request) && this.confirmed.has(pairKey(request, this.lastAnswer));
    if (!isTrusted && isHarmless(exchange)) return -Infinity;
    const passesAt = this.lastAnswerAt + this.followerMs;
    return now < passesAt ? passesAt : (this.drainedAt ??= now + DRAIN_MS);
  }

  /** Whether a frame might be a second copy of the previous answer, rather than the answer to this request. */
  mayBeCopy({ request, repeats }: Exchange<unknown>, frame: Buffer, latencyMs: number, now: number): boolean {
    if (!frame.equals(this.lastAnswer)) return false;
    if (this.doubles(now)) return true;
    if (this.wasLast(request) || repeats?.(frame) || (this.inRun && !this.isTooSoon(latencyMs))) return false;
    return !this.confirmed.has(pairKey(request, frame));
  }

  /** Whether a doubtful frame is so likely a copy, and so wrong if it is, that it is not taken on its own. */
  isLikelyCopy({ request, repeats }: Exchange<unknown>, frame: Buffer, latencyMs: number, now: number): boolean {
    if (!frame.equals(this.lastAnswer) || this.wasLast(request) || repeats?.(frame)) return false;
    return (this.doubles(now) || this.isTooSoon(latencyMs)) && !this.confirmed.has(pairKey(request, frame));
  }

  /** Nothing followed a frame that looked like a copy, so it was the answer. */
  confirm(request: Buffer, frame: Buffer): void {
    if (this.confirmed.size >= MAX_CONFIRMED) this.confirmed.clear();
    this.confirmed.add(pairKey(request, frame));
  }

  answered(exchange: Exchange<unknown>, frame: Buffer, latencyMs: number, now: number): void {
    this.inRun = frame.equals(this.lastAnswer) && !this.wasLast(exchange.request);
    this.last = exchange;
    this.lastAnswer = frame;
    this.lastLatencyMs = latencyMs;
    this.lastAnswerAt = now;
    this.drainedAt = undefined;
  }

  /** Any copy of the last answer has come and gone, so an equal frame from now on is a new one. */
  forgetLastAnswer(): void {
    this.lastAnswer = NO_BYTES;
  }

  sentSecret(deadline: number): void {
    this.secretUntil = deadline + SECRET_MEMORY_MS;
  }

  /** Whether bytes of unknown origin might hold a password. */
  mayHearSecret(): boolean {
    return performance.now() < this.secretUntil;
  }

  sawDouble(now: number): void {
    this.doubledAt = now;
  }

  /** Looks at bytes that answered no request. A second answer to the last one means that the first may have been a copy. */
  sawStray(bytes: Buffer, now: number): void {
    if (this.last?.recognise?.(bytes, 'final')?.kind === 'answer') this.sawDouble(now);
  }

  private doubles(now: number): boolean {
    return now - this.doubledAt < DOUBLING_MEMORY_MS;
  }

  private isTooSoon(latencyMs: number): boolean {
    return latencyMs < 0.75 * this.lastLatencyMs - JITTER_MS;
  }

  private wasLast(request: Buffer): boolean {
    return this.last?.request.equals(request) ?? false;
  }
}

function pairKey(request: Buffer, answer: Buffer): string {
  return request.toString('latin1') + answer.toString('latin1');
}
