import { CATALOGUE } from '../../catalogue';
import { fullNumber, type Figure } from '../../common/figure';
import { CYCLE_CATEGORIES } from '../../machine/cpu/cycle-categories';
import type { Measurements, Metrics } from '../../machine/engine/metrics';
import { CYCLE_LOOKS } from '../../machine/system/looks';

const USUAL_CACHES = ['l1d', 'l1i', 'l2'];

/** The numbers of the cores that a run's metrics name. */
export function coresIn(metrics: Metrics): number[] {
  return Object.keys(metrics)
    .flatMap((name) => /^core(\d+)\.cycles$/.exec(name)?.[1] ?? [])
    .map(Number)
    .sort((a, b) => a - b);
}

function perCore(
  cores: readonly number[],
  title: string,
  valueTitle: string,
): Omit<Figure, 'kind' | 'panels' | 'series'> {
  return {
    title,
    valueTitle,
    xTitle: 'Core',
    categoryTitle: 'Core',
    seriesTitle: '',
    categories: cores.map(String),
    notes: [],
  };
}

function cycleBreakdown(metrics: Metrics, cores: readonly number[]): Figure {
  const layers = CYCLE_CATEGORIES.map(({ name, label }) => ({
    key: name,
    name: label,
    ...CYCLE_LOOKS[name],
  })).filter(({ key }) => metrics[`cores.cycles.${key}`] > 0);
  const marks = cores.map((core, category) => ({
    category,
    series: 0,
    count: 1,
    value: metrics[`core${core}.cycles`],
    parts: layers.map(({ key }) => metrics[`core${core}.cycles.${key}`]),
  }));
  return {
    ...perCore(cores, 'Where the cycles went', 'Cycles'),
    kind: 'stacked',
    series: [''],
    layers,
    panels: [{ title: '', marks }],
  };
}

function missRates(metrics: Metrics, cores: readonly number[]): Figure[] {
  const levels = [
    ...new Set(
      Object.keys(metrics).flatMap((name) => /^core\d+\.(\w+)\.missRate$/.exec(name)?.[1] ?? []),
    ),
  ].sort();
  const marks = cores.flatMap((core, category) =>
    levels.flatMap((level, series) => {
      const name = `core${core}.${level}.missRate`;
      return name in metrics ? [{ category, series, count: 1, value: 100 * metrics[name] }] : [];
    }),
  );
  const series = levels.map((level) => level.toUpperCase());
  const known = [...new Set([...USUAL_CACHES, ...levels])];
  const seriesLooks = levels.map((level) => ({ colour: known.indexOf(level) }));
  const figure = perCore(cores, 'Misses in private caches', 'Miss rate (%)');
  return levels.length > 0
    ? [
        {
          ...figure,
          kind: 'bars',
          seriesTitle: 'Cache',
          series,
          seriesLooks,
          panels: [{ title: '', marks }],
        },
      ]
    : [];
}

interface Lengths {
  cycles?: number | null;
  totalCycles?: number | null;
}

/** What a run's metrics cover, if that is not all of it. */
export function describeRegion({ cycles, totalCycles }: Lengths): string | undefined {
  if (typeof cycles !== 'number' || !totalCycles || cycles === totalCycles) return undefined;
  return `the region of interest, ${fullNumber(cycles)} of the run’s ${fullNumber(totalCycles)} cycles`;
}

/** The charts of a single run. */
export function runFigures(run: Measurements & Lengths): Figure[] {
  const { metrics } = run;
  const cores = coresIn(metrics);
  if (cores.length === 0) return [];
  const region = describeRegion(run);
  const withSpan = (figure: Figure): Figure => {
    const origin = figure.kind === 'timeline' ? ' Cycles count from its start.' : '';
    return region ? { ...figure, notes: [...figure.notes, `In ${region}.${origin}`] } : figure;
  };
  return [
    cycleBreakdown(metrics, cores),
    ...CATALOGUE.mechanisms.flatMap((mechanism) => mechanism.figures?.(run) ?? []),
    ...missRates(metrics, cores),
  ].map(withSpan);
}
