import type { Action } from '../operations/actions';
import { badInput } from '../base/errors';
import { readChoice, readRecord } from '../base/input';

/** What the person at a simulated tester does: blows clean, over the limit, too weakly, or not at all. */
export const BLOWS = ['pass', 'fail', 'weak', 'none'] as const;
export type Blow = (typeof BLOWS)[number];

export interface SimulatorOptions {
  /** What happens in each test that is started; `pass` unless given. */
  blow?: Blow;
  /** How long each step of a test takes. */
  stepMs?: number;
}

export function readBlow(value: unknown): Blow {
  return readChoice('blow', value, BLOWS);
}

/** The `simulate` action. `apply` is absent on a real connection. */
export function simulateAction(apply: ((orders: Record<string, unknown>) => void) | undefined): Action {
  return {
    title: { en: 'Direct the simulator', ru: 'Управлять имитатором' },
    run(payload) {
      if (!apply) throw badInput('simulate works only on a simulated connection, and this one is real.');
      return Promise.resolve(apply(readRecord('payload', payload)));
    },
  };
}
