// Downloads from one recorder share its pointer, so they take turns, whichever nodes they come from.
import { FieldError } from '../../base/errors';
import type { Station } from '../../line/device-state';

const MAX_DOWNLOADS = 8;

/** For each recorder, the functions that start its downloads. The first is running. */
const queues = new WeakMap<Station, (() => void)[]>();

/** Waits for the earlier downloads, and gives the function that ends this one's turn. */
export function takeTurn(station: Station, signal: AbortSignal): Promise<() => void> {
  const queue = queues.get(station) ?? [];
  queues.set(station, queue);
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    if (queue.length >= MAX_DOWNLOADS) {
      const problem = `${station.label} already has ${MAX_DOWNLOADS} archive downloads to do.`;
      throw new FieldError('QUEUE_FULL', `${problem} Ask again when one is complete.`);
    }
    const giveUp = (): void => {
      queue.splice(queue.indexOf(start), 1);
      reject(signal.reason as Error);
    };
    const start = (): void => {
      signal.removeEventListener('abort', giveUp);
      resolve(() => {
        queue.shift();
        queue[0]?.();
      });
    };
    signal.addEventListener('abort', giveUp);
    if (queue.push(start) === 1) start();
  });
}
