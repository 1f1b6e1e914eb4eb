import { button, create, type, writeSource } from '../support/gestures';
import { expect, test } from '../support/hosts';

test('programs that never end are stopped with the reason, and the window goes on', async ({
  launch,
}) => {
  test.slow();
  const host = await launch();
  const { page } = host;
  const edit = async (source) => {
    await page.getByRole('navigation', { name: 'Project' }).getByText('Hello').first().click();
    await writeSource(page, `#include <stdio.h>\n#include <stdlib.h>\n${source}`);
  };
  const ends = (reason) => expect(page.getByText(reason).first()).toBeVisible({ timeout: 120_000 });
  await create(page, 'system', 'Shared-memory multiprocessor');
  await create(page, 'program', 'Hello');

  // This one is far from the cycle limit while the window is used.
  await edit('int main(void) { puts("looping"); for (volatile int i = 0;; i++); }');
  await button(page, 'Run').click();
  await expect(page.getByLabel('Output', { exact: true })).toContainText('looping');
  await host.menu('View', 'Dark Theme');
  await expect(page.locator('html')).toHaveClass(/dark/);
  await button(page, 'Cancel').click();

  await edit('int main(void) { for (;;) printf("%3999s\\n", "yes"); }');
  await button(page, 'Run').click();
  await ends('The program printed more than 16MiB.');
  await expect(page.getByText('Only the end is shown.')).toBeVisible();
  await host.shot('limit-output');
  await host.menu('View', 'Light Theme');

  await edit('void *volatile kept; int main(void) { for (;;) kept = malloc(1 << 24); }');
  await button(page, 'Run').click();
  await ends('asked for more 1,000 times');
  await host.shot('limit-memory');

  await edit('int main(void) { for (volatile int i = 0;; i++); }');
  await button(page, 'Run options').click();
  await type(page, 'Cycle limit', '2,000,000');
  await button(page, 'Run').click();
  await ends('Stopped at the limit of 2000000 cycles.');

  await edit('__asm__(".data\\n.skip 300000000, 1");');
  await ends('Compiling main.c wrote more than 256MiB.');
  await host.shot('limit-build');
  await writeSource(page, '__asm__(".incbin \\"../../elsewhere\\"");\nint main(void) {}');
  await ends('.incbin reads only its own files.');
  await host.shot('confined');
});
