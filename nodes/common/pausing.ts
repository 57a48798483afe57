import type { NodeMessage } from 'node-red';
import type { Actions } from '../../lib/operations/actions';
import type { DeviceNode } from './device-node';

interface Pausable {
  readonly isPolling: boolean;
  /** Settles once what it had begun has ended. */
  pause(): Promise<void>;
  resume(): void;
}

/** `pause` and `resume`, for those of a node's devices that an input chooses. Its status says when none of `all` polls. */
export function pausing(
  node: DeviceNode,
  all: readonly Pausable[],
  chosenBy: (msg: NodeMessage) => readonly Pausable[] = () => all,
): Actions {
  const isPolling = (devices: readonly Pausable[]): boolean => devices.some((each) => each.isPolling);
  const polls = isPolling(all);
  const report = (devices: readonly Pausable[]): { polling: boolean } => {
    node.showPaused(polls && !isPolling(all));
    return { polling: isPolling(devices) };
  };
  return {
    pause: {
      async run(_payload, { msg }) {
        const devices = chosenBy(msg);
        const ended = Promise.all(devices.map((each) => each.pause()));
        const reply = report(devices);
        await ended;
        return reply;
      },
    },
    resume: {
      run(_payload, { msg }) {
        const devices = chosenBy(msg);
        for (const each of devices) each.resume();
        return Promise.resolve(report(devices));
      },
    },
  };
}
