import axe from 'axe-core';
import { chromium, type Page } from 'playwright-core';

// The browser tests take over a minute, so they run only if this names a browser.
const executablePath = process.env.TEST_CHROMIUM;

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
