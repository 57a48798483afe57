import type { NodeAPI } from 'node-red';
import type { Config } from './config';

/** What Node-RED tells of a deploy. */
interface Deploy {
  diff?: { rewired?: string[]; changed?: string[]; added?: string[] };
}

const checks = new Set<(deploy: Deploy | undefined) => void>();

function checkAll(deploy?: Deploy): void {
  for (const check of checks) check(deploy);
}

/**
 * Calls `restart` after a deploy that has replaced the node's connection, listener or profile, and left it running.
 * Node-RED does that to a node in a subflow that takes them from a variable. Gives the function that ends the watch.
 * `rewired` is called after a deploy that may have led new messages to the node.
 */
export function watchConfigNodes(RED: NodeAPI, config: Config, restart: () => void, rewired?: () => void): () => void {
  const lookUp = (): unknown[] =>
    [config.connection, config.listener, config.profile].map(
      (id) => (typeof id === 'string' && RED.nodes.getNode(id)) || undefined,
    );
  let known = lookUp();
  const check = (deploy: Deploy | undefined): void => {
    const { diff } = deploy ?? {};
    if (diff?.rewired?.length || diff?.changed?.length || diff?.added?.length) rewired?.();
    const running = lookUp();
    if (running.every((node, index) => node === known[index])) return;
    known = running;
    restart();
  };
  // One listener for all nodes, as an emitter warns of more than ten.
  if (checks.size === 0) RED.events.on('flows:started', checkAll);
  checks.add(check);
  return () => {
    checks.delete(check);
    if (checks.size === 0) RED.events.removeListener('flows:started', checkAll);
  };
}
