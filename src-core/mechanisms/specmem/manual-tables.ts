import type { Protocol } from '../../machine/memory/protocol';
import { Do, Line, On } from './protocol';

const membersOf = <T>(values: Record<string, T | string>): T[] =>
  Object.values(values).filter((value): value is T => typeof value === 'number');

const inWords = (name: string): string => name.replace(/\B[A-Z]/g, ' $&').toLowerCase();

/** A transition table in Markdown, with a row for each event and a column for each state. */
export function manualTable(table: Protocol): string {
  const states = membersOf<Line>(Line).filter((state) =>
    membersOf<On>(On).some((event) => table.find(state, event)),
  );
  const events = membersOf<On>(On).filter((event) =>
    states.some((state) => table.find(state, event)),
  );
  const cell = (state: Line, event: On): string => {
    const step = table.find(state, event);
    if (!step) return '';
    return step.action === Do.Nothing
      ? Line[step.to]
      : `${Line[step.to]}, ${inWords(Do[step.action])}`;
  };
  const rows = [
    ['Event', ...states.map((state) => Line[state])],
    ['---', ...states.map(() => '---')],
    ...events.map((event) => [inWords(On[event]), ...states.map((state) => cell(state, event))]),
  ];
  return rows.map((row) => `| ${row.join(' | ')} |`).join('\n');
}
