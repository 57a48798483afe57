export type Outcome = 'pass' | 'fail' | 'incomplete';

/** The payload of output 1. */
export interface TestResult {
  passed: boolean;
  outcome: Outcome;
  value: number | null;
  unit: string | null;
}

export function testResult(outcome: Outcome, value: number | null = null, unit: string | null = null): TestResult {
  return { passed: outcome === 'pass', outcome, value, unit };
}
