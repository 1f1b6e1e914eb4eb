import type { Figure, Mark } from '../../common/figure';
import type { Measurements, TableCell } from '../../machine/engine/metrics';
import { categoriesOf, looksOf } from '../../machine/system/looks';
import { ACTIVITIES, MAX_EVENTS, TIMELINE_TABLE } from './timeline';
import { ACTIVITY_STATES } from './trace';

const LOOKS = looksOf(ACTIVITY_STATES);

export const PLANE_CATEGORIES = [
  ...categoriesOf(/drhp(\.\w+)?/, LOOKS),
  ...categoriesOf(/drhp/, { loadCycles: LOOKS.loading }),
];

const DRAWN = ['executing', 'loading'] as const;

/** A lane for each plane, with a span for each load and each execution. */
function chartOverTime(rows: readonly TableCell[][], planes: string[]): Figure {
  const marks = rows.map(([plane, activity, , , from, to]): Mark => ({
    category: DRAWN.findIndex((each) => each === activity),
    series: planes.indexOf(String(plane)),
    count: 1,
    x: Number(from),
    value: Number(to),
  }));
  return {
    kind: 'timeline',
    title: 'Planes over time',
    xTitle: 'From cycle',
    valueTitle: 'To cycle',
    categoryTitle: 'Activity',
    seriesTitle: 'Plane',
    categories: DRAWN.map((activity) => ACTIVITY_STATES[activity].label),
    categoryLooks: DRAWN.map((activity) => LOOKS[activity]),
    series: planes,
    panels: [
      { title: '', marks: marks.filter(({ category, series }) => category >= 0 && series >= 0) },
    ],
    notes:
      rows.length >= MAX_EVENTS
        ? [`Only the first ${MAX_EVENTS} loads and executions are drawn.`]
        : [],
  };
}

/** The planes' activities in their order in time, and summed. */
export function planeFigures({ metrics, tables }: Measurements): Figure[] {
  const rows = tables.find(({ title }) => title === TIMELINE_TABLE)?.rows ?? [];
  if (rows.length === 0) return [];
  const keys = Object.keys(metrics)
    .flatMap((name) => /^drhp\.(plane\d+|io)\.idle$/.exec(name)?.[1] ?? [])
    .filter((key) => key !== 'io' || metrics['drhp.io.executing'] > 0);
  const planes = keys.map((key) => key.replace('plane', 'PP').replace('io', 'IOP'));
  const marks = keys.map((key, category): Mark => {
    const parts = ACTIVITIES.map((activity) => metrics[`drhp.${key}.${activity}`]);
    return { category, series: 0, count: 1, value: parts.reduce((a, b) => a + b), parts };
  });
  const totals: Figure = {
    kind: 'stacked',
    title: 'Where the planes’ cycles went',
    valueTitle: 'Cycles',
    xTitle: 'Plane',
    categoryTitle: 'Plane',
    seriesTitle: '',
    categories: planes,
    series: [''],
    layers: ACTIVITIES.map((activity) => ({
      name: ACTIVITY_STATES[activity].label,
      ...LOOKS[activity],
    })),
    panels: [{ title: '', marks }],
    notes: [`${(100 * metrics['drhp.loadingHidden']).toFixed(0)}% of the loading time was hidden.`],
  };
  return [chartOverTime(rows, planes), totals];
}
