// Runs the node tests on the oldest and the newest Node-RED that we support. They are installed in .cache/.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const VERSIONS = [
  { name: 'node-red-3.1', packages: { 'node-red': '3.1' } },
  // The package that `node` itself would fetch in an install script.
  { name: 'node-red-5', packages: { 'node-red': '5', [`node-${process.platform}-${process.arch}`]: '24' } },
];

for (const { name, packages } of VERSIONS) {
  const folder = join(root, '.cache', name);
  mkdirSync(folder, { recursive: true });
  const dependencies = { ...packages, 'node-red-node-test-helper': '0.3' };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  const quiet = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  execFileSync('npm', ['install', ...quiet], { cwd: folder, stdio: 'inherit' });

  const ownNode = join(folder, 'node_modules', `node-${process.platform}-${process.arch}`, 'bin', 'node');
  const node = existsSync(ownNode) ? ownNode : process.execPath;
  const { version } = JSON.parse(readFileSync(join(folder, 'node_modules', 'node-red', 'package.json'), 'utf8'));
  console.log(`Node-RED ${version} on Node.js ${execFileSync(node, ['--version'], { encoding: 'utf8' }).trim()}`);
  execFileSync(node, [join(root, 'node_modules', 'mocha', 'bin', 'mocha.js'), 'test/nodes/*.test.ts'], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, FIELDLINE_RED_DIR: folder },
  });
}
