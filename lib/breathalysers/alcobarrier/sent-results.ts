import type { TestResult } from '../result';

interface SentResult {
  result: TestResult;
  timer: NodeJS.Timeout;
  /** The stream that was to show it has ended. */
  orphaned: boolean;
}

/** Results that were sent from an answer to startTest, and that the status stream has yet to show. */
export class SentResults {
  private readonly all = new Set<SentResult>();

  constructor(
    private readonly lagMs: number,
    private readonly restartStream: () => void,
  ) {}

  get due(): boolean {
    return this.all.size > 0;
  }

  expect(result: TestResult): void {
    // Waiting for ever would swallow the next person's equal result, and merely giving up would count a late echo.
    const giveUp = (): void => {
      this.forget(sent);
      this.restartStream();
    };
    const sent: SentResult = { result, timer: setTimeout(giveUp, this.lagMs), orphaned: false };
    this.all.add(sent);
  }

  /** True if this result from the stream has been sent already. */
  take(result: TestResult): boolean {
    const sent = [...this.all].find((each) => isSame(each.result, result));
    if (sent) this.forget(sent);
    return sent !== undefined;
  }

  streamBroken(): void {
    for (const sent of this.all) sent.orphaned = true;
  }

  /** A new stream began with no test running, so it will show none that ended before it was opened. */
  streamAtRest(): void {
    for (const sent of this.all) if (sent.orphaned) this.forget(sent);
  }

  clear(): void {
    for (const sent of this.all) this.forget(sent);
  }

  private forget(sent: SentResult): void {
    clearTimeout(sent.timer);
    this.all.delete(sent);
  }
}

/** Whether two reports may be of one test. The stream leaves out a value that has not changed. */
export function isSame(one: TestResult, other: TestResult): boolean {
  return one.outcome === other.outcome && (one.value === other.value || one.value === null || other.value === null);
}
