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

export function watchDingo(line: Line, watcher: Watcher): Dingo & { leave: () => Promise<void> } {
  let dingo = dingos.get(line);
  if (!dingo) {
    const tester = new Tester(line);
    dingos.set(line, (dingo = { tester, tests: new DingoTests(tester) }));
  }
  const { tester } = dingo;
  tester.cardOwner.watch(watcher);
  const leave = async (): Promise<void> => {
    tester.cardOwner.unwatch(watcher);
    if (tester.cardOwner.isWatched) return;
    dingos.delete(line);
    await tester.close();
  };
  return { ...dingo, leave };
}
