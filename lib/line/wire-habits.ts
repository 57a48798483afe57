import { NO_BYTES } from '../bytes';

/** How long a line stays suspect after it was seen to deliver a frame twice. */
const DOUBLING_MEMORY_MS = 600_000;
const MAX_CONFIRMED = 1024;
/** How long after its timeout a frame with a password may still come back, late or doubled. */
const SECRET_MEMORY_MS = 5000;

/** What a line has been seen to do to frames that carry no transaction number. */
export class WireHabits {
  /** The adapter repeats requests, although the connection does not say so. */
  echoSeen = false;
  /** How long the last answer took. */
  lastLatencyMs = 0;
  private lastRequest = NO_BYTES;
  private lastAnswer = NO_BYTES;
  private doubledAt = -Infinity;
  private secretUntil = -Infinity;
  /** Requests whose true answer turned out to equal the one before it, as with blocks of zeros. */
  private readonly confirmed = new Set<string>();

  /** Whether a frame might be a second copy of the previous answer, rather than the answer to this request. */
  mayBeCopy(request: Buffer, frame: Buffer, now: number): boolean {
    if (!frame.equals(this.lastAnswer)) return false;
    if (now - this.doubledAt < DOUBLING_MEMORY_MS) return true;
    return !request.equals(this.lastRequest) && !this.confirmed.has(pairKey(request, frame));
  }

  /** Nothing followed a frame that looked like a copy, so it was the answer. */
  confirm(request: Buffer, frame: Buffer): void {
    if (this.confirmed.size >= MAX_CONFIRMED) this.confirmed.clear();
    this.confirmed.add(pairKey(request, frame));
  }

  answered(request: Buffer, frame: Buffer, latencyMs: number): void {
    this.lastRequest = request;
    this.lastAnswer = frame;
    this.lastLatencyMs = latencyMs;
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

  /** Looks at bytes that answered no request. */
  sawStray(bytes: Buffer, now: number): void {
    if (this.lastAnswer.length > 0 && bytes.includes(this.lastAnswer)) this.sawDouble(now);
  }
}

function pairKey(request: Buffer, answer: Buffer): string {
  return request.toString('latin1') + answer.toString('latin1');
}
