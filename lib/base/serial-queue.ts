import { FieldError } from './errors';

/** Runs jobs one at a time, in the order of their coming. */
export class Turns {
  private busy = false;
  private readonly waiting: { start(): void; fail(error: FieldError): void }[] = [];

  constructor(private readonly limit = Infinity) {}

  async take<T>(job: () => Promise<T>): Promise<T> {
    if (this.waiting.length >= this.limit) {
      const message = `${this.limit} requests are already waiting for the station. Send fewer, or raise the queue limit.`;
      throw new FieldError('QUEUE_FULL', message);
    }
    if (this.busy) await new Promise<void>((start, fail) => this.waiting.push({ start, fail }));
    this.busy = true;
    try {
      return await job();
    } finally {
      const next = this.waiting.shift();
      if (next) next.start();
      else this.busy = false;
    }
  }

  failWaiting(error: FieldError): void {
    for (const job of this.waiting.splice(0)) job.fail(error);
  }
}
