// Builds dist/. Node-RED looks for a node's .html, locales/ and icons/ beside its .js file.
import { buildSync } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const read = (path) => readFileSync(path, 'utf8');
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true }).map((file) => `${folder}/${file.replaceAll(sep, '/')}`);

function buildRuntime() {
  // Types are checked by `npm run typecheck`.
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc'), '--noCheck'], {
    stdio: 'inherit',
  });
  chmodSync('dist/lib/cli/main.js', 0o755);
  for (const file of filesIn('lib').filter((name) => name.endsWith('.yaml'))) cpSync(file, `dist/${file}`);
  createRequire(import.meta.url)('../dist/lib/devices/catalogue-index.js').writeIndex();
}

/** Puts the libraries that a module imports into it, after their licences. They are dev dependencies. */
function bundleLibraries(module, libraries) {
  const licences = libraries.map((name) => {
    const file = readdirSync(`node_modules/${name}`).find((each) => /^licen[cs]e/i.test(each));
    return `/*! ${name}\n\n${read(`node_modules/${name}/${file}`).replaceAll('*/', '* /')}*/`;
  });
  buildSync({
    entryPoints: [`${module}.ts`],
    outfile: `dist/${module}.js`,
    bundle: true,
    platform: 'node',
    target: 'node20',
    banner: { js: licences.join('\n') },
  });
}

/**
 * The flow library lists a node by parsing its `registerType` call, and gives up at a spread in it. So the real call
 * is put in a form that it passes over, and followed by one that never runs, with the same look in literals.
 */
function readableByFlowLibrary(script) {
  let listing;
  const registerType = (type, { category, color, icon, inputs, outputs }) => {
    const fields = Object.entries({ category, color, icon, inputs, outputs }).filter(
      ([, value]) => value !== undefined,
    );
    const literals = fields.map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
    listing = `if (false) RED.nodes.registerType("${type}", { ${literals.join(', ')} });\n`;
  };
  const anything = new Proxy(() => {}, {
    get: (_, name) => (name === 'registerType' ? registerType : anything),
    apply: () => anything,
  });
  runInNewContext(script, { RED: anything, $: anything, window: anything });
  return script.replace('.registerType(', '["registerType"](') + listing;
}

function buildEditor(node) {
  const { outputFiles, metafile } = buildSync({
    entryPoints: [`nodes/${node}/editor.ts`],
    metafile: true,
    bundle: true,
    write: false,
    minify: true,
    target: 'es2020',
    charset: 'utf8',
  });
  const hasYaml = Object.keys(metafile.inputs).some((path) => path.includes('node_modules/yaml/'));
  const licence = hasYaml ? `/* yaml\n${read('node_modules/yaml/LICENSE')}*/\n` : '';
  // A form takes in a shared part with <!-- include name -->.
  const form = read(`nodes/${node}/form.html`).replace(/<!-- include ([\w-]+) -->/g, (_, part) =>
    read(`nodes/common/editor/${part}.html`),
  );
  writeFileSync(
    `dist/nodes/${node}/${node}.html`,
    `<script type="text/javascript">\n${licence}${readableByFlowLibrary(outputFiles[0].text)}</script>\n` +
      `<script type="text/html" data-template-name="${node}">\n${form}</script>\n`,
  );
}

function buildLocales(node) {
  for (const language of readdirSync('locales')) {
    const from = `locales/${language}`;
    const to = `dist/nodes/${node}/locales/${language}`;
    mkdirSync(to, { recursive: true });
    // Each node has a catalogue of its own, so each gets a copy of the shared texts.
    const texts = {
      common: JSON.parse(read(`${from}/common.json`)),
      status: JSON.parse(read(`${from}/status.json`)),
      ...JSON.parse(read(`${from}/${node}.json`)),
    };
    writeFileSync(`${to}/${node}.json`, JSON.stringify(texts));
    writeFileSync(
      `${to}/${node}.html`,
      `<script type="text/html" data-help-name="${node}">\n${read(`${from}/${node}.html`)}</script>\n`,
    );
  }
}

rmSync('dist', { recursive: true, force: true });
buildRuntime();
bundleLibraries('lib/loading/register-map/workbook-libraries', ['adm-zip', 'sax']);
for (const node of readdirSync('nodes').filter((name) => existsSync(`nodes/${name}/form.html`))) {
  buildEditor(node);
  buildLocales(node);
  if (existsSync(`icons/${node}.svg`)) cpSync(`icons/${node}.svg`, `dist/nodes/${node}/icons/${node}.svg`);
}
