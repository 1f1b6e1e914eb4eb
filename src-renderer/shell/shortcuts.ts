import { MENUS, type Command } from '@core/workbench/commands';
import { IS_MAC } from '../commands/commands';

const FOLD = IS_MAC ? '⌘⌥' : 'Ctrl+Shift+';

export interface ShortcutGroup {
  title: string;
  /** An action, and its keys in Electron's accelerator notation. */
  keys: (readonly [action: string, ...keys: string[]])[];
}

const FIRST = MENUS.flatMap(({ groups }) => groups.flat()).filter(({ id }) =>
  /^(help|pane)\./.test(id),
);

const keysOf = (commands: readonly Command[]): ShortcutGroup['keys'] =>
  commands.flatMap(({ label, shortcut }) => (shortcut ? [[label, shortcut] as const] : []));

/** What the list of shortcuts shows: the keys that work in one place, then those of the menus. */
export const SHORTCUT_GROUPS: readonly ShortcutGroup[] = [
  { title: 'Getting around', keys: keysOf(FIRST) },
  {
    title: 'Canvas',
    keys: [
      ['Add a component', 'A'],
      ['Wire the selected one', 'W'],
      ['Unwire it', 'U'],
      ['Edit it in the inspector', 'Enter'],
      ['Back to the canvas; deselect', 'Esc'],
      ['Select a neighbour', 'Arrows'],
      ['Select it as well', 'Shift+Arrows'],
      ['Select by name', 'F'],
      ['Select by name as well', 'Shift+F'],
      ['Move the selection', 'CmdOrCtrl+Arrows'],
      ['Pan', 'CmdOrCtrl+Shift+Arrows'],
    ],
  },
  {
    title: 'Timeline',
    keys: [
      ['Zoom in, out', 'W', 'S'],
      ['Pan', 'A', 'D'],
      ['Show all, the region, the choice', '0', 'R', 'Z'],
      ['Move the cursor; choose a lane', 'Arrows'],
      ['Go by intervals', 'Shift+Arrows'],
      ['Next, previous event', 'N', 'P'],
      ['Another kind of event', 'K'],
      ['Fold or unfold a group', 'Space'],
      ['Open the source line', 'Enter'],
      ['Debug at the cursor', 'B'],
      ['Take the cursor away', 'Esc'],
    ],
  },
  {
    title: 'Code editor',
    keys: [
      ['Indent', 'Tab'],
      ['Leave the editor', 'Esc', 'Tab'],
      ['Find and replace', 'CmdOrCtrl+F'],
      ['Comment out', 'CmdOrCtrl+/'],
      ['Fold', `${FOLD}[`],
      ['Unfold', `${FOLD}]`],
    ],
  },
  {
    title: 'Lists and tables',
    keys: [
      ['Open a list; choose', 'Enter'],
      ['Take a choice back', 'Delete'],
      ['Go to another row', 'Arrows'],
      ['Go to the first or last run', 'Home', 'End'],
      ['Tick', 'Space'],
    ],
  },
  {
    title: 'Debugger’s variables',
    keys: [
      ['Stop when it changes', 'W'],
      ['Show it in memory', 'M'],
    ],
  },
  ...MENUS.map(({ label, groups }) => ({
    title: `${label} menu`,
    keys: keysOf(groups.flat().filter((command) => !FIRST.includes(command))),
  })).filter(({ keys }) => keys.length > 0),
];
