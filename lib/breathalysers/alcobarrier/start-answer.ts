// The answer to startTest with WaitResult: one JSON document, which grows for as long as the test runs.
import type { TestResult } from '../result';
import { isSame } from './sent-results';
import { isOk, type Json, objectOf, tryJson } from './json';
import { type Analyser, CODE, readAnalyser } from './status';

/** The verdict or the list of states, one of which opens the answer, comes within this many characters. */
export const HEAD_LENGTH = 1024;

/** Whether the start of an answer shows that the module has begun the test. */
export function showsStart(head: string): boolean {
  const verdict = /"startTest"\s*:\s*"([^"]*)"/.exec(head)?.[1];
  return verdict === undefined ? /"Result"\s*:\s*\[\s*\{/.test(head) : isOk(verdict);
}

export function statesIn(answer: Json): Analyser[] {
  const list: unknown[] = Array.isArray(answer.Result) ? answer.Result : [];
  return list.map((each) => readAnalyser(objectOf(each)?.AnalyzerStat ?? each));
}

/** The latest state in an answer that has not ended, if it breaks off between two states. */
export function latestIn(part: string): Analyser | undefined {
  return statesIn(tryJson(`${part.replace(/,\s*$/, '')}]}`) ?? {}).at(-1);
}

/** A result from before the test began is the last person's, still on the display. */
export function resultIn(states: Analyser[]): TestResult | undefined {
  const lastStep = states.findLastIndex(({ code }) => code === CODE.testing);
  return lastStep < 0 ? states.at(-1)?.result : states.slice(lastStep).find(({ result }) => result)?.result;
}

/** Whether an answer holds nothing but the result that was on the display when the test was asked for. */
export function onlyRepeats(states: Analyser[], displayed: TestResult | undefined): boolean {
  return states.every(({ result }) => result && displayed && isSame(result, displayed));
}
