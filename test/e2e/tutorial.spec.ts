import { readFileSync } from 'node:fs';
import { button, choose, create, node, sideBar, type, writeSource } from '../support/gestures';
import { expect, test } from '../support/hosts';
import { pick, press, SMALL_WINDOW } from '../support/keyboard';
import { blocksOf, picture } from '../support/manual';

const TUTORIAL = readFileSync('docs/tutorial.md', 'utf8');

/** The cells of the tutorial's table that has this first heading. */
const tableOf = (heading) =>
  new RegExp(`^\\| ${heading} .*\\n.*\\n((?:\\|.*\\n)+)`, 'm')
    .exec(TUTORIAL)[1]
    .trim()
    .split('\n')
    .map((row) =>
      row
        .split('|')
        .slice(1, -1)
        .map((cell) => cell.replaceAll('`', '').trim()),
    );

test('the tutorial can be followed in the window', async ({ launch }) => {
  const { page } = await launch(SMALL_WINDOW);
  const [slow, quick] = [...TUTORIAL.matchAll(/(\d[\d,]+)\scycles/g)].map((match) => match[1]);

  await test.step('build a system', async () => {
    await create(page, 'system', 'Empty canvas');
    for (const [title, advice] of tableOf('Component')) {
      await page.getByLabel('Canvas').focus();
      await pick(page, 'a', title);
      const [, label, value] = /\*\*(.*)\*\* to (.*)/.exec(advice) ?? [];
      if (label) await type(page, label, value);
    }
    for (const [from, to] of tableOf('From')) {
      await pick(page, 'f', from.split('.')[0]);
      await pick(page, 'w', `${from} ${to}`);
    }
    await press(page, 'ControlOrMeta+L');
    await expect(node(page, 'l1d')).toContainText('×4');
    await expect(page.getByLabel('Problems').getByRole('button')).toHaveText([/fetch/]);
    await picture(page, 'tutorial-system');
  });

  await test.step('run a program', async () => {
    await create(page, 'program', 'Hello');
    await writeSource(page, blocksOf(TUTORIAL).find(({ file }) => file === 'count.c').text);
    await press(page, 'ControlOrMeta+Enter');
    await expect(page.getByLabel('Output', { exact: true })).toContainText('counted to 24000', {
      timeout: 100_000,
    });
    await expect(page.locator('dd').first()).toHaveText(slow);
    await press(page, 'ControlOrMeta+3');
    await type(page, 'Arguments', '16');
    await press(page, 'ControlOrMeta+Enter');
    await expect(page.locator('dd').first()).toHaveText(quick);
    await sideBar(page).getByText('All runs').click();
    await page.getByRole('checkbox').first().click();
    await button(page, 'Compare').click();
    await expect(page.getByLabel('Metrics')).toContainText('l1d.misses');
  });

  await test.step('sweep and chart', async () => {
    await button(page, 'New experiment').click();
    for (const [kind, name, values, label] of tableOf('Kind')) {
      await button(page, 'Add an axis').click();
      const axis = page.getByRole('group', { name: 'Axis' }).last();
      await axis.locator('.n-select').first().click();
      await page.locator('.n-base-select-option:visible').getByText(kind).last().click();
      await axis.locator('.n-select, .n-input').nth(1).click();
      await page.keyboard.type(`${name}\n`);
      await axis.getByLabel('Values').fill(values);
      await axis.getByLabel('Name in charts').fill(label);
    }
    await page.getByRole('button', { name: /^Start \d/ }).click();
    await expect(page.getByLabel('Progress')).toContainText('8 succeeded', { timeout: 100_000 });
    await button(page, 'Chart it').click();
    await choose(page, 'Kind', 'Curves');
    await choose(page, 'Baseline cores', '1');
    await choose(page, 'Show as', 'Speed-up');
    await expect(page.getByRole('img', { name: /Cycles in/ })).toContainText('Speed-up');
    const cells = await page.getByLabel('Data').locator('td:last-child').allInnerTexts();
    // One to eight cores with a gap of 1, and then with a gap of 16.
    expect(cells.slice(1, 4).filter((cell) => Number(cell) < 1)).toHaveLength(3);
    expect(cells.slice(4).map(Math.round)).toEqual([1, 2, 4, 8]);
    await picture(page, 'tutorial-chart');
    await button(page, 'New report').click();
    await expect(page.getByLabel('Preview').getByRole('img')).toHaveCount(2);
  });

  await test.step('look inside the run', async () => {
    await sideBar(page).getByRole('button', { name: /#1$/ }).click();
    await button(page, 'Profile').click();
    await expect(page.getByRole('row').filter({ hasText: '++*own' })).toContainText(':13');
    await button(page, 'Timeline').click();
    const lanes = page.getByRole('application', { name: 'Lanes' });
    await expect(lanes).toContainText('Core 3');
    await expect(lanes).toBeFocused();
    await press(page, 'r', ...Array(16).fill('w'), 'ArrowDown', 'ArrowDown', 'ArrowRight');
    await expect(page.getByLabel('Details')).toContainText('++*own');
    await picture(page, 'tutorial-timeline');
    await press(page, 'b');
    await expect(page.locator('.cm-here')).toContainText('++*own');
    const cycle = page.getByRole('main').getByLabel('Cycle', { exact: true });
    const start = await cycle.inputValue();
    await press(page, 'F3');
    await expect(cycle).not.toHaveValue(start);
    await page.getByRole('tab', { name: 'Components' }).click();
  });

  await test.step('the picture in the README', async () => {
    await create(page, 'system', 'Shared-memory multiprocessor');
    await node(page, 'l1d').click();
    await picture(page, 'canvas');
  });
});
