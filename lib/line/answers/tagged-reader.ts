import { append, NO_BYTES } from '../../base/bytes';
import type { Attempt } from '../attempt';
import type { Recognition } from '../exchange';
import { type Heard, MAX_RECEIVED_BYTES } from './untagged-reader';

/** The bytes of a line whose answers name their requests, and so may come in any order. */
export class TaggedStream {
  received = NO_BYTES;

  add(chunk: Buffer): void {
    this.received = append(this.received, chunk);
  }

  /** Takes out the earliest answer to any of the attempts, if it is whole. Stale frames before it are dropped. */
  take(attempts: readonly Attempt[]): (Heard & { attempt: Attempt }) | undefined {
    if (this.received.length === 0) return undefined;
    let earliest: Exclude<Recognition<unknown>, { kind: 'fault' }>;
    let attempt: Attempt | undefined;
    for (const candidate of attempts) {
      const found = candidate.job.exchange.recognise?.(this.received, 'arriving');
      if (!found || found.kind === 'fault' || (earliest && earliest.start <= found.start)) continue;
      earliest = found;
      attempt = candidate;
      if (found.start === 0) break;
    }
    if (!attempt || earliest?.kind !== 'answer') {
      if (this.received.length > MAX_RECEIVED_BYTES) this.received = this.received.subarray(-MAX_RECEIVED_BYTES);
      return undefined;
    }
    const { received } = this;
    const whole = earliest.start === 0 && earliest.end === received.length;
    this.received = earliest.end === received.length ? NO_BYTES : received.subarray(earliest.end);
    return { attempt, answer: earliest, frame: whole ? received : received.subarray(earliest.start, earliest.end) };
  }

  clear(): Buffer {
    const { received } = this;
    this.received = NO_BYTES;
    return received;
  }
}
