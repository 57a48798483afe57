import type { Actions } from '../../lib/operations/actions';
import type { DeviceNode } from './device-node';

interface Pausable {
  readonly isPolling: boolean;
  /** Settles once what it had begun has ended. */
  pause(): Promise<void>;
  resume(): void;
}

/** Gives the `pause` and `resume` actions for some of a node's devices. Its status says when none of `all` polls. */
export function pausing(node: DeviceNode, all: readonly Pausable[]): (devices?: readonly Pausable[]) => Actions {
  const isPolling = (devices: readonly Pausable[]): boolean => devices.some((each) => each.isPolling);
  const polls = isPolling(all);
  return (devices = all) => {
    const report = (): { polling: boolean } => {
      node.showPaused(polls && !isPolling(all));
      return { polling: isPolling(devices) };
    };
    return {
      pause: {
        async run() {
          const ended = Promise.all(devices.map((each) => each.pause()));
          const reply = report();
          await ended;
          return reply;
        },
      },
      resume: {
        run() {
          for (const each of devices) each.resume();
          return Promise.resolve(report());
        },
      },
    };
  };
}
