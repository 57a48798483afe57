// The status stream may run behind the module, and then a result on it is an earlier person's.
import type { TestResult } from '../result';
import type { Commands } from './commands';
import { HttpRefusal } from './http';
import { numberOf, objectOf } from './json';
import { LOGGED_OUTCOMES } from './log';
import { isSame } from './sent-results';
import { CODE, readAnalyser } from './status';

/** `refused`: the module is there, and won't tell. */
export type Opinion = 'latest' | 'doubtful' | 'refused';

/** Other events may have been logged behind a result. */
const RECORDS = 8;

/** Asks the module itself whether this is the result of its latest test. */
export async function secondOpinion(commands: Commands, result: TestResult, signal: AbortSignal): Promise<Opinion> {
  let hasStatus = false;
  try {
    const now = readAnalyser((await commands.json({ cmdType: 'getStat' }, signal)).AnalyzerStat);
    if (now.code === CODE.testing) return 'doubtful';
    if (now.result) return isSame(now.result, result) ? 'latest' : 'doubtful';
    hasStatus = true;
    const { Records } = await commands.json({ cmdType: 'getLog', Position: 'toLast', QTY: RECORDS }, signal);
    const records: unknown[] = Array.isArray(Records) ? Records : [];
    const outcomes = records.flatMap((record) => LOGGED_OUTCOMES[numberOf(objectOf(record)?.Code) ?? -1] ?? []);
    return (outcomes.at(-1) ?? result.outcome) === result.outcome ? 'latest' : 'doubtful';
  } catch (error) {
    if (!(error instanceof HttpRefusal)) return 'doubtful';
    return hasStatus ? 'latest' : 'refused';
  }
}
