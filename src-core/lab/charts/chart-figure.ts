import { CATALOGUE } from '../../catalogue';
import { groupBy } from '../../common/collections';
import { InputError } from '../../common/errors';
import { GAP_SIGNS, type Figure, type Gap, type Look, type Mark } from '../../common/figure';
import { plural } from '../../common/text';
import { CYCLE_CATEGORIES } from '../../machine/cpu/cycle-categories';
import { parseSize } from '../../machine/engine/parameters';
import { CYCLE_LOOKS } from '../../machine/system/looks';
import {
  Aggregator,
  cellOf,
  combineSamples,
  keyOf,
  respell,
  type Cell,
} from '../analysis/aggregate';
import { quantityOf, type DataPoint, type Dataset, type Quantity } from '../analysis/dataset';
import type { Chart } from '../documents/chart';
import { COMBINATIONS, RELATIONS } from '../documents/selection';
import { confidenceInterval, geometricMean, mean, paretoFront } from '../statistics';
import { layerLooks } from './drawing/layer-looks';
import { SERIES_COLOURS } from './drawing/style';

const MAX_MARKS = 20_000;
const MAX_PANELS = 36;
const MAX_SERIES = 64;
export const SUMMARY = 'Geo. mean';

interface Layer {
  name: string;
  look: Look;
  quantity: Quantity;
}

/** The combinations of some dimensions' values that occur, in the dimensions' own order. */
function levelsOf(
  points: readonly DataPoint[],
  names: readonly string[],
  dataset: Dataset,
): { key: string; values: string[] }[] {
  const orders = names.map(
    (name) =>
      new Map(
        dataset.dimensions
          .find((each) => each.name === name)!
          .values.map((value, at) => [value, at]),
      ),
  );
  const levels = [...groupBy(points, ({ coordinates }) => keyOf(coordinates, names))].map(
    ([key, [first]]) => ({
      key,
      values: names.map((name) => first.coordinates[name]),
    }),
  );
  return levels.sort(
    (a, b) =>
      orders
        .map((order, at) => order.get(a.values[at])! - order.get(b.values[at])!)
        .find(Boolean) ?? 0,
  );
}

/** A bare number or flag says little in a legend, so it gets its dimension's name. */
function nameLevel(values: readonly string[], names: readonly string[]): string {
  return values
    .map((value, at) =>
      /^([\d.-]|true$|false$|$)/.test(value) && !/^(system|program)$/.test(names[at])
        ? `${names[at]} = ${value}`
        : value,
    )
    .join(', ');
}

/** By default, each category's cycles for the average core, so that a bar's height is the run's length. */
function layersOf(chart: Chart, dataset: Dataset): Layer[] {
  if (chart.kind !== 'stacked')
    return [{ name: '', look: { colour: 0 }, quantity: quantityOf(chart.metric, dataset) }];
  const looks = layerLooks(chart.layers.map(({ metric }) => metric));
  if (chart.layers.length > 0)
    return chart.layers.map(({ name, metric }, at) => ({
      name: name || metric,
      look: looks[at],
      quantity: quantityOf(metric, dataset),
    }));
  return CYCLE_CATEGORIES.map(({ name, label }) => {
    const metric = `cores.cycles.${name}`;
    const of = ({ metrics }: DataPoint): number =>
      ((metrics[metric] ?? 0) * metrics.cycles) / metrics['cores.cycles'];
    return {
      name: label,
      look: CYCLE_LOOKS[name],
      quantity: { metrics: [metric, 'cycles', 'cores.cycles'], of },
    };
  });
}

/** A series keeps its colour when others are filtered out, if there are colours enough for all. */
function seriesLooksOf(
  shown: readonly { values: string[] }[],
  names: readonly string[],
  { dimensions }: Dataset,
): Look[] | undefined {
  const all = dimensions.find(({ name }) => name === names[0])?.values;
  if (!all || names.length > 1 || all.length > SERIES_COLOURS.length) return undefined;
  return shown.map(({ values }) => ({ colour: all.indexOf(values[0]) }));
}

function markOf({ samples, gaps, mixed }: Cell, category: number, series: number): Mark {
  const all = [...samples.values()];
  if (all.length === 0) {
    const reasons = [...gaps.values()];
    const gap =
      mixed.length > 0
        ? 'mixed'
        : (reasons.find((reason) => reason === 'failed') ?? reasons.at(0) ?? 'missing');
    return { category, series, count: 0, gap };
  }
  const values = all.map(({ value }) => value);
  const parts = all[0].shares.map((_, layer) =>
    mean(all.map(({ value, shares }) => value * shares[layer])),
  );
  return {
    category,
    series,
    count: all.length,
    lacking: gaps.size || undefined,
    value: mean(values),
    interval: confidenceInterval(values),
    parts,
  };
}

function summaryOf(cells: readonly Cell[]): Cell {
  const seeds = new Set(cells.flatMap(({ samples, gaps }) => [...samples.keys(), ...gaps.keys()]));
  const outcomes = (seed: string): Parameters<typeof combineSamples>[0] =>
    cells.map(({ samples, gaps }) => samples.get(seed) ?? gaps.get(seed) ?? 'missing');
  return cellOf(
    [...seeds].map((seed) => [seed, combineSamples(outcomes(seed), geometricMean)]),
    cells.flatMap(({ mixed }) => mixed),
  );
}

function metricTitle(metric: string): string {
  const unit = CATALOGUE.describeMetric(metric)?.unit;
  if (unit === metric) return metric[0].toUpperCase() + metric.slice(1);
  return unit ? `${metric} (${unit})` : metric;
}

function xTitleOf({ kind, x, series, xMetric }: Chart): string {
  if (kind === 'scatter') return metricTitle(xMetric);
  // Stacked bars carry their series' names on the axis too.
  const levels = kind === 'stacked' ? [series, x] : [x];
  return levels
    .map((names) => names.join(', '))
    .filter(Boolean)
    .join(' within ');
}

function valueTitleOf(chart: Chart): string {
  const metric =
    chart.kind === 'stacked' ? (chart.layers.length > 0 ? 'Total' : 'cycles') : chart.metric;
  if (Object.keys(chart.baseline).length === 0) return metricTitle(metric);
  const base = nameLevel(Object.values(chart.baseline), Object.keys(chart.baseline));
  const { title } = RELATIONS[chart.relation];
  if (chart.relation === 'speedup' && metric === 'cycles') return `${title} ${base}`;
  return `${CATALOGUE.describeMetric(metric)?.unit === metric ? metricTitle(metric) : metric}, ${title.toLowerCase()} ${base}`;
}

function notesOf(chart: Chart, marks: readonly Mark[], mixed: ReadonlySet<string>): string[] {
  const explanations: Record<Gap, string> = {
    failed: 'failed, or could not be run',
    missing: 'not run yet',
    mixed: `not drawn, because the runs there differ in ${[...mixed].join(', ')}. Show that, filter it, or combine it on purpose`,
    'no baseline': 'with no finished baseline',
    undefined: `with no value${chart.logY || chart.logX ? ' that a log axis can show' : ': the metric is absent, or the formula or mean is undefined'}`,
  };
  const notes = Object.entries(explanations).flatMap(([gap, text]) => {
    const count = marks.filter((mark) => mark.gap === gap).length;
    return count > 0 ? [`${GAP_SIGNS[gap as Gap]} ${plural(count, 'point')} ${text}.`] : [];
  });
  const seeds = marks.reduce((most, mark) => Math.max(most, mark.count + (mark.lacking ?? 0)), 0);
  if (marks.some((mark) => mark.lacking))
    notes.push('* From fewer seeds than the others: some of its runs failed or are missing.');
  if (seeds > 1)
    notes.push(
      `Means of ${seeds} seeds${chart.kind === 'heatmap' ? '' : ', with Student-t 95% intervals'}.`,
    );
  if (chart.combine.length > 0)
    notes.push(`${COMBINATIONS[chart.combination].title} over ${chart.combine.join(', ')}.`);
  // The picture itself lists the values of a dimension that it shows.
  const filters = Object.entries(chart.filters).filter(
    ([name, values]) =>
      values.length === 1 ||
      (values.length > 1 && ![...chart.x, ...chart.series, ...chart.facets].includes(name)),
  );
  if (filters.length > 0)
    notes.push(
      `Only ${filters.map(([name, values]) => `${name} = ${values.join(' or ')}`).join('; ')}.`,
    );
  return notes;
}

function withoutValue({ category, series }: Mark, gap: Gap): Mark {
  return { category, series, count: 0, gap };
}

/** Layers add up to a total, or to its ratio to another. A speed-up or a change has no such parts. */
function relationOf({ kind, relation }: Chart): Chart['relation'] {
  return kind === 'stacked' ? 'ratio' : relation;
}

/** Works out every number of a chart. */
export function chartFigure(title: string, written: Chart, dataset: Dataset): Figure {
  const chart = { ...respell(written, dataset), relation: relationOf(written) };
  const isOverruled = chart.relation !== written.relation && Object.keys(chart.baseline).length > 0;
  // A title that was written for a speed-up would be wrong for a ratio.
  if (isOverruled) chart.valueTitle = '';
  const { kind } = chart;
  if (dataset.dimensions.length === 0) throw new InputError('There are no runs to draw yet.');
  const layers = layersOf(chart, dataset);
  const quantities = layers.map(({ quantity }) => quantity);
  const across = kind === 'scatter' ? [quantityOf(chart.xMetric, dataset)] : [];
  const shown = [...chart.facets, ...chart.x, ...chart.series];
  const twice = shown.find((name, at) => shown.indexOf(name) !== at);
  if (twice)
    throw new InputError(
      `${twice} is used twice. A dimension goes along x, across series or across facets.`,
    );
  const aggregator = new Aggregator(dataset, chart, shown, [...quantities, ...across]);
  if (aggregator.points.length === 0) throw new InputError('No run passes the filters.');

  const [facets, categories, series] = [chart.facets, chart.x, chart.series].map((names) =>
    levelsOf(aggregator.points, names, dataset),
  );
  const numbers = categories.map(({ values }) =>
    values.length === 1 ? parseSize(values[0]) : NaN,
  );
  const logX =
    chart.logX && (kind === 'scatter' || (kind === 'lines' && numbers.every((value) => value > 0)));
  const numeric =
    kind === 'lines' &&
    numbers.every(Number.isFinite) &&
    (logX || !chart.logX) &&
    new Set(numbers).size > 1;
  if (numeric) categories.sort((a, b) => parseSize(a.values[0]) - parseSize(b.values[0]));
  const positions = numeric ? numbers.sort((a, b) => a - b) : undefined;
  if (
    facets.length > MAX_PANELS ||
    (series.length > MAX_SERIES && kind !== 'heatmap') ||
    facets.length * categories.length * series.length > MAX_MARKS
  ) {
    throw new InputError(
      `${plural(facets.length, 'panel')} of ${series.length} series at ${plural(categories.length, 'x value')} are too much for one chart. Add a filter.`,
    );
  }

  const logY = chart.logY && kind !== 'stacked';
  const hasSummary =
    chart.summary && (kind === 'bars' || kind === 'stacked') && categories.length > 1;
  const groups = groupBy(aggregator.points, ({ coordinates }) =>
    [chart.facets, chart.x, chart.series].map((names) => keyOf(coordinates, names)).join(),
  );
  const mixed = new Set<string>();
  const panels = facets.map((facet) => {
    const marks = series.flatMap((line, seriesAt) => {
      const members = categories.map(
        (category) => groups.get([facet.key, category.key, line.key].join()) ?? [],
      );
      const cells = members.map((points) => aggregator.cell(points, quantities));
      for (const name of cells.flatMap((cell) => cell.mixed)) mixed.add(name);
      return [...cells, ...(hasSummary ? [summaryOf(cells)] : [])].map((cell, at): Mark => {
        const mark = markOf(cell, at, seriesAt);
        if (mark.gap) return mark;
        if (kind === 'scatter')
          mark.x = markOf(aggregator.cell(members[at], across, true), at, seriesAt).value;
        const drawable =
          !(logY && mark.value! <= 0) &&
          (kind !== 'scatter' || (mark.x !== undefined && !(logX && mark.x <= 0)));
        return drawable ? mark : withoutValue(mark, 'undefined');
      });
    });
    if (kind === 'scatter') {
      const signs = [chart.xGoal, chart.yGoal].map((goal) => (goal === 'low' ? 1 : -1));
      const drawn = marks.filter((mark) => !mark.gap);
      for (const mark of paretoFront(drawn, ({ x, value }) => [signs[0] * x!, signs[1] * value!]))
        mark.onFront = true;
    }
    return { title: nameLevel(facet.values, chart.facets), marks };
  });

  const marks = panels.flatMap((panel) => panel.marks);
  const unshown = aggregator.hiddenIn([aggregator.points]).filter((name) => !mixed.has(name));
  const used = layers.map(
    (_, at) => at === 0 || marks.some(({ parts }) => parts && parts[at] !== 0),
  );
  for (const mark of marks)
    mark.parts = kind === 'stacked' ? mark.parts?.filter((_, at) => used[at]) : undefined;
  const origin =
    chart.x.length === 1 && Object.hasOwn(chart.baseline, chart.x[0])
      ? parseSize(chart.baseline[chart.x[0]])
      : 1;
  const nameCategory = (values: string[]): string =>
    kind === 'scatter' ? nameLevel(values, chart.x) : values.join(', ');
  return {
    kind,
    title,
    xTitle: chart.xTitle || xTitleOf(chart),
    valueTitle: chart.valueTitle || valueTitleOf(chart),
    categoryTitle: chart.x.join(', '),
    seriesTitle: chart.series.join(', '),
    facetTitle: chart.facets.join(', '),
    categories: [
      ...categories.map(({ values }) => nameCategory(values)),
      ...(hasSummary ? [SUMMARY] : []),
    ],
    positions,
    series: series.map(({ values }) =>
      kind === 'heatmap' || kind === 'stacked'
        ? values.join(', ')
        : nameLevel(values, chart.series),
    ),
    layers:
      kind === 'stacked'
        ? layers.filter((_, at) => used[at]).map(({ name, look }) => ({ name, ...look }))
        : undefined,
    seriesLooks: seriesLooksOf(series, chart.series, dataset),
    panels,
    logX,
    logY,
    ideal: chart.ideal && origin > 0 ? positions?.map((position) => position / origin) : undefined,
    reference:
      aggregator.hasBaseline && kind !== 'scatter' && !logY
        ? RELATIONS[chart.relation].neutral
        : undefined,
    notes: [
      ...notesOf(chart, marks, mixed),
      ...(isOverruled ? ['Normalized, since only a total can be split into layers.'] : []),
      ...(unshown.length > 0
        ? [`From point to point, the runs also differ in ${unshown.join(', ')}.`]
        : []),
    ],
  };
}
