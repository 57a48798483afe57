// Node-RED's editor in a real Chromium.
import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { startNodeRed } from '../support/node-red';
import { FIND_CHROMIUM } from '../support/programs';
import { cleanUp, shared, until } from '../support/scope';

/** Loading Monaco is much of the editor's start. */
const WITHOUT_MONACO = { tours: false, palette: { catalogues: [] }, codeEditor: { lib: 'ace' } };

let browser;
/** By their options. A context keeps the editor's scripts for its next page. */
const contexts = new Map();
/** By their options. */
const nodeReds = new Map();

/** For `after`: the tests of a suite share one browser, and one Node-RED unless they need other settings. */
export async function closeBrowser() {
  const [closing, running] = [browser, [...nodeReds.values()]];
  browser = undefined;
  contexts.clear();
  nodeReds.clear();
  await (await closing)?.close();
  for (const { close } of running) await close();
}

async function nodeRedWith(flow, options) {
  const key = JSON.stringify(options);
  if (!nodeReds.has(key)) {
    nodeReds.set(key, await shared(() => startNodeRed(flow, options)));
    return nodeReds.get(key).value;
  }
  const red = nodeReds.get(key).value;
  const printed = red.output().length;
  const output = () => red.output().slice(printed);
  const request = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(flow) };
  await fetch(`${red.url}${options.settings.httpAdminRoot ?? ''}/flows`, request);
  await until(() => output().includes('Started flows'), 60_000);
  return { ...red, output };
}

/** A page that is open until the test ends. */
export async function newPage(options) {
  browser ??= chromium.launch({
    executablePath: execSync(FIND_CHROMIUM).toString().trim(),
    args: ['--disable-gpu'],
  });
  const key = JSON.stringify(options);
  if (!contexts.has(key)) contexts.set(key, await (await browser).newContext(options));
  const page = await contexts.get(key).newPage();
  cleanUp(() => page.close());
  page.setDefaultTimeout(30_000);
  return page;
}

/** Node-RED waits up to 250 ms at a time for a tray to slide. Here nothing slides. */
function hurryTrays() {
  const { setTimeout } = window;
  window.setTimeout = (run, ms, ...rest) => setTimeout(run, ms <= 250 ? ms / 25 : ms, ...rest);
}

/** The editor would load 3 MB of script for the diagrams in help texts, and ours have none. */
function skipDiagrams() {
  addEventListener('DOMContentLoaded', () => window.RED && (RED.editor.mermaid.render = () => undefined));
}

/**
 * Deploys the flow and opens Node-RED's editor. `problems` collects what the console complains of.
 * `hurried` is for tests that open many forms and type no profile.
 */
export async function openEditor(
  flow,
  { language = 'en-US', height = 1100, settings = {}, hurried = false, ...options } = {},
) {
  const red = await nodeRedWith([{ id: 'tab', type: 'tab', label: 'Flow' }, ...flow], {
    settings: hurried ? { editorTheme: WITHOUT_MONACO, ...settings } : settings,
    ...options,
  });
  const page = await newPage({ locale: language, viewport: { width: 1400, height } });
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.stack));
  page.on('console', (message) => {
    // Node-RED catches what a form's handlers throw, and only logs it.
    if (message.type() === 'error' || /^(onedit|Validation error|Definition error)/.test(message.text())) {
      problems.push(`${message.text()} ${message.location().url}`);
    }
  });
  // tsx wraps named functions in this call, also those that are sent to the page.
  await page.addInitScript('window.__name = (each) => each');
  await page.addInitScript(skipDiagrams);
  if (hurried) await page.addInitScript(hurryTrays);
  await page.goto(red.url + (settings.httpAdminRoot ?? ''));
  await page.waitForFunction(() => window.RED?.workspaces?.active() === 'tab');
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  await page.addStyleTag({ content: '* { transition: none !important }' });
  await page.evaluate(() => void ($.fx.off = true));

  // In the page, since each of Playwright's own waits takes several frames.
  const inPage = (condition, argument?) => page.waitForFunction(condition, argument, { polling: 5 });
  const press = async (name) => {
    const button = await inPage((name) => $(`#node-config-dialog-${name}`)[0] ?? $(`#node-dialog-${name}`)[0], name);
    // Monaco has to lose the focus, as it does to a real click, before it is taken apart.
    await (hurried ? button.evaluate((button) => button.click()) : button.click());
    await inPage(
      (button) => !button.isConnected && ($('#dialog-form').length > 0 || !$('#red-ui-editor-shade').is(':visible')),
      button,
    );
  };
  const settled = () =>
    inPage(
      () => $.active === 0 && $('.red-ui-tray form').length > 0 && $('.red-ui-tray').last().css('right') === '0px',
    );
  return {
    ...red,
    page,
    problems,
    settled,
    async open(id) {
      await page.evaluate((id) => {
        const node = RED.nodes.node(id);
        if (node._def.category === 'config') RED.editor.editConfig('', node.type, id);
        else RED.editor.edit(node);
      }, id);
      await settled();
    },
    save: () => press('ok'),
    cancel: () => press('cancel'),
    /** The node as Deploy would send it. */
    exported: (id) => page.evaluate((id) => JSON.parse(JSON.stringify(RED.nodes.convertNode(RED.nodes.node(id)))), id),
    /** The text of each cell of a table. */
    async rows(selector) {
      await page.locator(`${selector} tbody tr`).first().waitFor();
      return page.$$eval(`${selector} tbody tr`, (rows) =>
        rows.map((row) => [...row.cells].map((cell) => cell.textContent)),
      );
    },
    shows: (selector, text) => page.locator(selector).filter({ hasText: text }).waitFor(),
  };
}

export const placed = (node) => ({ z: 'tab', x: 200, y: 100, wires: [], ...node });
