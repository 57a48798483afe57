import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { MODELS } from '../lib/devices/catalogue';

const ROOT = join(__dirname, '..');

const textOf = (page) => readFileSync(join(ROOT, page), 'utf8').replace(/```[^]*?```/g, '');

/** As GitHub makes them. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page) =>
  [...textOf(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].map(([, path, anchor]) => ({
    file: path ? join(dirname(page), path) : page,
    anchor,
  }));

describe('the manual', () => {
  const files = readdirSync(join(ROOT, 'docs'), { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(ROOT, join(entry.parentPath, entry.name)));
  const pages = ['README.md', ...files.filter((file) => file.endsWith('.md'))];

  it('has no broken link or picture', () => {
    const isBroken = ({ file, anchor }) =>
      !existsSync(join(ROOT, file)) || (anchor && !anchorsOf(file).includes(anchor));
    assert.deepEqual(
      pages.flatMap((page) =>
        linksOf(page)
          .filter(isBroken)
          .map((link) => ({ page, ...link })),
      ),
      [],
    );
  });

  it('leads from the README to each of its files', () => {
    const reached = new Set(['README.md']);
    for (const page of reached) if (pages.includes(page)) for (const { file } of linksOf(page)) reached.add(file);
    assert.deepEqual(
      files.filter((file) => !reached.has(file)),
      [],
    );
  });

  it('lists every built-in model', () => {
    const listed = ['devices.md', 'ae-transducers.md'].flatMap((page) => linksOf(join('docs', page)));
    assert.deepEqual(
      MODELS.filter((model) => !listed.some(({ file }) => basename(file) === `${model}.md`)),
      [],
    );
  });

  it('names every example with its job', () => {
    const named = textOf('docs/jobs.md').split(/ *[|,] */);
    assert.deepEqual(
      readdirSync(join(ROOT, 'examples')).filter((file) => !named.includes(basename(file, '.json'))),
      [],
    );
  });
});
