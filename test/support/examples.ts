import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './node-red';

export const EXAMPLES = readdirSync(join(ROOT, 'examples'));

function readFlow(path: string, port: number) {
  const flow = JSON.parse(readFileSync(path, 'utf8').replaceAll('//127.0.0.1:8086', `//127.0.0.1:${port}`));
  return flow.map((node) => (node.type === 'mqtt-broker' ? { ...node, port } : node));
}

/** An example flow, with its MQTT broker or database, if it has one, at this loopback port. */
export const readExample = (name: string, port: number) => readFlow(join(ROOT, 'examples', name), port);

/** The same, as the first release had it and users have deployed it. */
export const readReleasedExample = (name: string, port: number) =>
  readFlow(join(ROOT, 'test', 'fixtures', 'examples-0.1.0', name), port);
