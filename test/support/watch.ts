// Looking into a whole Node-RED without changing its flow.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startNodeRed } from './node-red';
import { tempDir } from './programs';
import { until } from './scope';
import { tapOf } from './tap';

/** Node-RED loads it from the folder `nodes` in its user directory. */
const WATCHER = `module.exports = (RED) => {
  RED.hooks.add('onReceive', ({ destination, msg }) => console.log('at ' + destination.id + '-tap0', JSON.stringify(msg)));
  RED.httpAdmin.post('/watcher/:id', ({ params, body }, response) => {
    RED.nodes.getNode(params.id).receive(body);
    response.end();
  });
};`;

export async function watchNodeRed(flow, { userDir = tempDir(), ...options } = {}) {
  mkdirSync(join(userDir, 'nodes'));
  writeFileSync(join(userDir, 'nodes', 'watcher.js'), WATCHER);
  writeFileSync(join(userDir, 'nodes', 'watcher.html'), '');
  const red = await startNodeRed(flow, { userDir, ...options });
  const taps = {};
  /** The messages that have reached this node so far. */
  const received = (id: string) => (taps[id] ??= tapOf(red.output, `at ${id}`))();
  const first = (id: string, matches = (_msg) => true, from = 0) =>
    until(() => received(id).slice(from).find(matches), 40_000).catch(() => {
      throw new Error(`Nothing came to ${id} for ${matches}. The last: ${JSON.stringify(received(id).slice(-3))}`);
    });
  return {
    ...red,
    received,
    first,
    /** The first fitting message that reaches this node once `cause` has begun. */
    async after(cause: () => unknown, id: string, matches?) {
      const from = received(id).length;
      await cause();
      return first(id, matches, from);
    },
    async send(id: string, msg: object) {
      const headers = { 'content-type': 'application/json' };
      const { status } = await fetch(`${red.url}/watcher/${id}`, {
        method: 'POST',
        headers,
        body: JSON.stringify(msg),
      });
      if (status !== 200) throw new Error(`${id} answered ${status}`);
    },
    /** The warnings and errors in the log since the flows began. */
    complaints: () =>
      red
        .output()
        .split('Starting flows')
        .slice(1)
        .join('')
        .match(/\[(error|warn)\].*/g) ?? [],
  };
}
