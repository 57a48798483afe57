// A whole Node-RED in another process, with the built package installed.
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { start, tempDir } from './programs';
import { until } from './scope';
import { freePort } from './wire';

export const ROOT = join(__dirname, '..', '..');

/** What is slow to load, with the types that need it. Node-RED finds the dashboard among the dev dependencies. */
const SLOW_TO_LOAD = {
  'node-red-dashboard': /^ui-/,
  '10-mqtt.js': /^mqtt/,
  '21-httpin.js': /^http (in|response)$/,
  '21-httprequest.js': /^http request$/,
  '70-HTML.js': /^html$/,
  '70-XML.js': /^xml$/,
};

const unusedBy = (types: string[]) =>
  Object.entries(SLOW_TO_LOAD).flatMap(([name, needs]) => (types.some((type) => needs.test(type)) ? [] : name));

/**
 * Runs until the test ends. `modules` are further node packages from the dev dependencies.
 * A test that later adds a slow type which `flow` lacks sets `nodesExcludes` itself.
 */
export async function startNodeRed(
  flow,
  { settings = {}, modules = [], userDir = tempDir(), linked = true, env = {} } = {},
) {
  const links = modules.map((name) => [name, join(ROOT, 'node_modules', name)]);
  for (const [name, target] of linked ? [['@fieldline/node-red-instruments', ROOT], ...links] : links) {
    const path = join(userDir, 'node_modules', name);
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(target, path);
  }
  const port = await freePort();
  const all = {
    uiHost: '127.0.0.1',
    uiPort: port,
    fileWorkingDirectory: userDir,
    flowFile: 'flows.json',
    credentialSecret: false,
    telemetry: { enabled: false },
    editorTheme: { tours: false, palette: { catalogues: [] } },
    // Else each start runs npm, to ask its version.
    externalModules: { palette: { allowInstall: false } },
    nodesExcludes: unusedBy(flow.map(({ type }) => type)),
    ...settings,
  };
  writeFileSync(join(userDir, 'settings.js'), `module.exports = ${JSON.stringify(all)};`);
  writeFileSync(join(userDir, 'flows.json'), JSON.stringify(flow));
  const credentials = flow.filter((node) => node.credentials).map((node) => [node.id, node.credentials]);
  if (credentials.length > 0) {
    writeFileSync(join(userDir, 'flows_cred.json'), JSON.stringify(Object.fromEntries(credentials)));
  }
  const red = join(ROOT, 'node_modules', 'node-red', 'red.js');
  const { child, output } = start(process.execPath, [red, '--userDir', userDir], { env: { ...process.env, ...env } });
  await until(() => /Started flows|Waiting for missing types/.test(output()) || child.exitCode !== null, 60_000);
  if (!output().includes('Started flows')) throw new Error(output());
  return { url: `http://127.0.0.1:${port}`, userDir, child, output };
}

/** `type` is `full`, or `nodes` for only those that have changed. */
export async function redeploy(url: string, flow, type: string) {
  const headers = { 'Content-Type': 'application/json', 'Node-RED-Deployment-Type': type };
  const { status } = await fetch(`${url}/flows`, { method: 'POST', headers, body: JSON.stringify(flow) });
  if (status !== 204) throw new Error(`The deploy was answered with ${status}`);
}
