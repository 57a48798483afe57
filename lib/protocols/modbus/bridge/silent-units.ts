/** A silent unit's requests are tried for a tenth of the time at most. */
const LONGEST_PAUSE_TIMEOUTS = 9;
const LONGEST_PAUSE_MS = 30_000;

/**
 * Spares the line the requests that would only time out. It goes by unit and function, as devices keep silent on a
 * function that they lack, and a client that asks for one must not lock the others out.
 */
export class SilentUnits {
  private readonly misses = new Map<number, Map<number, { count: number; until: number }>>();

  constructor(private readonly timeoutMs: number) {}

  isSkipped(unitId: number, functionCode: number): boolean {
    return performance.now() < (this.misses.get(unitId)?.get(functionCode)?.until ?? 0);
  }

  /** One miss may be a lost frame. After that the pause doubles. */
  missed(unitId: number, functionCode: number): void {
    const byFunction = this.misses.get(unitId) ?? new Map<number, { count: number; until: number }>();
    const count = (byFunction.get(functionCode)?.count ?? 0) + 1;
    const timeouts = count === 1 ? 0 : Math.min(2 ** (count - 1), LONGEST_PAUSE_TIMEOUTS);
    const until = performance.now() + Math.min(timeouts * this.timeoutMs, LONGEST_PAUSE_MS);
    this.misses.set(unitId, byFunction.set(functionCode, { count, until }));
  }

  answered(unitId: number, functionCode: number): void {
    this.misses.get(unitId)?.delete(functionCode);
  }
}
