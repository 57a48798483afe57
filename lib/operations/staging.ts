import { optionalArguments } from '../base/input';
import type { Action } from './actions';

/** The `simulate` action: it stages something in a device's simulator, and sends nothing on the line. */
export function stagingAction(stage: (options: Record<string, unknown>) => void): Action {
  return {
    title: { en: 'Stage an event in the simulator', ru: 'Задать событие в симуляторе' },
    run: (payload) =>
      new Promise((resolve) => {
        stage(optionalArguments(payload));
        resolve(undefined);
      }),
  };
}
