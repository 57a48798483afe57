import { NO_BYTES } from '../../base/bytes';
import { type Exchange, isHarmless } from '../exchange';

/** How long a line stays suspect after it was seen to deliver a frame twice. */
const DOUBLING_MEMORY_MS = 600_000;
const JITTER_MS = 2;
/** For the jitter of adapters and timers, in the wait for a frame that follows another. */
const FOLLOWER_MARGIN_MS = 60;
const MAX_CONFIRMED = 1024;

/** How likely a frame is to be a second copy of the previous answer, rather than the answer to this request. */
export type CopyRisk = 'none' | 'possible' | 'likely';

/** Tells doubled frames from equal answers, on a line whose frames carry no transaction number. */
export class DuplicateDetector {
  lastLatencyMs = 0;
  private lastAnswerAt = -Infinity;
  private last: Exchange | undefined;
  private lastAnswer = NO_BYTES;
  /** The last two requests differed and had one answer, as in blank memory. */
  private inRun = false;
  private doubledAt = -Infinity;
  /** Requests whose true answer turned out to equal the one before it, as with blocks of zeros. */
  private readonly confirmed = new Set<string>();

  /** How soon a copy comes behind its answer, or a true answer behind a copy: about as the last answer came. */
  get followerMs(): number {
    return 2 * this.lastLatencyMs + FOLLOWER_MARGIN_MS;
  }

  /** The line has lately been seen to double a frame, so caution is worth a timeout. */
  isDoubling(now: number): boolean {
    return now - this.doubledAt < DOUBLING_MEMORY_MS;
  }

  /**
   * Until when a request is held back, so that a copy of the last answer comes before it. That is the only guard for
   * a request that can't be asked again, and for one whose true answer is known to be the same.
   */
  copyPassesAt(exchange: Exchange, now: number): number | undefined {
    if (!this.isDoubling(now) || exchange.recognise?.(this.lastAnswer, 'final')?.kind !== 'answer') return undefined;
    const isTrusted = !this.wasLast(exchange) && this.isConfirmed(exchange, this.lastAnswer);
    return isTrusted || !isHarmless(exchange) ? this.lastAnswerAt + this.followerMs : undefined;
  }

  copyRisk(exchange: Exchange, frame: Buffer, latencyMs: number, now: number): CopyRisk {
    if (!frame.equals(this.lastAnswer)) return 'none';
    const isDoubling = this.isDoubling(now);
    if (this.wasLast(exchange) || exchange.usuallyRepeats?.(frame) || this.isConfirmed(exchange, frame)) {
      return isDoubling ? 'possible' : 'none';
    }
    const isTooSoon = latencyMs < 0.75 * this.lastLatencyMs - JITTER_MS;
    if (isDoubling || isTooSoon) return 'likely';
    return this.inRun ? 'none' : 'possible';
  }

  /** A frame that looked like a copy has proved to be the answer. */
  confirm(exchange: Exchange, frame: Buffer): void {
    if (this.confirmed.size >= MAX_CONFIRMED) this.confirmed.clear();
    this.confirmed.add(pairKey(exchange, frame));
  }

  answered(exchange: Exchange, frame: Buffer, latencyMs: number, now: number): void {
    this.inRun = frame.equals(this.lastAnswer) && !this.wasLast(exchange);
    this.last = exchange;
    this.lastAnswer = frame;
    this.lastLatencyMs = latencyMs;
    this.lastAnswerAt = now;
  }

  sawDouble(now: number): void {
    this.doubledAt = now;
  }

  /** Whether bytes that nobody waits for hold a second answer to the last request. */
  answersLast(bytes: Buffer): boolean {
    return this.last?.recognise?.(bytes, 'final')?.kind === 'answer';
  }

  private isConfirmed(exchange: Exchange, frame: Buffer): boolean {
    return this.confirmed.has(pairKey(exchange, frame));
  }

  private wasLast({ request }: Exchange): boolean {
    return this.last?.request.equals(request) ?? false;
  }
}

function pairKey({ request }: Exchange, answer: Buffer): string {
  return request.toString('latin1') + answer.toString('latin1');
}
