import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../package.json';
import { ROOT } from './support/node-red';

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
});
