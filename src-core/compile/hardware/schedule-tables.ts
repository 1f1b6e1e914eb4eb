import type { Table } from '../../machine/engine/metrics';
import { NO_RESULT, type Operation } from './design';
import type { Schedule } from './schedule';
import { UNIT_NAMES, type UnitKind } from './units';

function describeOperation({ kind, port, inputs, result }: Operation, names: string[]): string {
  const call = `${port ?? kind}(${inputs.map((slot) => names[slot]).join(', ')})`;
  return result === NO_RESULT ? call : `${names[result]} = ${call}`;
}

function describeExit(index: number, { blocks, design }: Schedule): string {
  const { edges, selector } = design.blocks[index];
  if (edges.length === 0) return 'end';
  return edges
    .map(({ to, when }, edge) => {
      const copies = blocks[index].copyStates[edge];
      const way = copies > 0 ? ` after ${copies} ${copies === 1 ? 'copy' : 'copies'}` : '';
      const condition = when === undefined ? '' : ` if ${design.names[selector!]} is ${when}`;
      return `to S${blocks[to].firstState}${way}${condition}`;
    })
    .join(', else ');
}

/** Every operation, with its state and its unit. */
export function scheduleTable(title: string, schedule: Schedule): Table {
  const { design } = schedule;
  const rows = schedule.blocks.flatMap(({ firstState, states, placements }, index) => [
    ...placements
      .toSorted((a, b) => a.start - b.start)
      .map(({ operation, start, cycles, units }) => [
        `S${firstState + Math.min(start, states - 1)}`,
        describeOperation(operation, design.names),
        units.map(({ kind, number }) => `${UNIT_NAMES[kind]} ${number}`).join(', ') ||
          (cycles > 0 ? 'control' : 'wires'),
        cycles,
        operation.line,
      ]),
    [`S${firstState + states - 1}`, describeExit(index, schedule), 'control', null, null],
  ]);
  return { title, columns: ['State', 'Operation', 'Unit', 'Cycles', 'Line'], rows };
}

/** The size of each state machine, and the units that it uses. */
export function unitTable(
  title: string,
  machines: readonly (readonly [string, Schedule])[],
): Table {
  const kinds = (Object.keys(UNIT_NAMES) as UnitKind[]).filter((kind) =>
    machines.some(([, { units }]) => units[kind]),
  );
  const heading = (name: string): string => `${name[0].toUpperCase()}${name.slice(1)}s`;
  return {
    title,
    columns: ['Hardware', 'States', ...kinds.map((kind) => heading(UNIT_NAMES[kind]))],
    rows: machines.map(([name, { states, units }]) => [
      name,
      states,
      ...kinds.map((kind) => units[kind] ?? 0),
    ]),
  };
}
