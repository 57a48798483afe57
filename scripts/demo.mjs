// Starts Node-RED on 127.0.0.1 with this checkout's nodes and the demo flow. Its data stays in .demo/.
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const userDir = join(root, '.demo');

function link(name, target) {
  const path = join(userDir, 'node_modules', name);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(target, path, 'junction');
}

/** Brings the flow up to date, unless the user has changed it. */
function installFlow() {
  const [flows, stamp] = [join(userDir, 'flows.json'), join(userDir, 'demo.sha256')];
  const digest = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
  if (existsSync(flows) && !(existsSync(stamp) && readFileSync(stamp, 'utf8') === digest(flows))) return;
  writeFileSync(flows, readFileSync(join(root, 'demo', 'flows.json')));
  writeFileSync(stamp, digest(flows));
}

link('@fieldline/node-red-instruments', root);
link('@flowfuse/node-red-dashboard', join(root, 'node_modules', '@flowfuse', 'node-red-dashboard'));
installFlow();

const red = join(root, 'node_modules', 'node-red', 'red.js');
const settings = join(root, 'demo', 'settings.js');
const child = spawn(process.execPath, [red, '--userDir', userDir, '--settings', settings, ...process.argv.slice(2)], {
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => child.kill(signal));
child.on('exit', (code) => process.exit(code ?? 0));
