import type { Watcher } from '../card-owner';
import type { Line } from '../../line/line';
import { Tester } from './tester';
import { DingoTests } from './breath-tests';

export interface Dingo {
  tester: Tester;
  tests: DingoTests;
}

/** A Dingo has no address, so a line has one, whichever nodes watch it. */
const dingos = new WeakMap<Line, Dingo>();

const MAX_REMEMBERED = 1000;

/** `answering` outlasts a deploy, and names the connections whose tester is known to answer pages. */
export function watchDingo(
  line: Line,
  watcher: Watcher,
  answering = new Set<string>(),
): Dingo & { leave: () => Promise<void> } {
  const { name } = line.transport;
  let dingo = dingos.get(line);
  if (!dingo) {
    const tester = new Tester(line);
    dingos.set(line, (dingo = { tester, tests: new DingoTests(tester, answering.has(name)) }));
  }
  const { tester, tests } = dingo;
  tester.cardOwner.watch(watcher);
  const leave = async (): Promise<void> => {
    tester.cardOwner.unwatch(watcher);
    if (tester.cardOwner.isWatched) return;
    dingos.delete(line);
    if (tests.answersPages && answering.size < MAX_REMEMBERED) answering.add(name);
    await tester.close();
  };
  return { ...dingo, leave };
}
