// Starts Node-RED on 127.0.0.1 with this checkout's nodes and the demo flow. Its data stays in .demo/.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onFreePorts, takenPorts } from './demo-ports.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const userDir = join(root, '.demo');
const flows = join(userDir, 'flows.json');

function link(name, target) {
  const path = join(userDir, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(target, path, 'junction');
}

/** Brings the flow up to date, unless the user has changed it. */
async function installFlow() {
  const stamp = join(userDir, 'demo.sha256');
  const digest = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
  if (existsSync(flows) && !(existsSync(stamp) && readFileSync(stamp, 'utf8') === digest(flows))) return;
  writeFileSync(flows, await onFreePorts(readFileSync(join(root, 'demo', 'flows.json'), 'utf8'), console.log));
  writeFileSync(stamp, digest(flows));
}

link('@fieldline/node-red-instruments', root);
link('@flowfuse/node-red-dashboard', join(root, 'node_modules', '@flowfuse', 'node-red-dashboard'));
await installFlow();
const taken = await takenPorts(readFileSync(flows, 'utf8'));
if (taken.length > 0) {
  console.error(`Another program has port ${taken.join(' and ')}, and the demo's clients would connect to it.`);
  console.error(`Stop that program, or change the port of both the listener and the connection in ${flows}.`);
  process.exit(1);
}

const red = join(root, 'node_modules', 'node-red', 'red.js');
const settings = join(root, 'demo', 'settings.js');
const child = spawn(process.execPath, [red, '--userDir', userDir, '--settings', settings, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 0));
