import { append, NO_BYTES } from '../../base/bytes';
import { removeFrom } from '../../base/fifo';
import type { Recognition } from '../exchange';
import {
  type AnswerReader,
  CUT_SHORT,
  type Finding,
  type Leftovers,
  MAX_RECEIVED_BYTES,
  type SentRequest,
} from './answer-reader';

/** Reads answers that name their requests, and so may come in any order. */
export class TaggedReader<Sent extends SentRequest> implements AnswerReader<Sent> {
  readonly tagged = true;
  private readonly awaited: Sent[] = [];
  private received = NO_BYTES;

  /** In `datagrams`, a frame begins its chunk and is whole in it. One that is cut must not be filled up from the next. */
  constructor(private readonly datagrams: boolean) {}

  expect(request: Sent): void {
    this.awaited.push(request);
  }

  add(chunk: Buffer): void {
    this.received = this.datagrams ? chunk : append(this.received, chunk);
  }

  /** Takes out the earliest answer, if it is whole. Stale frames before it are dropped. */
  find(_phase: unknown, now: number): Finding<Sent> | undefined {
    const { received } = this;
    if (received.length === 0) return undefined;
    let answer: Exclude<Recognition<unknown>, { kind: 'fault' }>;
    let request: Sent | undefined;
    for (const candidate of this.awaited) {
      const found = candidate.exchange.recognise?.(received, 'arriving');
      if (!found || found.kind === 'fault' || (answer && answer.start <= found.start)) continue;
      if (this.datagrams && found.start > 0) continue;
      answer = found;
      request = candidate;
      if (found.start === 0) break;
    }
    if (!request || answer?.kind !== 'answer') {
      if (received.length > MAX_RECEIVED_BYTES) this.received = received.subarray(-MAX_RECEIVED_BYTES);
      return undefined;
    }
    const isAll = answer.start === 0 && answer.end === received.length;
    this.received = answer.end === received.length ? NO_BYTES : received.subarray(answer.end);
    const frame = isAll ? received : received.subarray(answer.start, answer.end);
    return { kind: 'answer', request, heard: { answer, frame, at: now } };
  }

  leftovers({ exchange }: Sent): Leftovers {
    const isCut = exchange.recognise?.(this.received, 'final')?.kind === 'partial';
    return { bytes: this.received, fault: isCut ? CUT_SHORT : undefined, echoed: false };
  }

  finish(request: Sent): Buffer {
    removeFrom(this.awaited, request);
    if (this.awaited.length > 0) return NO_BYTES;
    const { received } = this;
    this.received = NO_BYTES;
    return received;
  }
}
