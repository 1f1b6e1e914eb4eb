import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { electronPath, expect, test } from '../support/hosts';

test('a project opens from the system’s event, and from a second start', async ({
  launch,
  home,
}) => {
  const path = (name) => join(home, `${name}.corewright`);
  for (const name of ['first', 'second', 'my 研究', 'last'])
    writeFileSync(path(name), readFileSync('test/fixtures/format-1/project.corewright'));
  writeFileSync(path('letter'), 'Dear all');
  const startAgain = (word) =>
    promisify(execFile)(
      resolve(electronPath()),
      [resolve(), '--no-sandbox', '--disable-gpu', word],
      {
        cwd: home,
        env: { ...process.env, COREWRIGHT_HOME: home },
      },
    );

  const { app, page } = await launch({
    preload: 'test/support/early-open-file.js',
    env: { FILE_TO_OPEN: path('first') },
  });
  await expect(page).toHaveTitle(/^first –/);
  expect((await startAgain('second.corewright')).stderr).toContain('is running already');
  await expect(page).toHaveTitle(/^second –/);
  await startAgain(pathToFileURL(path('my 研究')).href);
  await expect(page).toHaveTitle(/^my 研究 –/);
  await startAgain(path('letter'));
  await expect(page.getByText('is not a Corewright project')).toBeVisible();
  await app.evaluate(
    ({ app }, file) => app.emit('open-file', { preventDefault() {} }, file),
    path('last'),
  );
  await expect(page).toHaveTitle(/^last –/);
  expect(app.windows()).toHaveLength(1);
});
