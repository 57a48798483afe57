import { append, NO_BYTES } from '../../base/bytes';
import { type Exchange, isHarmless, type Phase } from '../exchange';
import type { LineOptions } from '../options';
import type { Capabilities } from '../streams/transport';
import {
  type AnswerReader,
  CUT_SHORT,
  type Finding,
  type Heard,
  type Leftovers,
  MAX_RECEIVED_BYTES,
  type SentRequest,
} from './answer-reader';
import { DuplicateDetector } from './duplicate-detector';
import { EchoDetector } from './echo-detector';

/** A transmitter that switches on can put a byte or two before an echo. */
const MAX_BYTES_BEFORE_ECHO = 2;
/** How long a slow device may take to answer behind what may be an echo. A line pays this once at most. */
const SLOW_ANSWER_MS = 500;
/** USB adapters hold bytes back for up to 16 ms. */
const ADAPTER_MS = 20;

/** Why the first frame that fits a request may not be its answer. */
type Doubt =
  /** It equals the request, and it is not known yet whether the adapter echoes. */
  | 'echo'
  /** It equals the last answer. */
  | 'possibleCopy'
  | 'likelyCopy'
  /** An earlier answer of this device never came. */
  | 'possiblyLate'
  /** That answer was still expected when this frame came. */
  | 'likelyLate';

/** All that has come since one request left. */
interface Reception<Sent> {
  request: Sent;
  /** The bytes after the last frame that was found. */
  pending: Buffer;
  /** The bytes before it that were no answer. */
  skipped: Buffer;
  fault: string | undefined;
  echoed: boolean;
  first: { heard: Heard; doubt: Doubt } | undefined;
}

/** Reads the answer to one request at a time, where an echo, a copy or a late answer looks just like it. */
export class UntaggedReader<Sent extends SentRequest> implements AnswerReader<Sent> {
  readonly tagged = false;
  private readonly duplicates = new DuplicateDetector();
  private readonly echo: EchoDetector;
  private reception: Reception<Sent> | undefined;

  constructor(
    private readonly options: LineOptions,
    private readonly capabilities: Capabilities,
  ) {
    this.echo = new EchoDetector(options.echo ? 'declared' : capabilities.mayEcho ? 'unknown' : 'impossible');
  }

  /** Until when the request should be held back for a copy of the last answer to pass, if at all. */
  copyPassesAt(exchange: Exchange, now: number): number | undefined {
    return this.duplicates.copyPassesAt(exchange, now);
  }

  /** A request that has no answer shows the echo all the same. */
  watchForEcho(chunk: Buffer): void {
    this.add(chunk);
    if (this.reception?.pending.includes(this.reception.request.exchange.request)) this.echo.on('echo');
  }

  /** Learns from bytes that answered no request. */
  noteStray(bytes: Buffer, now: number): void {
    if (!this.duplicates.answersLast(bytes)) return;
    this.duplicates.sawDouble(now);
    this.echo.on('secondAnswer');
  }

  expect(request: Sent): void {
    this.reception = {
      request,
      pending: NO_BYTES,
      skipped: NO_BYTES,
      fault: undefined,
      echoed: false,
      first: undefined,
    };
  }

  add(chunk: Buffer): void {
    if (!this.reception) return;
    const pending = append(this.reception.pending, chunk);
    this.reception.pending = pending.length > MAX_RECEIVED_BYTES ? pending.subarray(-MAX_RECEIVED_BYTES) : pending;
  }

  find(phase: Phase, now: number): Finding<Sent> | undefined {
    const { reception } = this;
    if (!reception || (!this.passEcho(reception) && phase !== 'final')) return undefined;
    const { request } = reception;
    let heard: Heard | undefined;
    // Of several frames that fit, the stale ones come first.
    for (let next = nextFrame(reception, phase, now); next; next = nextFrame(reception, phase, now)) {
      const isFirst = !heard && !reception.first;
      if (!isFirst) this.duplicates.sawDouble(now);
      const doubt = isFirst ? this.doubtOf(reception, next) : undefined;
      if (doubt) reception.first = { heard: next, doubt };
      else heard = next;
    }
    if (!request.exchange.answerMayEqualRequest) {
      // More than a byte or two before the answer may be the echo, damaged.
      if (reception.echoed) this.echo.on('echo');
      else if (heard && reception.skipped.length <= MAX_BYTES_BEFORE_ECHO) this.echo.on('noEcho');
    }
    if (heard) return { kind: 'answer', request, heard };
    return reception.first && this.awaitAnother(reception, reception.first.heard, reception.first.doubt, now);
  }

  leftovers(): Leftovers {
    const { pending: bytes = NO_BYTES, fault, echoed = false } = this.reception ?? {};
    return { bytes, fault, echoed };
  }

  finish({ exchange, sentAt, suspect }: Sent, heard: Heard | undefined, now: number): Buffer {
    const { skipped = NO_BYTES, pending = NO_BYTES } = this.reception ?? {};
    this.reception = undefined;
    if (!heard) return NO_BYTES;
    if (skipped.length > 0) this.noteStray(skipped, now);
    if (suspect?.equals(heard.frame)) this.duplicates.confirm(exchange, heard.frame);
    this.duplicates.answered(exchange, heard.frame, heard.at - sentAt, now);
    return pending.length > 0 ? append(skipped, pending) : skipped;
  }

  private doubtOf({ request, echoed }: Reception<Sent>, { frame, at }: Heard): Doubt | undefined {
    const { exchange, sentAt, lateAnswer, suspect } = request;
    if (this.echo.state === 'unknown' && !echoed && frame.equals(exchange.request)) return 'echo';
    if (lateAnswer && at < lateAnswer.until) return 'likelyLate';
    // By the second asking, any copy of the last answer has come and gone.
    const risk = suspect ? 'none' : this.duplicates.copyRisk(exchange, frame, at - sentAt, at);
    if (risk !== 'none') return risk === 'likely' ? 'likelyCopy' : 'possibleCopy';
    return lateAnswer?.mayComeLater ? 'possiblyLate' : undefined;
  }

  /** Decides how long another frame is awaited behind a doubtful one. Infinity is until the request's time is up. */
  private awaitAnother(reception: Reception<Sent>, heard: Heard, doubt: Doubt, now: number): Finding<Sent> {
    const { request } = reception;
    const { exchange, sentAt } = request;
    const { charMs } = this.options.timing;
    const answerMs = exchange.answerBytes * charMs;
    const accept = (): Heard | undefined => this.accept(reception, heard, doubt);
    const hasShownFault = doubt === 'likelyLate' || (doubt === 'likelyCopy' && this.duplicates.isDoubling(now));
    if ((doubt === 'likelyCopy' || doubt === 'likelyLate') && isHarmless(exchange)) {
      const usualAt = Math.max(sentAt + 2 * this.duplicates.lastLatencyMs, now + answerMs) + ADAPTER_MS;
      return { kind: 'suspect', request, frame: heard.frame, until: hasShownFault ? Infinity : usualAt };
    }
    if (doubt === 'echo') {
      // A true answer can't be whole before both frames have crossed the wire.
      const isTooSoon = this.capabilities.drivesWire && heard.at < sentAt + 2 * heard.frame.length * charMs;
      return { kind: 'doubtful', request, accept, until: isTooSoon ? Infinity : now + SLOW_ANSWER_MS + answerMs };
    }
    const until = hasShownFault ? Infinity : now + this.duplicates.followerMs + answerMs;
    return { kind: 'doubtful', request, accept, until };
  }

  /** No answer followed the doubtful frame, so it was the answer, unless what did follow may be the true one, damaged. */
  private accept({ request, pending, fault }: Reception<Sent>, heard: Heard, doubt: Doubt): Heard | undefined {
    if (doubt === 'possiblyLate') return fault === undefined ? heard : undefined;
    if (pending.length > 1) return undefined;
    if (doubt === 'echo') this.echo.on('loneCopy');
    else this.duplicates.confirm(request.exchange, heard.frame);
    return heard;
  }

  /** Drops the echo of the request. False while an expected echo is still arriving. */
  private passEcho(reception: Reception<Sent>): boolean {
    const { request, answerMayEqualRequest } = reception.request.exchange;
    const { isExpected } = this.echo;
    const { pending } = reception;
    if (reception.echoed || (answerMayEqualRequest && !isExpected)) return true;
    const at = pending.indexOf(request);
    if (at >= 0 && (isExpected || at <= MAX_BYTES_BEFORE_ECHO)) {
      reception.echoed = true;
      reception.pending = pending.subarray(at + request.length);
      return true;
    }
    return !(isExpected && pending.equals(request.subarray(0, pending.length)));
  }
}

/** Takes the next frame that fits the request out of what is pending. */
function nextFrame(reception: Reception<SentRequest>, phase: Phase, at: number): Heard | undefined {
  const { pending, request } = reception;
  const answer = pending.length > 0 ? request.exchange.recognise?.(pending, phase) : undefined;
  if (answer?.kind === 'fault') reception.fault = answer.reason;
  if (answer?.kind === 'partial' && phase === 'final') reception.fault = CUT_SHORT;
  if (answer?.kind !== 'answer') return undefined;
  if (answer.start > 0) reception.skipped = pending.subarray(0, answer.start);
  reception.pending = pending.subarray(answer.end);
  return { answer, frame: pending.subarray(answer.start, answer.end), at };
}
