import { FieldError } from './errors';
import { Fifo } from './fifo';
import { Outage, type TimeLimit, whenTooLate } from './time-limit';

export interface QueueLimit {
  size: number;
  /** The message for a job past the limit. */
  refusal: string;
}

export interface WaitOptions {
  /** A job whose signal is aborted while it waits is never run. */
  signal?: AbortSignal;
  /** Nor is one that is still waiting when this runs out: at its deadline, or in an outage of the `device`. */
  timeLimit?: TimeLimit;
  device?: { outage: Outage; label: string; allowanceMs: number };
}

const NEVER_AWAY = { outage: new Outage(), label: '', allowanceMs: 0 };

/** Runs jobs one at a time, in the order of their arrival. */
export class SerialQueue {
  private readonly waiting = new Fifo<(error?: Error) => void>();
  private busy = false;

  constructor(private readonly limit?: QueueLimit) {}

  async run<T>(job: () => Promise<T>, options: WaitOptions = {}): Promise<T> {
    options.signal?.throwIfAborted();
    if (this.busy) await this.wait(options);
    this.busy = true;
    try {
      options.signal?.throwIfAborted();
      return await job();
    } finally {
      this.release();
    }
  }

  /** For a job that is no single call, such as a generator. Gives the function that ends its turn. */
  acquire(options?: WaitOptions): Promise<() => void> {
    return new Promise((resolve, reject) => {
      this.run(() => new Promise<void>(resolve), options).catch(reject);
    });
  }

  failWaiting(error: FieldError): void {
    while (this.waiting.first) this.waiting.first(error);
  }

  private release(): void {
    if (this.waiting.first) this.waiting.first();
    else this.busy = false;
  }

  private wait({ signal, timeLimit, device = NEVER_AWAY }: WaitOptions): Promise<void> {
    const { limit } = this;
    if (limit && this.waiting.size >= limit.size) {
      throw new FieldError('QUEUE_FULL', limit.refusal);
    }
    return new Promise((resolve, reject) => {
      const abort = (): void => end(signal?.reason as Error);
      const end = (error?: Error): void => {
        isWaiting = false;
        this.waiting.remove(entry);
        stopWatching();
        signal?.removeEventListener('abort', abort);
        if (error) reject(error);
        else resolve();
      };
      let isWaiting = true;
      let stopWatching = (): void => undefined;
      const entry = this.waiting.push(end);
      signal?.addEventListener('abort', abort);
      stopWatching = whenTooLate(timeLimit, device.outage, device.label, end, device.allowanceMs);
      if (!isWaiting) return;
      timeLimit?.onWaiting?.((reason) => {
        if (!isWaiting) return false;
        end(reason);
        return true;
      });
    });
  }
}
