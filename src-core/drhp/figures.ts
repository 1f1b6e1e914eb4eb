import type { Measurements, TableCell } from '../engine/metrics';
import type { Figure, Mark } from '../experiment/figure/figure';
import { ACTIVITIES, MAX_EVENTS, TIMELINE_TABLE } from './timeline';

const NAMES = { loading: 'Loading', executing: 'Executing', idle: 'Idle' };
const COLOURS = { loading: 1, executing: 0, idle: 9 };

const SLICES = 160;
const LEVELS = ['idle', 'loading', 'executing'];

/** A row for each plane, cut into slices of time that show what the plane mostly did. */
function chartOverTime(rows: readonly TableCell[][], planes: string[], cycles: number): Figure {
  const events = rows.map(([plane, activity, , , from, to]) => ({
    plane,
    level: LEVELS.indexOf(String(activity)),
    from: Number(from),
    to: Number(to),
  }));
  const isCut = events.length >= MAX_EVENTS;
  const length = Math.max(1, isCut ? events.at(-1)!.from : cycles);
  const width = Math.ceil(length / SLICES);
  const starts = Array.from({ length: Math.ceil(length / width) }, (_, slice) => slice * width);
  // The axis runs upwards, and the first plane belongs on top.
  const series = planes.toReversed();
  const marks = series.flatMap((plane, row) => {
    const own = events.filter((event) => event.plane === plane);
    return starts.map((start, category): Mark => {
      const end = Math.min(start + width, length);
      const times = [end - start, 0, 0];
      for (const { level, from, to } of own) {
        const overlap = Math.max(0, Math.min(to, end) - Math.max(from, start));
        times[level] += overlap;
        times[0] -= overlap;
      }
      return { category, series: row, count: 1, value: times.indexOf(Math.max(...times)) };
    });
  });
  return {
    kind: 'heatmap',
    title: 'Planes over time',
    valueTitle: '0 idle, 1 loading, 2 executing',
    xTitle: 'Cycle',
    categoryTitle: 'Cycle',
    seriesTitle: 'Plane',
    categories: starts.map(String),
    series,
    panels: [{ title: '', marks }],
    notes: [
      `Each slice shows what the plane did for most of ${width} cycles.`,
      ...(isCut ? [`Only the first ${MAX_EVENTS} loads and executions are drawn.`] : []),
    ],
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
    layers: ACTIVITIES.map((activity) => ({ name: NAMES[activity], colour: COLOURS[activity] })),
    panels: [{ title: '', marks }],
    notes: [`${(100 * metrics['drhp.loadingHidden']).toFixed(0)}% of the loading time was hidden.`],
  };
  return [chartOverTime(rows, planes, marks[0].value!), totals];
}
