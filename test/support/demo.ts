import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './node-red';
import { freePort } from './wire';

export const DASHBOARD = '@flowfuse/node-red-dashboard';

/** The demo's flow, with its listeners and their clients moved to free ports, or to `ports` by listener. */
export async function readDemo(ports = {}) {
  const flow = JSON.parse(readFileSync(join(ROOT, 'demo', 'flows.json'), 'utf8'));
  const moved = {};
  for (const { type, id, port } of flow) if (type === 'field-listener') moved[port] = ports[id] ?? (await freePort());
  return flow.map((node) => (moved[node.port] ? { ...node, port: moved[node.port] } : node));
}
