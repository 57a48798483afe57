// Installs the package as a user would, outside the checkout, and reads a simulated device in Node-RED.
// Then it adds node-red-contrib-modbus, with the public modbus-serial in place of a fork that the npm registry lacks.
// npm run test:install [-- --git]: from `npm pack`, or from this repository's last commit.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import peer from '../bench/peer/package.json';
import manifest from '../package.json';
import { ROOT, startNodeRed } from '../test/support/node-red';
import { stop, tempDir } from '../test/support/programs';
import { runCleanUps } from '../test/support/scope';
import { checkBesidePeer } from './check-beside-peer';

const at = { z: 'tab', x: 0, y: 0 };
const FLOW = [
  { id: 'tab', type: 'tab' },
  { id: 'line', type: 'field-connection', transport: 'simulated' },
  { id: 'plc', type: 'device-profile', model: 'reference-plc' },
  { id: 'in', type: 'http in', url: '/read', method: 'get', ...at, wires: [['device']] },
  { id: 'device', type: 'modbus-device', connection: 'line', profile: 'plc', interval: 0, ...at, wires: [['out']] },
  { id: 'out', type: 'http response', ...at, wires: [] },
];

const npm = (cwd: string, ...args: string[]) =>
  execFileSync('npm', [...args, '--loglevel=error', '--no-audit', '--no-fund'], {
    cwd,
    stdio: ['ignore', 'ignore', 'inherit'],
  });

function packed(): string {
  const folder = tempDir();
  npm(ROOT, 'pack', '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

async function main(fromGit: boolean): Promise<void> {
  const userDir = tempDir();
  writeFileSync(join(userDir, 'package.json'), JSON.stringify({ private: true, overrides: peer.overrides }));
  npm(userDir, 'install', ...(fromGit ? [`git+${pathToFileURL(ROOT)}`] : ['--engine-strict', '--omit=dev', packed()]));

  const { url, child } = await startNodeRed(FLOW, { userDir, linked: false });
  const { nodes } = await (
    await fetch(`${url}/nodes/${manifest.name}`, { headers: { accept: 'application/json' } })
  ).json();
  assert.deepEqual(nodes.map(({ name, err }) => err ?? name).sort(), Object.keys(manifest['node-red'].nodes).sort());
  assert.equal((await (await fetch(`${url}/read`)).json()).running, true);
  assert.match(
    execFileSync(join(userDir, 'node_modules', '.bin', 'fieldline'), ['--help'], { encoding: 'utf8' }),
    /simulate/,
  );
  console.log(`The package installs from ${fromGit ? 'git' : 'its tarball'}, and runs.`);

  await stop(child);
  npm(userDir, 'install', '--ignore-scripts', ...Object.entries(peer.dependencies).map((each) => each.join('@')));
  await checkBesidePeer(userDir);
  console.log('It runs beside node-red-contrib-modbus, and flex sends and gives what that package’s nodes do.');
}

main(process.argv.includes('--git'))
  .catch((error) => {
    console.error(error);
    process.exitCode = 1;
  })
  .finally(runCleanUps);
