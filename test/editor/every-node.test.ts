import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json';
import stored from '../fixtures/stored-v2/flows.json';
import { ROOT } from '../support/node-red';
import { describeWith } from '../support/programs';
import { closeBrowser, openEditor } from './browser';

const TYPES = Object.keys(manifest['node-red'].nodes);
const MARKUP = '<img src=x onerror="window.ran=true">';

/** Ways to write a property, given its default. */
const STYLES = {
  usual: (value) => value,
  missing: () => undefined,
  otherType: (value) => {
    if (typeof value === 'string') return /^\d+$/.test(value) ? Number(value) : value;
    return Array.isArray(value) ? 'first,second' : JSON.stringify(value);
  },
  environment: () => '${SOME_VARIABLE}',
};

/** Puts a node of each type into the editor, undeployed, with the id `<style>-<type>`. */
async function addNodes({ page }, style) {
  const definitions = await page.evaluate(
    (types) =>
      types.map((type) =>
        JSON.parse(JSON.stringify(RED.nodes.getType(type), (key, value) => (key === 'set' ? undefined : value))),
      ),
    TYPES,
  );
  const nodes = definitions.map(({ type, category, defaults }, index) => {
    const properties = Object.entries(defaults).map(([name, { value, type: config, required }]) => {
      if (!config) return [name, STYLES[style](value)];
      const isSet = TYPES.includes(config) && (required || style !== 'missing');
      return [name, isSet ? `${style}-${config}` : undefined];
    });
    const place = category === 'config' ? {} : { z: 'tab', x: 200, y: 50 * (index + 1), wires: [] };
    return { id: `${style}-${type}`, type, ...place, ...Object.fromEntries(properties) };
  });
  await page.evaluate((json) => void RED.nodes.import(json), JSON.stringify(nodes));
  return nodes;
}

const formText = (page) =>
  page.$eval('.red-ui-tray form', (form) =>
    [form.textContent, ...[...form.querySelectorAll('*')].flatMap((each) => [each.title, each.placeholder])].join(' '),
  );

describeWith(['chromium'], 'every node in the editor', function () {
  this.timeout(600_000);
  after(closeBrowser);

  it('is unchanged by opening and saving, however its properties are written', async () => {
    const editor = await openEditor([], { hurried: true });
    for (const style of Object.keys(STYLES)) {
      for (const { id } of await addNodes(editor, style)) {
        const before = await editor.exported(id);
        await editor.open(id);
        await editor.save();
        assert.deepEqual(await editor.exported(id), before);
        assert.equal(await editor.page.evaluate(() => RED.history.depth()), 0, `${id} counts as edited`);
      }
    }
    assert.deepEqual(editor.problems, []);
  });

  it('is unchanged by opening and saving, as users have stored it', async () => {
    const editor = await openEditor([], { hurried: true });
    await editor.page.evaluate((json) => void RED.nodes.import(json), JSON.stringify(stored.slice(1)));
    for (const node of stored.filter(({ type }) => TYPES.includes(type))) {
      await editor.open(node.id);
      await editor.save();
      assert.deepEqual({ ...(await editor.exported(node.id)), credentials: {} }, { ...node, credentials: {} });
    }
    assert.deepEqual(editor.problems, []);
  });

  it('is valid in each example, today’s or released, as imported', async () => {
    const { page, problems } = await openEditor([], { hurried: true, settings: { nodesExcludes: [] } });
    const folders = [join(ROOT, 'examples'), join(ROOT, 'test', 'fixtures', 'examples-0.1.0')];
    for (const file of folders.flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))) {
      const invalid = await page.evaluate(
        async (json) => {
          const { nodes } = RED.nodes.import(json, { generateIds: true });
          nodes.forEach(RED.editor.validateNode);
          // The server has the last word on profiles and points.
          while ($.active > 0) await new Promise((resolve) => setTimeout(resolve, 20));
          return nodes.filter(({ valid, type }) => !valid || type === 'unknown').map(({ type, name }) => [type, name]);
        },
        readFileSync(file, 'utf8'),
      );
      assert.deepEqual(invalid, [], file);
    }
    assert.deepEqual(problems, []);
  });

  for (const [language, letters] of [
    ['en-US', /^[^а-я]+$/i],
    ['ru', /[а-я]/i],
  ]) {
    it(`takes an edit, and has its form, help, icon and outputs in ${language}`, async () => {
      const editor = await openEditor([], { language, hurried: true });
      const { page } = editor;
      for (const { id, type, z } of await addNodes(editor, 'usual')) {
        const before = await editor.exported(id);
        await editor.open(id);
        assert.doesNotMatch(await formText(page), new RegExp(`\\b(common|${type})\\.[a-z]`), 'a text is missing');
        assert.match(await page.textContent('.red-ui-tray form label'), letters, type);
        await page.fill(z ? '#node-input-name' : '#node-config-input-name', MARKUP);
        await editor.save();
        // A longer label moves the node's centre.
        assert.deepEqual({ ...(await editor.exported(id)), x: 0 }, { ...before, name: MARKUP, x: 0 });

        const { help, icon, outputs } = await page.evaluate((id) => {
          const node = RED.nodes.node(id);
          return {
            help: $(`<div>${RED.nodes.getNodeHelp(node.type)}</div>`)
              .find('p')
              .first()
              .text(),
            icon: RED.utils.getNodeIcon(node._def, node),
            outputs: Array.from({ length: node.outputs ?? 0 }, (_, index) => {
              const labels = node._def.outputLabels;
              return typeof labels === 'function' ? labels.call(node, index) : labels[index];
            }),
          };
        }, id);
        for (const text of [help, ...outputs]) assert.match(text, letters, type);
        for (const text of outputs) assert.doesNotMatch(text, /\w\.\w/, type);
        if (z) assert.match(icon, new RegExp(`/${type}\\.svg$`));
      }
      assert.equal(await page.evaluate(() => window.ran), undefined);
      assert.deepEqual(editor.problems, []);
    });
  }
});
