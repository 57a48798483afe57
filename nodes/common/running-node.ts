import type { Node, NodeAPI } from 'node-red';
import { badInput, FieldError, messageOf } from '../../lib/base/errors';
import type { Config } from './config';
import { watchConfigNodes } from './config-watch';
import { MISCONFIGURED } from './status-display';

export interface Running {
  close(): Promise<void>;
}

/**
 * The life of a node that is neither a device nor a server: `start` runs now, and again when a config node is replaced.
 * Gives the function that tells what is running, or why nothing is.
 */
export function keepRunning<T extends Running>(
  RED: NodeAPI,
  node: Node,
  config: Config,
  start: () => T,
): () => T | FieldError {
  const tryToStart = (): T | FieldError => {
    try {
      return start();
    } catch (error) {
      node.error(messageOf(error));
      node.status(MISCONFIGURED);
      return badInput(messageOf(error));
    }
  };
  let running = tryToStart();
  const stop = async (): Promise<void> => (running instanceof FieldError ? undefined : running.close());
  const stopWatching = watchConfigNodes(RED, config, () => {
    void stop();
    running = tryToStart();
  });
  node.on('close', (_removed: boolean, done: () => void) => {
    stopWatching();
    void stop().then(done);
  });
  return () => running;
}
