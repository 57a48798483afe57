// Runs the node tests on the oldest and the newest Node-RED that we support. They are installed in .cache/.
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const run = promisify(execFile);
const root = fileURLToPath(new URL('..', import.meta.url));
const VERSIONS = [
  { name: 'node-red-3.1', packages: { 'node-red': '3.1' } },
  // The package that `node` itself would fetch in an install script.
  { name: 'node-red-5', packages: { 'node-red': '5', [`node-${process.platform}-${process.arch}`]: '24' } },
];

async function testOn({ name, packages }) {
  const folder = join(root, '.cache', name);
  mkdirSync(folder, { recursive: true });
  const dependencies = { ...packages, 'node-red-node-test-helper': '0.3' };
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies }));
  await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], { cwd: folder });

  const ownNode = join(folder, 'node_modules', `node-${process.platform}-${process.arch}`, 'bin', 'node');
  const node = existsSync(ownNode) ? ownNode : process.execPath;
  const { version } = JSON.parse(readFileSync(join(folder, 'node_modules', 'node-red', 'package.json'), 'utf8'));
  const nodeVersion = (await run(node, ['--version'])).stdout.trim();
  const { stdout, stderr } = await run(
    node,
    [join(root, 'node_modules', 'mocha', 'bin', 'mocha.js'), 'test/nodes/*.test.ts'],
    {
      cwd: root,
      env: { ...process.env, FIELDLINE_RED_DIR: folder },
    },
  );
  console.log(`Node-RED ${version} on Node.js ${nodeVersion}\n${stdout}${stderr}`);
}

// Side by side, and each prints when it has ended.
await Promise.all(
  VERSIONS.map((version) =>
    testOn(version).catch((error) => {
      console.error(`${version.name} failed: ${error.message}\n${error.stdout ?? ''}`);
      process.exitCode = 1;
    }),
  ),
);
