// Node-RED's editor in a real Chromium.
import { execSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { startNodeRed } from '../support/node-red';
import { cleanUp } from '../support/scope';

/** Starts Node-RED with the flow and opens its editor. `problems` collects what the console complains of. */
export async function openEditor(flow, { language = 'en-US', height = 1100, settings = {}, ...options } = {}) {
  const red = await startNodeRed([{ id: 'tab', type: 'tab', label: 'Flow' }, ...flow], { settings, ...options });
  const browser = await chromium.launch({ executablePath: execSync('command -v chromium').toString().trim() });
  cleanUp(() => browser.close());
  const page = await browser.newPage({ locale: language, viewport: { width: 1400, height } });
  page.setDefaultTimeout(30_000);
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
  await page.goto(red.url + (settings.httpAdminRoot ?? ''));
  await page.waitForFunction(() => window.RED?.workspaces?.active() === 'tab');
  await page.locator('#red-ui-loading-progress').waitFor({ state: 'hidden' });
  await page.addStyleTag({ content: '.red-ui-tray { transition: none !important }' });

  const press = async (name) => {
    const isConfig = await page.locator(`#node-config-dialog-${name}`).count();
    const button = page.locator(isConfig ? `#node-config-dialog-${name}` : `#node-dialog-${name}`);
    await button.click();
    await button.waitFor({ state: 'detached' });
    await page.waitForFunction(() => $('#dialog-form').length > 0 || !$('#red-ui-editor-shade').is(':visible'));
  };
  const settled = () => page.waitForFunction(() => $.active === 0 && $('.red-ui-tray').last().css('right') === '0px');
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
      await page.locator('.red-ui-tray form').first().waitFor();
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
