// What the nodes of all breathalysers do alike.
import type { QueueLimit } from '../base/serial-queue';
import type { Actions, DeviceEvent } from '../operations/actions';
import type { FieldError } from '../base/errors';
import { readBoolean, readInteger } from '../base/input';
import type { Claim, Properties, Watcher } from './card-owner';
import type { Wait } from './in-time';

export const TESTER_QUEUE: QueueLimit = {
  size: 1000,
  refusal: '1000 requests are already waiting for the tester. Send fewer.',
};

/** A node's outputs and status. */
export interface Outlet {
  sendResult(properties: Record<string, unknown>, carried?: Properties): void;
  sendEvent(event: DeviceEvent): void;
  presence: { online(): void; offline(error: FieldError): void };
}

export interface TestControl {
  start(claim: Claim, wait: Wait): Promise<void>;
  stop(wait: Wait): Promise<void>;
}

/** One node's view of a tester. */
export interface Gate {
  watcher: Watcher;
  testActions: (tests: TestControl) => Actions;
  /** The properties of each `startTest` whose end the flow has not been told. */
  openTests: ReadonlySet<Properties>;
}

/** `copy` makes a deep copy of a message. */
export function openGate(outlet: Outlet, config: Properties, copy: (msg: Properties) => Properties): Gate {
  const timeoutMs = readInteger('testTimeout', config.testTimeout, { min: 100, max: 900_000, fallback: 60_000 });
  const ownTestsOnly = readBoolean('ownTestsOnly', config.ownTestsOnly, false);
  const openTests = new Set<Properties>();
  const watcher: Watcher = {
    result(payload, carried) {
      if (carried) openTests.delete(carried);
      if (carried || !ownTestsOnly) outlet.sendResult({ payload }, carried);
      else outlet.sendEvent({ event: 'otherResult', payload });
    },
    event(event, carried) {
      if (carried) openTests.delete(carried);
      outlet.sendEvent({ ...carried, ...event });
    },
    online: () => outlet.presence.online(),
    offline: (error) => outlet.presence.offline(error),
  };
  const testActions = (tests: TestControl): Actions => ({
    startTest: {
      title: { en: 'Start a test', ru: 'Начать тест' },
      async run(_payload, { msg, signal, timeLimit }) {
        // The input itself leaves as the reply, and the nodes downstream are free to change it.
        const carried = copy(msg);
        openTests.add(carried);
        try {
          await tests.start({ watcher, carried, timeoutMs }, { signal, timeLimit });
        } catch (error) {
          openTests.delete(carried);
          throw error;
        }
        return { started: true };
      },
    },
    stopTest: {
      title: { en: 'Stop the test', ru: 'Прервать тест' },
      async run(_payload, { signal, timeLimit }) {
        await tests.stop({ signal, timeLimit });
        return { stopped: true };
      },
    },
  });
  return { watcher, testActions, openTests };
}
