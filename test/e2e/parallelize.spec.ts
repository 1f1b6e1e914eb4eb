import { button, choose, create } from '../support/gestures';
import { expect, test } from '../support/hosts';

test('a sequential program is parallelized, explained, added and run', async ({ launch }) => {
  const host = await launch();
  const { page } = host;
  await create(page, 'system', 'Memory that synchronizes');
  await create(page, 'program', 'Sequential gcd');
  await button(page, 'Parallelize').click();
  await expect(page.getByLabel('Source code')).toContainText('int gcd(int a, int b)');
  await expect(page.getByLabel('Result code')).toContainText('cw_sv_load');
  await expect(page.getByLabel('What stayed in order')).toContainText(
    'number of iterations is not known',
  );
  await expect(page.getByLabel('Dependence graph')).toContainText('S5 to S6: true dependence on q');
  await button(page.getByLabel('Schedule'), 'S7').click();
  await expect(page.getByLabel('Chosen statement')).toContainText('x2 = x0 - q * x1;');
  await host.shot('parallelize');

  await choose(page, 'Function', 'main()');
  await expect(page.getByRole('main').getByRole('alert')).toContainText(
    /gcd\.c:\d+: .* outside the subset/,
  );
  await expect(button(page, 'Add to project')).toBeDisabled();
  await host.shot('parallelize-refused');
  await choose(page, 'Function', 'gcd()');
  await button(page, 'Add to project').click();
  await expect(page.getByLabel('Name of the program')).toHaveValue('gcd, tsvm ×3');
  await button(page, 'Run').click();
  await expect(page.getByRole('main').getByRole('status')).toHaveText('ok', { timeout: 100_000 });
  await expect(page.getByLabel('Metrics')).toContainText('tsvm.reads');

  await host.menu('View', 'Dark Theme');
  await create(page, 'program', 'Runge-Kutta');
  await button(page, 'Parallelize').click();
  await choose(page, 'Target', 'network');
  await expect(page.getByLabel('Result code')).toContainText('par_receive');
  await host.shot('parallelize-dark');
});
