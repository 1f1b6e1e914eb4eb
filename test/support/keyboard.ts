import { expect } from '@playwright/test';

export const SMALL_WINDOW = { width: 1280, height: 720 };

export async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

/** Opens a list with a key, types to narrow it, and takes what comes first. */
export async function pick(page, key, words) {
  await page.keyboard.press(key);
  await expect(page.getByRole('combobox')).toBeFocused();
  await page.keyboard.type(words);
  await page.keyboard.press('Enter');
}

/** Presses a key until the focus is in the target. */
export async function reach(target, key = 'Tab') {
  await target.waitFor({ state: 'attached' });
  for (let presses = 0; presses < 120; presses++) {
    if (await target.evaluate((element) => element.contains(document.activeElement))) return;
    await target.page().keyboard.press(key);
  }
  throw new Error(`${key} does not reach ${target}`);
}

/** What takes a click and no Tab, each with the keys that do the same. */
const OTHER_WAYS = {
  '.vue-flow, .vue-flow *': 'the keys of the canvas',
  '[aria-label="Lanes"] *, .ruler [aria-hidden] *': 'the keys of the timeline',
  '[role="radio"], .n-radio-button, [role="tab"], [role="listbox"] *': 'the arrows',
  '.n-select .n-base-close, .n-select .n-base-clear *': 'Delete',
  '.n-input .n-base-clear *': 'deleting the text',
  '.n-input-number .n-button': 'the up and down arrows',
  '.n-modal .n-base-close': 'Escape',
  '.cm-gutters *': 'the keys of the editor',
  '.n-scrollbar-rail *': 'the arrows',
};

/** Runs in the page. Notes each tab stop, and how it looks while it has the focus. */
function watchFocus() {
  const look = (element) => {
    const whole = element.closest(
      '.n-input, .n-base-selection, .n-radio-button, .cm-editor, :has(> [aria-label="Lanes"])',
    );
    return (whole ? [whole, ...whole.children] : [element])
      .flatMap((part) => [getComputedStyle(part), getComputedStyle(part, '::after')])
      .map((style) => [
        style.outlineStyle !== 'none' && style.outline,
        style.border,
        style.boxShadow,
      ])
      .join();
  };
  const isInSight = (element) => {
    const box = element.getBoundingClientRect();
    return box.bottom > 0 && box.right > 0 && box.top < innerHeight && box.left < innerWidth;
  };
  const stops = new Map();
  window.tour = {
    stops,
    look,
    /** Gives whether the round is complete. */
    visit() {
      const element = document.activeElement;
      if (stops.has(element)) return true;
      if (element !== document.body)
        stops.set(element, { look: look(element), inSight: isInSight(element) });
      return false;
    },
  };
}

/** Runs in the page, after a round of Tab. */
function findFaults(otherWays) {
  const { stops, look } = window.tour;
  const scope = document.querySelector('.n-modal') ?? document.querySelector('.shell');
  const shown = [...scope.querySelectorAll('*')].filter((element) =>
    element.checkVisibility({ checkVisibilityCSS: true }),
  );
  const faults = [];
  const report = (fault, element) => faults.push(`${fault}: ${element.outerHTML.slice(0, 160)}`);

  const last = document.activeElement;
  for (const [element, seen] of stops) {
    if (!seen.inSight) report('focused out of sight', element);
    if (element !== last && element.isConnected && seen.look === look(element))
      report('shows no focus', element);
  }

  const invites = (element) => /pointer|grab/.test(getComputedStyle(element).cursor);
  // Vue keeps an element's listeners under a symbol.
  const listens = (element) =>
    Object.getOwnPropertySymbols(element).some(
      (key) => key.description === '_vei' && (element[key].onClick || element[key].onDblclick),
    );
  const controls = [...stops.keys()];
  if (!shown.some(listens) && scope.matches('.shell')) faults.push('Vue’s listeners are not found');
  for (const element of shown) {
    const clickable = invites(element) ? !invites(element.parentElement) : false;
    if (!clickable && !(listens(element) && element.matches(':not([class*="n-data-table"])')))
      continue;
    if (element.matches(otherWays) || element.closest(':disabled, [class*="--disabled"]')) continue;
    const control = element.closest('button, .n-input, .n-select') ?? element;
    if (!controls.some((stop) => control.contains(stop))) report('takes no key', element);
  }

  for (const element of [document.documentElement, scope, ...shown]) {
    if (!(element instanceof HTMLElement) || element.closest('.vue-flow, .cm-editor')) continue;
    const isFrame = element.matches('html, .shell, main, .view, .view-body, .n-modal, header');
    const isPane = element.matches('.sheet, aside, nav');
    if ((isFrame || isPane) && element.scrollWidth > element.clientWidth + 1)
      report('too wide', element);
    if (isFrame && !isPane && element.scrollHeight > element.clientHeight + 4)
      report('too tall', element);
  }
  const { top, bottom } = scope.getBoundingClientRect();
  if (top < 0 || bottom > innerHeight) report('outside the window', scope);
  return faults;
}

/**
 * Goes round the window, or the open dialog, with Tab. Gives what can be clicked and was not
 * reached, what does not show its focus, and what overflows.
 */
export async function keyboardFaults(page) {
  await page.addStyleTag({ content: '*, ::after { transition: none !important }' });
  await page.mouse.move(0, 0);
  await page.evaluate(watchFocus);
  for (let state = {}, presses = 0; !state.done; presses++) {
    if (presses > 400) return ['Tab never comes round'];
    if (state.inEditor) await page.keyboard.press('Escape');
    await page.keyboard.press('Tab');
    state = await page.evaluate(() => ({
      done: window.tour.visit(),
      inEditor: document.activeElement.matches('.cm-content'),
    }));
  }
  return page.evaluate(findFaults, Object.keys(OTHER_WAYS).join());
}
