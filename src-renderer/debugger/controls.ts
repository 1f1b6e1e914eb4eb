import type { StepUnit } from '@core/inspect/debugger/protocol/requests';
import { MENUS } from '@core/workbench/commands';
import { shortcutLabel, type CommandHandlers } from '../commands/commands';
import { useDebugger } from './store';

export const STEPS: readonly { unit: StepUnit; label: string }[] = [
  { unit: 'cycle', label: 'Cycle' },
  { unit: 'instruction', label: 'Instruction' },
  { unit: 'line', label: 'Line' },
  { unit: 'over', label: 'Over' },
];

/** The attributes of a button that does what a menu item does. */
export function commandLabels(id: string): { title: string; 'aria-label': string } {
  const { label, shortcut } = MENUS.flatMap(({ groups }) => groups.flat()).find(
    (each) => each.id === id,
  )!;
  return { title: shortcut ? `${label} (${shortcutLabel(shortcut)})` : label, 'aria-label': label };
}

export function movingCommands(): CommandHandlers {
  const session = useDebugger();

  function turnCore(by: number): Promise<void> | undefined {
    const cores = session.info?.cores ?? [];
    const index = cores.findIndex(({ number }) => number === session.view?.core);
    return index < 0
      ? undefined
      : session.chooseCore(cores.at((index + by) % cores.length)!.number);
  }

  return {
    ...Object.fromEntries(
      STEPS.flatMap(({ unit }) => [
        [`debug.${unit}`, () => session.step(unit, false)],
        [`debug.${unit}.back`, () => session.step(unit, true)],
      ]),
    ),
    'debug.run': () => (session.progress ? session.pause() : session.step('breakpoint', false)),
    'debug.run.back': () => session.step('breakpoint', true),
    'debug.toStart': () => session.progress ?? session.move({ to: 'start' }),
    'debug.toEnd': () => session.progress ?? session.move({ to: 'end' }),
    'debug.nextCore': () => turnCore(1),
    'debug.previousCore': () => turnCore(-1),
  };
}
