import type { Metrics, Table, TableCell } from '../../machine/engine/metrics';
import type { RunDetail } from '../runs';
import { settingsOf } from './dataset';

type Column = Readonly<Record<string, TableCell>>;

function sideBySide(first: Column, second: Column, all: boolean): TableCell[][] {
  return Object.keys({ ...first, ...second })
    .filter((name) => all || first[name] !== second[name])
    .map((name) => [name, first[name] ?? null, second[name] ?? null]);
}

/** The settings of two runs: those that differ, or `all`. */
export function compareSettings(first: RunDetail, second: RunDetail, all: boolean): Table {
  const rows = sideBySide(settingsOf(first.snapshot), settingsOf(second.snapshot), all);
  return { title: 'Settings', columns: ['Setting', `Run ${first.id}`, `Run ${second.id}`], rows };
}

export function compareMetrics(first: RunDetail, second: RunDetail, all: boolean): Table {
  const sorted = (metrics: Metrics): Metrics =>
    Object.fromEntries(
      Object.entries(metrics).sort(([a], [b]) => a.localeCompare(b, 'en', { numeric: true })),
    );
  const columnOf = ({ cycles, instructions, metrics }: RunDetail): Column => ({
    cycles,
    instructions,
    ...sorted(metrics),
  });
  const rows = sideBySide(columnOf(first), columnOf(second), all).map(([name, from, to]) => [
    name,
    from,
    to,
    typeof from === 'number' && typeof to === 'number' && from !== 0
      ? Math.round(10_000 * (to / from - 1)) / 100
      : null,
  ]);
  return {
    title: 'Metrics',
    columns: ['Metric', `Run ${first.id}`, `Run ${second.id}`, 'Change (%)'],
    rows,
  };
}
