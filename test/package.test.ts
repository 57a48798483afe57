import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import lock from '../package-lock.json';
import manifest from '../package.json';
import storedV1 from './fixtures/stored-v1/flows.json';
import { ROOT } from './support/node-red';

const semver = createRequire(require.resolve('node-red'))('semver');

const INSTALLED = Object.entries(lock.packages).filter(([path, { dev }]) => path && !dev);
const TYPES = Object.keys(manifest['node-red'].nodes);
const keysOf = (object, prefix = '') =>
  Object.entries(object).flatMap(([key, value]) =>
    typeof value === 'object' ? keysOf(value, `${prefix}${key}.`) : [prefix + key],
  );

describe('the package', () => {
  it('lists every node that it has', () => {
    assert.deepEqual(
      TYPES.toSorted(),
      readdirSync(join(ROOT, 'nodes')).filter((name) => name !== 'common' && name !== 'admin'),
    );
  });

  it('has every editor text in both languages', () => {
    const files = readdirSync(join(ROOT, 'locales', 'en-US'));
    assert.deepEqual(readdirSync(join(ROOT, 'locales', 'ru')), files);
    for (const file of files.filter((name) => name.endsWith('.json'))) {
      const [english, russian] = ['en-US', 'ru'].map((language) =>
        JSON.parse(readFileSync(join(ROOT, 'locales', language, file), 'utf8')),
      );
      assert.deepEqual(keysOf(russian).sort(), keysOf(english).sort(), file);
    }
  });

  it('asks for a Node.js on which all that it installs will run', () => {
    const oldest = semver.minVersion(manifest.engines.node);
    const unfit = INSTALLED.filter(([, { engines }]) => !semver.satisfies(oldest, engines?.node ?? '*'));
    assert.deepEqual(unfit, []);
  });

  it('leaves what users have stored as it was', () => {
    const digestOf = (name) => {
      const folder = join(ROOT, 'test', 'fixtures', name);
      const hash = createHash('sha256');
      for (const file of readdirSync(folder, { recursive: true })
        .map((path) => path.replaceAll(sep, '/'))
        .sort()) {
        if (statSync(join(folder, file)).isFile()) hash.update(file).update(readFileSync(join(folder, file)));
      }
      return hash.digest('hex').slice(0, 16);
    };
    const pinned = {
      'examples-0.1.0': 'fab3fb846c54e767',
      'demo-0.1.0': '95f667ea1bc78d6c',
      'stored-v1': '27c925a1a0635fe4',
      'stored-v2': 'c55aeb17ae304c3c',
    };
    for (const [name, digest] of Object.entries(pinned)) assert.equal(digestOf(name), digest, `Never edit ${name}.`);
  });
});

// The rules are those of `node-red-dev validate`. examples.test.ts shows that each node has an example.
describe('the flow library’s scorecard', () => {
  it('finds a licence, a scoped name, the keyword and the examples', () => {
    assert.ok(readFileSync(join(ROOT, 'LICENSE'), 'utf8').includes(manifest.license));
    assert.match(manifest.name, /^@[\w-]+\/[\w-]+$/);
    assert.ok(manifest.keywords.includes('node-red'));
    assert.ok(manifest.files.includes('examples'));
  });

  it('finds Node-RED 3.1 to 5 supported, and the oldest Node.js that 5 takes', () => {
    for (const version of ['3.1.0', '4.1.0', '5.0.0'])
      assert.ok(semver.satisfies(version, manifest['node-red'].version));
    assert.ok(semver.satisfies('22.9.0', manifest.engines.node));
  });

  it('finds at most six dependencies, and no agent-base before 6', () => {
    assert.ok(Object.keys(manifest.dependencies).length <= 6);
    assert.deepEqual(
      INSTALLED.filter(([path, { version }]) => path.endsWith('/agent-base') && semver.lt(version, '6.0.0')),
      [],
    );
  });

  it('finds each node’s type and look in literals, which is all that its parser reads', () => {
    for (const [type, path] of Object.entries(manifest['node-red'].nodes)) {
      const calls = readFileSync(join(ROOT, path.replace(/js$/, 'html')), 'utf8').match(/\.registerType\(.*/g);
      const look = `category: "config"|category: "Fieldline", color: "#\\w+", icon: "${type}.svg", inputs: \\d, outputs: \\d`;
      assert.match(calls.join(), new RegExp(`^.registerType\\("${type}", { (${look}) }\\);$`));
    }
  });

  it('finds no new node without the prefix that keeps its name apart from other packages’', () => {
    assert.deepEqual(
      TYPES.filter((type) => !type.startsWith('field-') && !storedV1.some((node) => node.type === type)),
      [],
    );
  });
});
