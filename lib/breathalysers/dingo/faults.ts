import type { Page } from './pages';

/** A fault that comes as a line of its own is news again once it has not been repeated for this long. */
const MEMORY_MS = 10_000;
const SENSOR_FLAGS = ['sensorError', 'pressureError'];

/** What is wrong with a Dingo. */
export class Faults {
  /** Those that page 2 showed when it was last read. */
  ofSensors: string[] = [];
  private readonly heardAt = new Map<string, number>();

  constructor(private readonly onNew: (fault: string) => void) {}

  get all(): string[] {
    const since = performance.now() - MEMORY_MS;
    const heard = [...this.heardAt].filter(([, at]) => at > since).map(([fault]) => fault);
    return [...new Set([...heard, ...this.ofSensors])];
  }

  heard(fault: string): void {
    if (!this.all.includes(fault)) this.onNew(fault);
    this.heardAt.set(fault, performance.now());
  }

  readPage2(page: Page): void {
    const known = this.all;
    this.ofSensors = SENSOR_FLAGS.filter((flag) => page[flag] === true);
    for (const fault of this.ofSensors) if (!known.includes(fault)) this.onNew(fault);
  }
}
