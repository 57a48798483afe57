import { type Analyser, CODE } from './status';

const RETRY_MS = 500;
const MAX_MODULES = 1000;

/** When the time is up for the test that each module was last asked for. It outlasts a deploy, as the test does. */
const endsAt = new Map<string, number>();

/** Stops a test of ours that has lost its card, once its time is up. Until then its person may still blow. */
export class LeftoverTest {
  private timer: NodeJS.Timeout | undefined;
  private closed = false;

  /** `stop` is called until the test is seen to be over. */
  constructor(
    private readonly module: string,
    private readonly stop: () => Promise<void>,
  ) {
    this.awaitEnd();
  }

  get isOverdue(): boolean {
    return performance.now() >= (endsAt.get(this.module) ?? Infinity);
  }

  /** The module has begun a test, or may have. Gives the function that takes this back after a refusal. */
  begun(timeUpAt: number): () => void {
    const before = endsAt.get(this.module);
    if (endsAt.size < MAX_MODULES || before !== undefined) endsAt.set(this.module, timeUpAt);
    this.awaitEnd();
    return () => void (before === undefined ? this.ended() : this.begun(before));
  }

  ended(): void {
    endsAt.delete(this.module);
    clearTimeout(this.timer);
  }

  /** `before` is absent for a stream's first status. */
  streamShows(now: Analyser, before: Analyser | undefined): void {
    if (now.code !== CODE.testing && (!before || before.code === CODE.testing)) this.ended();
  }

  close(): void {
    clearTimeout(this.timer);
    this.closed = true;
  }

  private awaitEnd(leastMs = 0): void {
    const at = endsAt.get(this.module);
    clearTimeout(this.timer);
    if (at === undefined || this.closed) return;
    const again = (): void => this.awaitEnd(RETRY_MS);
    this.timer = setTimeout(() => void this.stop().then(again, again), Math.max(at - performance.now() + 1, leastMs));
  }
}
