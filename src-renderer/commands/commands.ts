import { onScopeDispose } from 'vue';
import { TEXT_COMMANDS } from '@core/workbench/api';
import { MENUS, OPEN_RECENT } from '@core/workbench/commands';
import { desktop, onEvent } from '../service/api';
import { isForField, noteTyping } from './drafts';

export type CommandHandlers = Record<string, (argument: string) => unknown>;

export const IS_MAC = navigator.userAgent.includes('Mac');
/** The handlers of the shell, then those of the view that is open. */
const layers: CommandHandlers[] = [];

const SHORTCUTS = new Map([
  ...MENUS.flatMap(({ groups }) => groups.flat()).map(({ shortcut, id }): [string, string] => [
    shortcut?.toLowerCase() ?? id,
    id,
  ]),
  ['cmdorctrl+y', 'edit.redo'],
  ['cmdorctrl+shift++', 'canvas.zoomIn'],
  ['backspace', 'edit.delete'],
  ['f5', 'run.start'],
]);

const handlerOf = (id: string): CommandHandlers[string] | undefined =>
  layers.findLast((layer) => id in layer)?.[id];

export const isOffered = (id: string): boolean => handlerOf(id) !== undefined;

export const isCommandKey = (event: KeyboardEvent): boolean =>
  IS_MAC ? event.metaKey : event.ctrlKey;

export function isTyping(): boolean {
  return (
    document.activeElement?.matches(
      'input, textarea, [contenteditable="true"], .n-modal, .n-modal *',
    ) ?? false
  );
}

/** Whether a command of the Edit menu is left to the focused text field. */
function isForText(id: string): boolean {
  if (id === 'edit.undo') return isForField('undo');
  if (id === 'edit.redo') return isForField('redo');
  return id.startsWith('edit.') && isTyping();
}

/** Offers commands for as long as the calling component lives. */
export function useCommands(handlers: CommandHandlers): void {
  layers.push(handlers);
  onScopeDispose(() => layers.splice(layers.indexOf(handlers), 1));
}

export async function runCommand(id: string): Promise<void> {
  const forText = TEXT_COMMANDS.find((command) => id === `edit.${command}`);
  if (id.startsWith(OPEN_RECENT)) await handlerOf(OPEN_RECENT)?.(id.slice(OPEN_RECENT.length));
  else if (forText && (isForText(id) || !handlerOf(id)))
    await (desktop ? desktop.edit(forText) : document.execCommand(forText));
  else await handlerOf(id)?.('');
}

export function shortcutLabel(shortcut: string): string {
  return IS_MAC
    ? shortcut.replace('CmdOrCtrl+', '⌘').replace('Shift+', '⇧')
    : shortcut.replace('CmdOrCtrl', 'Ctrl');
}

function onKey(event: KeyboardEvent): void {
  const modifiers = `${isCommandKey(event) ? 'cmdorctrl+' : ''}${event.shiftKey ? 'shift+' : ''}`;
  // On a keyboard of another alphabet, a letter's key is known by its place.
  const key = /^[^ -~]$/.test(event.key) ? event.code.replace('Key', '') : event.key;
  const id = event.altKey ? undefined : SHORTCUTS.get(modifiers + key.toLowerCase());
  if (!id || !handlerOf(id) || isForText(id)) return;
  // Nothing is undone behind a dialog.
  if (id.startsWith('edit.') && document.activeElement?.closest('.n-modal')) return;
  // In a select, it takes a choice back.
  if (id === 'edit.delete' && document.activeElement?.closest('.n-select')) return;
  // The canvas takes these from the clipboard's own events, which the keys go on to cause.
  if (/^edit\.(cut|copy|paste)$/.test(id)) return;
  event.preventDefault();
  event.stopPropagation();
  // A field commits what was typed into it when it loses the focus.
  const field = document.activeElement;
  if (field instanceof HTMLInputElement) {
    field.blur();
    field.focus();
  }
  void runCommand(id);
}

/** The browser has its own ways to undo in a field, such as the context menu. */
function onBeforeInput(event: InputEvent): void {
  const id = { historyUndo: 'edit.undo', historyRedo: 'edit.redo' }[event.inputType];
  if (!id) return noteTyping(event);
  if (isForText(id) && event.target === document.activeElement) return;
  event.preventDefault();
  event.stopPropagation();
  if (!isForText(id) && !document.activeElement?.closest('.n-modal')) void runCommand(id);
}

window.addEventListener('beforeinput', onBeforeInput, { capture: true });
window.addEventListener('keydown', onKey, { capture: true });
onEvent('command', ({ command }) => void runCommand(command));
