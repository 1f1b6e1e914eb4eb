import { chromium } from '@playwright/test';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { button, sideBar } from '../support/gestures';
import { electronPath, expect, test } from '../support/hosts';

test.skip(process.platform !== 'linux', 'It builds the Linux package.');

function buildPackage(folder) {
  execFileSync(
    process.execPath,
    ['scripts/package.js', '--dir', `-c.directories.output=${folder}`],
    {
      env: { ...process.env, ELECTRON_OVERRIDE_DIST_PATH: resolve(dirname(electronPath())) },
    },
  );
  const unpacked = join(
    folder,
    fs.readdirSync(folder).find((name) => name.endsWith('-unpacked')),
  );
  const beside = join(unpacked, 'resources', 'app.asar.unpacked');
  if (process.env.COREWRIGHT_SQLITE_ADDON) {
    const addon = join(beside, `node_modules/better-sqlite3/prebuilds/linux-${process.arch}.node`);
    // It may be a hard link into node_modules.
    fs.rmSync(addon);
    fs.copyFileSync(process.env.COREWRIGHT_SQLITE_ADDON, addon);
  }
  return { program: join(unpacked, 'corewright'), beside };
}

test('the desktop package opens a project, and compiles, runs and prints', async ({
  home,
  // Asked for because it checks that there are an Electron and a display.
  // eslint-disable-next-line @typescript-eslint/no-unused-vars
  launch,
}) => {
  const { program, beside } = buildPackage(join(home, 'my packages'));
  const project = join(home, 'given.corewright');
  fs.writeFileSync(project, fs.readFileSync('test/fixtures/format-1/project.corewright'));
  const cache = join(home, 'cache');
  const flags = ['--no-sandbox', '--disable-gpu', '--remote-debugging-port=0'];
  // With no PATH, neither the host's Node nor its compilers can help.
  const child = spawn(program, [...flags, 'given.corewright'], {
    cwd: home,
    env: { ...process.env, PATH: '', COREWRIGHT_HOME: home, COREWRIGHT_CACHE: cache },
  });
  const ended = once(child, 'exit');
  try {
    let log = '';
    child.stderr.on('data', (text) => (log += text));
    await expect.poll(() => log).toMatch(/ws:\S+\s/);
    const [context] = (
      await chromium.connectOverCDP(/ws:\S+/.exec(log)[0], { noDefaults: true })
    ).contexts();
    const page = context.pages()[0] ?? (await context.waitForEvent('page'));
    await expect(page).toHaveTitle(/^given –/);
    await button(sideBar(page), 'Welcome').click();
    await page
      .getByLabel('Examples')
      .getByRole('button', { name: /Matrix multiply/ })
      .click();
    await expect(page.getByLabel('Output', { exact: true })).toContainText('result is correct.');

    const exported = async (method, request) => {
      const reply = await page.evaluate(
        (args) => window.corewright.call(...args),
        [method, request],
      );
      return reply.error ?? atob(reply.value).slice(0, 4);
    };
    expect(await exported('export.report', { id: 'report', format: 'pdf' })).toBe('%PDF');
    expect(await exported('export.chart', { id: 'chart', format: 'png' })).toBe('\x89PNG');
  } finally {
    child.kill('SIGKILL');
    await ended;
  }
  expect(fs.readdirSync(cache).filter((name) => name.startsWith('libc'))).toEqual([]);
  expect(fs.readFileSync(join(beside, 'out/THIRD-PARTY-NOTICES.txt'), 'utf8')).toContain('musl');
});
