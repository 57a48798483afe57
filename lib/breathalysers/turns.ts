import { FieldError, toFieldError } from '../base/errors';

const MAX_WAITING = 1000;

/** Runs jobs one at a time, in the order of their arrival. */
export class Turns {
  private readonly waiting = new Set<(error?: FieldError) => void>();
  private busy = false;

  /** A job whose signal is aborted while it waits is never run. */
  async run<T>(signal: AbortSignal, job: () => Promise<T>): Promise<T> {
    signal.throwIfAborted();
    if (this.busy) await this.wait(signal);
    this.busy = true;
    try {
      signal.throwIfAborted();
      return await job();
    } finally {
      const [next] = this.waiting;
      if (next) next();
      else this.busy = false;
    }
  }

  failWaiting(error: FieldError): void {
    for (const end of this.waiting) end(error);
  }

  private wait(signal: AbortSignal): Promise<void> {
    if (this.waiting.size >= MAX_WAITING) {
      throw new FieldError('QUEUE_FULL', `${MAX_WAITING} requests are already waiting for the tester. Send fewer.`);
    }
    return new Promise((resolve, reject) => {
      const abort = (): void => end(toFieldError(signal.reason));
      const end = (error?: FieldError): void => {
        this.waiting.delete(end);
        signal.removeEventListener('abort', abort);
        if (error) reject(error);
        else resolve();
      };
      this.waiting.add(end);
      signal.addEventListener('abort', abort);
    });
  }
}
