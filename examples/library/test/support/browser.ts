import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import axe from 'axe-core';
import { chromium, type Page } from 'playwright-core';

const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
const executablePath = process.env.TEST_CHROMIUM ?? onPath.find((path) => existsSync(path));
if (!executablePath)
  process.stderr.write('The browser tests are left out: there is no chromium on the PATH, and no TEST_CHROMIUM.\n');

export const inBrowser = executablePath ? it : it.skip;

export function launch() {
  return chromium.launch({ executablePath });
}

/** Fails on a serious fault of accessibility. */
export async function audit(page: Page) {
  await page.waitForLoadState();
  const { violations } = await page.evaluate<axe.AxeResults>(`${axe.source}; axe.run()`);
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect([page.url(), serious.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`)]).toEqual([page.url(), []]);
}
