const PAGE = 10;
const STEPS: Readonly<Record<string, number>> = {
  ArrowUp: -1,
  ArrowDown: 1,
  PageUp: -PAGE,
  PageDown: PAGE,
  Home: -Infinity,
  End: Infinity,
};
const CONTROL = 'button, [tabindex]';

/**
 * Moves the focus up and down a column of a table that has only its visible rows in the page.
 * A row gives its place in `data-row`.
 */
export async function moveAmongRows(
  event: KeyboardEvent,
  count: number,
  scrollTo: (index: number) => void,
): Promise<void> {
  const table = event.currentTarget as Element;
  const cell = (event.target as Element).closest<HTMLTableCellElement>('td, th');
  if (!cell || !(event.key in STEPS) || count === 0) return;
  event.preventDefault();
  const from = Number(cell.parentElement!.dataset.row ?? -1);
  const index = Math.max(0, Math.min(count - 1, from + STEPS[event.key]));
  const column = cell.cellIndex;
  const find = (): HTMLTableRowElement | null => table.querySelector(`[data-row="${index}"]`);
  if (!find()) scrollTo(index);
  for (let frame = 0; frame < PAGE && !find(); frame++) await new Promise(requestAnimationFrame);
  const row = find();
  (row?.cells[column].querySelector<HTMLElement>(CONTROL) ?? row?.querySelector('button'))?.focus();
}
