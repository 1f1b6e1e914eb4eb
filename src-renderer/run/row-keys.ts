import { PAGE, ROW_STEPS } from '../widgets/list-keys';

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
  if (!cell || !(event.key in ROW_STEPS) || count === 0) return;
  event.preventDefault();
  const from = Number(cell.parentElement!.dataset.row ?? -1);
  const index = Math.max(0, Math.min(count - 1, from + ROW_STEPS[event.key]));
  const column = cell.cellIndex;
  const find = (): HTMLTableRowElement | null => table.querySelector(`[data-row="${index}"]`);
  if (!find()) scrollTo(index);
  for (let frame = 0; frame < PAGE && !find(); frame++) await new Promise(requestAnimationFrame);
  const row = find();
  (row?.cells[column].querySelector<HTMLElement>(CONTROL) ?? row?.querySelector('button'))?.focus();
}
