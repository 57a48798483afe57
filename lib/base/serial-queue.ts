import { FieldError } from './errors';
import { Fifo } from './fifo';
import { PatientTimer } from './patient-timer';
import { pastDeadline, type TimeLimit } from './time-limit';

export interface QueueLimit {
  size: number;
  /** The message for a job past the limit. */
  refusal: string;
}

export interface WaitOptions {
  /** A job whose signal is aborted while it waits is never run. */
  signal?: AbortSignal;
  /** Nor is one that is still waiting at its deadline. */
  timeLimit?: TimeLimit;
}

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

  private wait({ signal, timeLimit }: WaitOptions): Promise<void> {
    const { limit } = this;
    if (limit && this.waiting.size >= limit.size) {
      throw new FieldError('QUEUE_FULL', limit.refusal);
    }
    return new Promise((resolve, reject) => {
      const abort = (): void => end(signal?.reason as Error);
      const end = (error?: Error): void => {
        this.waiting.remove(entry);
        timer?.clear();
        signal?.removeEventListener('abort', abort);
        if (error) reject(error);
        else resolve();
      };
      const entry = this.waiting.push(end);
      const deadline = timeLimit?.deadline;
      const timer =
        deadline === undefined ? undefined : new PatientTimer(() => end(pastDeadline()), deadline - performance.now());
      signal?.addEventListener('abort', abort);
    });
  }
}
