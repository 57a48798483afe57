import type { TestResult } from '../result';

interface Echo {
  result: TestResult;
  timer: NodeJS.Timeout;
  /** The stream that was to show it has ended. */
  orphaned: boolean;
}

/** Results that were sent from an answer to startTest, and that the status stream has yet to show. */
export class Echoes {
  private readonly all = new Set<Echo>();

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
      this.forget(echo);
      this.restartStream();
    };
    const echo: Echo = { result, timer: setTimeout(giveUp, this.lagMs), orphaned: false };
    this.all.add(echo);
  }

  /** True if this result from the stream has been sent already. */
  take(result: TestResult): boolean {
    const echo = [...this.all].find((each) => isSame(each.result, result));
    if (echo) this.forget(echo);
    return echo !== undefined;
  }

  streamBroken(): void {
    for (const echo of this.all) echo.orphaned = true;
  }

  /** A new stream began with no test running, so it will show none that ended before it was opened. */
  streamAtRest(): void {
    for (const echo of this.all) if (echo.orphaned) this.forget(echo);
  }

  clear(): void {
    for (const echo of this.all) this.forget(echo);
  }

  private forget(echo: Echo): void {
    clearTimeout(echo.timer);
    this.all.delete(echo);
  }
}

/** Whether two reports may be of one test. The stream leaves out a value that has not changed. */
export function isSame(one: TestResult, other: TestResult): boolean {
  return one.outcome === other.outcome && (one.value === other.value || one.value === null || other.value === null);
}
