import type { Direction } from '@core/workbench/history';
import { useProject } from '../stores/project';

/*
 * Text that has not reached a document is a draft: a filter, a dialog's field, a name before Enter.
 * The field undoes that by itself. All other undoing is the project's.
 */

type Field = HTMLInputElement | HTMLTextAreaElement;

/** The field last typed in, and how things stood before. */
let start: { field: Field; text: string; documents: unknown } | undefined;

const isDrafting = (field: EventTarget | null): boolean =>
  start?.field === field && start.documents === useProject().documents;

export function noteTyping({ target }: InputEvent): void {
  const isField = target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement;
  if (isField && !isDrafting(target))
    start = { field: target, text: target.value, documents: useProject().documents };
}

export function isForField(direction: Direction): boolean {
  const field = document.activeElement;
  if (field?.closest('.n-modal') && field.matches('input, textarea')) return true;
  return isDrafting(field) && (direction === 'redo' || start!.field.value !== start!.text);
}
