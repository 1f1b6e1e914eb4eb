import type { Figure } from '../../common/figure';
import type { Measurements } from '../../machine/engine/metrics';
import { categoriesOf } from '../../machine/system/looks';
import { BLOCK_KINDS, VARIABLE_TABLE } from './activity';

const SHOWN_VARIABLES = 12;

export const BLOCKING_CATEGORIES = categoriesOf(
  /tsvm\.blockedCycles/,
  Object.fromEntries(BLOCK_KINDS.map(({ name }, colour) => [name, { colour }])),
);

/** The variables that held threads up longest, and in which way. */
export function blockingFigures({ tables }: Measurements): Figure[] {
  const rows = (tables.find(({ title }) => title === VARIABLE_TABLE)?.rows ?? [])
    .map((row) => ({ name: String(row[0]), cycles: row.slice(-BLOCK_KINDS.length).map(Number) }))
    .filter(({ cycles }) => cycles.some(Boolean));
  if (rows.length === 0) return [];
  const shown = rows.slice(0, SHOWN_VARIABLES);
  const layers = BLOCK_KINDS.map(({ label }, colour) => ({ name: label, colour })).filter(
    ({ colour }) => shown.some(({ cycles }) => cycles[colour] > 0),
  );
  const marks = shown.map(({ cycles }, category) => ({
    category,
    series: 0,
    count: 1,
    value: cycles.reduce((sum, each) => sum + each),
    parts: layers.map(({ colour }) => cycles[colour]),
  }));
  const oneTask = shown.every(({ name }) => name.endsWith(' of task 0'));
  return [
    {
      kind: 'stacked',
      title: 'Time blocked on synchronizing variables',
      valueTitle: 'Cycles, summed over threads',
      xTitle: 'Variable',
      categoryTitle: 'Variable',
      seriesTitle: '',
      categories: shown.map(({ name }) => (oneTask ? name.replace(' of task 0', '') : name)),
      series: [''],
      layers,
      panels: [{ title: '', marks }],
      notes:
        rows.length > shown.length
          ? [`The ${SHOWN_VARIABLES} variables with the most blocked cycles.`]
          : [],
    },
  ];
}
