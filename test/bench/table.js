// `npm run bench:table`: how the window keeps up with a project of 10,000 real runs.
const { chromium } = require('@playwright/test');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { cpus, tmpdir } = require('node:os');
const { join } = require('node:path');

const BIN = join(__dirname, '../../bin/corewright.js');
const SWEEP =
  '--system smp --set l2=none --set cores=1 --axis memory.latency=1..100 --axis l1d.latency=1..10 --seeds 1..10';

async function time(what, action) {
  const start = performance.now();
  await action();
  console.log(`${what}: ${Math.round(performance.now() - start)} ms`);
}

/** Scrolls a few rows in every frame, and gives the frames a second. */
async function scroll() {
  const list = document.querySelector('.v-vl');
  const start = performance.now();
  for (let frame = 0; frame < 200; frame++) {
    list.scrollTop += 120;
    await new Promise(requestAnimationFrame);
  }
  return Math.round(200_000 / (performance.now() - start));
}

async function main(folder) {
  const [project, source] = ['runs.corewright', 'empty.c'].map((name) => join(folder, name));
  writeFileSync(source, 'int main(void) {}\n');
  console.log(cpus()[0].model);
  await time('sweep', () =>
    execFileSync(process.execPath, [
      BIN,
      'sweep',
      project,
      '--program',
      source,
      ...SWEEP.split(' '),
    ]),
  );
  const server = spawn(process.execPath, [BIN, 'serve', project], {
    env: { ...process.env, COREWRIGHT_HOME: folder },
  });
  process.on('exit', () => server.kill());
  const [banner] = await once(server.stdout, 'data');
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM_PATH ?? '/usr/bin/chromium',
    args: ['--disable-background-networking'],
  });
  const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  const firstRow = (text) =>
    page.locator('.n-data-table-tbody tr').first().filter({ hasText: text }).waitFor();
  const click = (name) => page.getByRole('button', { name }).first().click();
  await page.goto(/http\S+/.exec(banner)[0]);
  await page.getByText('10,000').waitFor();
  await time('open the table', () => click('All runs').then(() => firstRow('#10000')));
  await time('sort', () =>
    page
      .getByText('Settings', { exact: true })
      .click()
      .then(() => firstRow('latency=100,')),
  );
  await time('filter', () =>
    page
      .getByPlaceholder('Filter')
      .fill('memory.latency=7')
      .then(() => firstRow('latency=7,')),
  );
  await page.getByPlaceholder('Filter').fill('');
  console.log(`scrolling: ${await page.evaluate(scroll)} frames a second`);
  await time('chart', () =>
    click('New chart').then(() => page.getByText('Means of 10 seeds').waitFor()),
  );
  await browser.close();
  server.kill();
}

const folder = mkdtempSync(join(tmpdir(), 'corewright-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
void main(folder);
