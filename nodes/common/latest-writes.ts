import { FieldError } from '../../lib/base/errors';
import type { InputJob } from './input-job';

/** `latestWrite`: of the writes to the same points that wait for their turn, only the newest is kept. */
export class LatestWrites {
  private readonly waiting = new Map<string, { job: InputJob; withdraw: (reason: FieldError) => boolean }>();

  /** `key` tells the device and the points. Gives the function to call when the job has ended. */
  watch(job: InputJob, key: string): () => void {
    const { timeLimit } = job;
    // Only a write that has passed its checks gets to wait, so a faulty one replaces nothing. Nor may a late one.
    timeLimit.onWaiting = (withdraw) => {
      timeLimit.onWaiting = undefined;
      if (performance.now() >= (timeLimit.deadline ?? Infinity)) return;
      const older = this.waiting.get(key);
      this.waiting.set(key, { job, withdraw });
      if (older?.withdraw(new FieldError('CLOSED', 'A newer write has replaced it.'))) older.job.replaced = true;
    };
    return () => void (this.waiting.get(key)?.job === job && this.waiting.delete(key));
  }
}
