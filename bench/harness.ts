// Starts the far ends and Node-RED, each in a process of its own, and takes one measurement.
import { execSync, fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { start, stop, tempDir } from '../test/support/programs';
import { pause } from '../test/support/scope';

const ROOT = join(__dirname, '..');
const PEER = join(__dirname, 'peer');

export const WARM_UP_MS = 3000;
export const MEASURED_MS = 6000;

export interface Measurement {
  count: number;
  seconds: number;
  rate: number;
  /** In cores. */
  cpu: number;
  rssMiB: number;
  heapMiB: number;
}

/** Gives a function that reads the program's next line of JSON, after sending it a line if asked to. */
export function farEnd(command: string, script: string, ...args: (string | number)[]) {
  const { child } = start(command, [join(__dirname, script), ...args.map(String)]);
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  return async (prompt = false) => {
    if (prompt) child.stdin.write('\n');
    return JSON.parse((await lines.next()).value);
  };
}

export const tcpDevices = (ports: number, latencyMs = 0): Promise<number[]> =>
  farEnd(process.execPath, 'tcp-devices.mjs', ports, latencyMs)();

function peerModule(): string {
  const path = join(PEER, 'node_modules', 'node-red-contrib-modbus');
  if (!existsSync(path)) execSync('npm install --no-package-lock --ignore-scripts --loglevel=error', { cwd: PEER });
  return path;
}

/** Runs a flow that has a probe. With `ms` 0, the measurement is of one request, until its last batch. */
export async function measure(
  flow,
  { warmUpMs = WARM_UP_MS, ms = MEASURED_MS, before = async () => undefined, after = async () => undefined } = {},
) {
  const userDir = tempDir();
  const isPeer = flow.some(({ type }) => type === 'modbus-client' || type === 'modbus-server');
  mkdirSync(join(userDir, 'node_modules'));
  symlinkSync(isPeer ? peerModule() : ROOT, join(userDir, 'node_modules', 'measured'));
  const settings = {
    uiHost: '127.0.0.1',
    httpAdminRoot: false,
    httpNodeRoot: false,
    flowFile: 'flows.json',
    nodesDir: join(__dirname, 'nodes'),
    credentialSecret: false,
    telemetry: { enabled: false },
    logging: { console: { level: 'off' } },
  };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(settings)};`);
  const placed = flow.map((node) => (node.wires ? { ...node, z: 'tab', x: 0, y: 0 } : node));
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify([{ id: 'tab', type: 'tab' }, ...placed]));

  const red = join(ROOT, 'node_modules', 'node-red', 'red.js');
  const child = fork(red, ['--userDir', userDir], { execArgv: ['--expose-gc'] });
  const heard = async () => (await once(child, 'message', { signal: AbortSignal.timeout(120_000) }))[0];
  try {
    await heard();
    await pause(warmUpMs);
    await before();
    child.send({ ms });
    const measured = (await heard()) as Measurement;
    await after();
    return measured;
  } finally {
    await stop(child);
  }
}
