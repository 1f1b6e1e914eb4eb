// Drives the desktop application for the benchmarks.
const { _electron } = require('@playwright/test');
const { join } = require('node:path');

const ROOT = join(__dirname, '../..');

const button = (page, name) => page.getByRole('button', { name, exact: true });

/** Looks in every frame, where a locator would wait up to half a second between looks. */
const until = (page, selector, text = '') =>
  page.waitForFunction(
    ([selector, text]) =>
      [...document.querySelectorAll(selector)].some(
        (each) =>
          each.textContent.includes(text) && each.checkVisibility({ checkVisibilityCSS: true }),
      ),
    [selector, text],
    { timeout: 120_000 },
  );

async function launch(home) {
  const app = await _electron.launch({
    args: ['-r', join(ROOT, 'test/support/old-electron.js'), ROOT, ...process.argv.slice(2)],
    env: { ...process.env, COREWRIGHT_HOME: home },
  });
  return { app, page: await app.firstWindow() };
}

async function create(page, kind, choice, knobs = {}) {
  await button(page, `New ${kind}`).click();
  await page.getByRole('radio', { name: choice }).click();
  for (const [name, value] of Object.entries(knobs))
    await page.getByRole('textbox', { name, exact: true }).fill(value);
  await button(page, 'Create').click();
  await page.getByLabel(`Name of the ${kind}`).waitFor();
}

module.exports = { button, create, launch, until };
