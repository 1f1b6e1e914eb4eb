import { button, create, field, pickFiles, sideBar, writeSource } from '../support/gestures';
import { expect, test } from '../support/hosts';

const UNDO = 'ControlOrMeta+Z';
const REDO = 'ControlOrMeta+Shift+Z';

test('edits and deletions are undone and redone, in every kind of document', async ({ launch }) => {
  const host = await launch({ width: 1280, height: 720 });
  const { page } = host;
  const { keyboard } = page;
  const main = page.getByRole('main');
  const dialog = page.getByRole('dialog');
  const code = page.locator('.cm-content:visible');
  const confirm = async () => {
    await button(dialog, 'Delete').click();
    await dialog.waitFor({ state: 'detached' });
  };
  await create(page, 'system', 'Shared-memory multiprocessor');
  await create(page, 'program', 'Hello');

  await test.step('a program’s text, files and inputs share one history', async () => {
    const source = 'int main(void) { return 0; }';
    await writeSource(page, source);
    await button(page, 'New file').click();
    await writeSource(page, 'int kept;');
    await button(page, 'Delete this file').click();
    await confirm();
    const input = { name: 'in.txt', mimeType: 'text/plain', buffer: Buffer.from('41') };
    await pickFiles(page, () => button(page, 'Attach files').click(), [input]);
    await button(page, 'Remove in.txt').click();
    await code.click();
    await keyboard.insertText(' // later');
    await keyboard.press(UNDO);
    await expect(code).toHaveText(source);
    await host.menu('Edit', 'Undo');
    await expect(button(page, 'Remove in.txt')).toBeVisible();
    await button(main, 'Undo').click();
    await button(main, 'Undo').click();
    await expect(code).toHaveText('int kept;');
    await keyboard.press(REDO);
    await expect(page.getByRole('tab')).toHaveCount(1);
    await expect(code).toHaveText(source);
  });

  await test.step('a name is the field’s until Enter, and then the document’s', async () => {
    await button(page, 'New experiment').click();
    const name = page.getByLabel('Name of the experiment');
    await name.press('End');
    await keyboard.insertText(' draft');
    await keyboard.press(UNDO);
    await expect(name).toHaveValue('Experiment');
    await expect(button(main, 'Redo')).toBeDisabled();
    await name.fill('Sweep');
    await keyboard.press('Enter');
    await keyboard.press(UNDO);
    await expect(button(sideBar(page), 'Experiment')).toBeVisible();
    await expect(name).toHaveValue('Experiment');
    await keyboard.press(REDO);
    await expect(name).toHaveValue('Sweep');
    await button(page, 'Add an axis').click();
    await button(page, 'Remove this axis').click();
    await keyboard.press(UNDO);
    await expect(page.getByRole('group', { name: 'Axis' })).toHaveCount(1);
    await keyboard.press(UNDO);
    await expect(page.getByRole('group', { name: 'Axis' })).toHaveCount(0);
    await keyboard.press('ControlOrMeta+Enter');
    await expect(main).toContainText('1 succeeded');
    await button(page, 'New chart').click();
    await expect(main.getByRole('img').first()).toContainText('Cycles');
  });

  await test.step('a report’s block', async () => {
    await button(page, 'New report').click();
    await field(page, 'Text').fill('Hours of writing.');
    await button(page, 'Remove from the report').first().click();
    await expect(main).not.toContainText('Hours of writing.');
    await keyboard.press(UNDO);
    await expect(field(page, 'Text')).toHaveValue('Hours of writing.');
    await field(page, 'Text').fill('');
    await keyboard.press(UNDO);
    await expect(field(page, 'Text')).toHaveValue('Hours of writing.');
  });

  await test.step('a whole experiment, with its results', async () => {
    await button(sideBar(page), 'Sweep').click();
    await button(page, 'Delete experiment').click();
    await expect(dialog).toContainText('the chart “Cycles in Sweep” and the report “Report”');
    await host.shot('delete-asks');
    await confirm();
    await expect(button(sideBar(page), 'Sweep')).toHaveCount(0);
    await host.shot('delete-done');
    await button(page.locator('.n-message'), 'Undo').click();
    await expect(page.getByLabel('Name of the experiment')).toHaveValue('Sweep');
    await keyboard.press(REDO);
    await expect(button(sideBar(page), 'Sweep')).toHaveCount(0);
    await button(sideBar(page), 'Cycles in Sweep').click();
    await expect(main).toContainText('no longer in the project');
    await host.menu('Edit', 'Undo');
    await expect(main).not.toContainText('no longer in the project');
    await expect(main.getByRole('img').first()).toContainText('Cycles');
    await host.shot('delete-undone');
  });

  await button(sideBar(page), /^All runs/).click();
  await main.getByRole('checkbox').last().click();
  await button(main, 'Delete').click();
  await expect(dialog).toContainText('used by the experiment “Sweep”, the chart');
});
