import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { button, choose, create, field, sideBar, writeSource } from '../support/gestures';
import { expect, test } from '../support/hosts';

test('a system of PEs becomes Verilog, with the images of a freestanding program', async ({
  launch,
}) => {
  const host = await launch();
  const { page } = host;
  const dialog = page.getByRole('dialog');
  const generate = async () => {
    await sideBar(page).getByText('16 PEs, full duplex').click();
    await button(page, 'Generate Verilog').click();
    await choose(page, 'Program', 'all-to-all');
    await button(dialog, 'Generate').click();
  };
  await create(page, 'system', 'Clusters of PEs');
  await create(page, 'program', 'All-to-all');
  await generate();
  await expect(dialog.getByRole('alert')).toContainText('not freestanding');
  await host.shot('verilog-refused');
  await dialog.getByText('Close', { exact: true }).click();

  await sideBar(page).getByText('all-to-all').click();
  await writeSource(page, 'volatile int mark = 0x1234abcd; int main(void) { return !mark; }');
  await generate();
  await expect(dialog.getByRole('status')).toContainText('16 PEs and 5 switches');
  await host.shot('verilog');
  const folder = await field(page, 'Folder').inputValue();
  expect(readFileSync(join(folder, 'program.data.hex'), 'utf8')).toContain('1234abcd');
  expect(readFileSync(join(folder, 'cw_system.v'), 'utf8')).toContain(') pe15 (');
});
