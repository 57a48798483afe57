import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './node-red';

export const EXAMPLES = readdirSync(join(ROOT, 'examples'));

/** An example flow, with its MQTT broker, if it has one, at this loopback port. */
export function readExample(name: string, brokerPort: number) {
  const flow = JSON.parse(readFileSync(join(ROOT, 'examples', name), 'utf8'));
  return flow.map((node) => (node.type === 'mqtt-broker' ? { ...node, port: brokerPort } : node));
}
