import type {
  EChartsOption,
  SeriesOption,
  XAXisComponentOption,
  YAXisComponentOption,
} from 'echarts';
import { compactNumber, escapeHtml, fullNumber, type Figure, type Mark } from './figure';
import { barNamesAreUpright, FRONT, IDEAL, seriesOf } from './series';
import {
  FONT,
  HEAT_COLOURS,
  inkOf,
  textWidth,
  wrapText,
  type FigureStyle,
  type Ink,
} from './style';

export interface Drawing {
  option: EChartsOption;
  height: number;
}

const MARGIN = 14;
const LINE = 16;
const LEGEND_ROW = 24;
const MIN_PANEL_WIDTH = 330;
const HEAT_SCALE_WIDTH = 84;

function legendNames(figure: Figure): string[] {
  if (figure.kind === 'heatmap') return [];
  if (figure.layers) return figure.layers.map(({ name }) => name);
  const guides = figure.kind === 'scatter' ? [FRONT] : figure.ideal ? [IDEAL] : [];
  return figure.series.length > 1 || guides.length > 0
    ? [...figure.series.filter(Boolean), ...guides]
    : [];
}

function legendRows(names: readonly string[], width: number): number {
  let rows = names.length > 0 ? 1 : 0;
  let used = 0;
  for (const name of names) {
    const size = textWidth(name, 12) + 44;
    if (used > 0 && used + size > width) [rows, used] = [rows + 1, 0];
    used += size;
  }
  return rows;
}

/** ECharts puts what a formatter returns into the page as it is. */
function tooltip(figure: Figure, mark: Mark, layer: string | undefined): string {
  const part = figure.layers?.findIndex(({ name }) => name === layer) ?? -1;
  const rows = [
    [figure.categoryTitle, figure.categories[mark.category]],
    [figure.seriesTitle, figure.series[mark.series]],
    [
      layer ?? '',
      mark.parts && part >= 0
        ? `${fullNumber(mark.parts[part])} (${((100 * mark.parts[part]) / mark.value!).toFixed(1)}%)`
        : '',
    ],
    [figure.xTitle, mark.x === undefined ? '' : fullNumber(mark.x)],
    [figure.layers ? 'Total' : figure.valueTitle, mark.gap ?? fullNumber(mark.value!)],
    ['95% interval', mark.interval?.map(fullNumber).join(' to ') ?? ''],
    [
      'Runs',
      mark.count > 1 || mark.lacking
        ? `${mark.count}${mark.lacking ? ` of ${mark.count + mark.lacking}` : ''}`
        : '',
    ],
  ];
  return rows
    .filter(([, value]) => value !== '')
    .map(([name, value]) => `${escapeHtml(name)}: <b>${escapeHtml(value)}</b>`)
    .join('<br>');
}

function axisLook(ink: Ink, name: string, nameGap: number): object {
  return {
    name,
    nameGap,
    nameLocation: 'middle',
    nameMoveOverlap: false,
    nameTextStyle: { color: ink.faint, fontSize: 12 },
    axisLine: { lineStyle: { color: ink.faint } },
    splitLine: { lineStyle: { color: ink.rule } },
  };
}

/** Ends for a value axis that all panels share, on round numbers. */
function sharedBounds(
  values: readonly number[],
  log: boolean | undefined,
  fromZero: boolean,
): { min: number; max: number; interval?: number; logBase?: number } {
  const usable = log ? values.filter((value) => value > 0) : values;
  const low = usable.reduce(
    (least, value) => Math.min(least, value),
    fromZero && !log ? 0 : Infinity,
  );
  const high = usable.reduce(
    (most, value) => Math.max(most, value),
    fromZero && !log ? 0 : -Infinity,
  );
  if (usable.length === 0) return { min: log ? 1 : 0, max: log ? 10 : 1 };
  if (log) {
    const logBase = high / low > 300 ? 10 : 2;
    const exponent = (value: number): number => Math.log(value) / Math.log(logBase);
    // A bar needs some length, so its axis starts below the smallest value.
    const bottom = Math.floor(exponent(low) + (fromZero ? -0.2 : 1e-9));
    return {
      logBase,
      min: logBase ** bottom,
      max: logBase ** Math.max(bottom + 1, Math.ceil(exponent(high) - 1e-9)),
    };
  }
  const rough = (high - low || Math.abs(high) || 1) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const interval = [1, 2, 2.5, 5, 10].map((step) => step * power).find((step) => step >= rough)!;
  const slack = fromZero ? -1e-9 : 0.1;
  const min = Math.floor(low / interval - slack) * interval;
  return {
    min: low >= 0 ? Math.max(0, min) : min,
    max: Math.max(min + interval, Math.ceil(high / interval + slack) * interval),
    interval,
  };
}

function xAxisOf(
  figure: Figure,
  ink: Ink,
  plotWidth: number,
): { axis: XAXisComponentOption; room: number } {
  const { kind, categories, positions, logX } = figure;
  const labels = { color: ink.faint, fontSize: 11 };
  const type = logX ? 'log' : 'value';
  if (kind === 'scatter') {
    const xs = figure.panels.flatMap(({ marks }) => marks.flatMap((mark) => mark.x ?? []));
    const axis = {
      ...axisLook(ink, figure.xTitle, 28),
      type,
      ...sharedBounds(xs, logX, false),
      axisLabel: { ...labels, formatter: compactNumber, hideOverlap: true },
    };
    return { axis: axis as XAXisComponentOption, room: 48 };
  }
  if (kind === 'lines' && positions) {
    const formatter = (value: number): string =>
      categories[positions.findIndex((each) => Math.abs(each - value) <= 1e-9 * Math.abs(each))] ??
      '';
    const axis = {
      ...axisLook(ink, figure.xTitle, 28),
      type,
      logBase: 2,
      min: Math.min(...positions),
      max: Math.max(...positions),
      splitLine: { show: false },
      axisTick: { customValues: positions },
      axisLabel: { ...labels, customValues: positions, formatter, hideOverlap: true },
    };
    return { axis: axis as XAXisComponentOption, room: 48 };
  }
  const longest = (names: readonly string[], size: number): number =>
    Math.min(150, Math.max(0, ...names.map((name) => textWidth(name, size))));
  const namesBars = kind === 'stacked' && figure.series.length > 1;
  const margin =
    8 +
    (namesBars ? (barNamesAreUpright(figure, plotWidth) ? longest(figure.series, 10) + 4 : 16) : 0);
  const slot = plotWidth / categories.length;
  const crowded = slot < 16;
  const slanted = !crowded && longest(categories, 11) > slot - 4;
  const depth = margin + (slanted ? 0.6 * longest(categories, 11) + 12 : 12);
  const axisLabel = {
    ...labels,
    margin,
    rotate: slanted ? 35 : 0,
    interval: crowded ? 'auto' : 0,
    width: 150,
    overflow: 'truncate',
  };
  const axis = {
    ...axisLook(ink, figure.xTitle, depth + 10),
    type: 'category',
    data: categories,
    axisTick: { show: false },
    splitLine: { show: false },
    axisLabel,
  };
  return { axis: axis as XAXisComponentOption, room: depth + (figure.xTitle ? 30 : 8) };
}

function yAxisOf(figure: Figure, ink: Ink): { axis: YAXisComponentOption; room: number } {
  const labels = { color: ink.faint, fontSize: 11 };
  if (figure.kind === 'heatmap') {
    const room =
      Math.min(150, Math.max(0, ...figure.series.map((name) => textWidth(name, 11)))) + 18;
    const axisLabel = { ...labels, width: 150, overflow: 'truncate' };
    const axis = {
      ...axisLook(ink, figure.seriesTitle, room),
      type: 'category',
      data: figure.series,
      axisTick: { show: false },
      axisLabel,
    };
    return { axis: axis as YAXisComponentOption, room: room + 18 };
  }
  const drawn = figure.panels.flatMap(({ marks }) =>
    marks.flatMap((mark) => (mark.gap ? [] : [mark.value!, mark.interval?.[1] ?? mark.value!])),
  );
  const values = [
    ...drawn,
    ...(figure.ideal ?? []),
    ...(figure.reference === undefined ? [] : [figure.reference]),
  ];
  const fromZero = figure.kind !== 'scatter' && !(figure.kind === 'lines' && figure.logY);
  const axis = {
    ...axisLook(ink, figure.valueTitle, 46),
    type: figure.logY ? 'log' : 'value',
    ...sharedBounds(values, figure.logY, fromZero),
    axisLine: { show: false },
    axisTick: { show: false },
    axisLabel: { ...labels, formatter: compactNumber },
  };
  return { axis: axis as YAXisComponentOption, room: 64 };
}

/** Lays a figure out for ECharts at a given width. The screen and every export use this. */
export function drawFigure(figure: Figure, style: FigureStyle): Drawing {
  const { panels } = figure;
  const ink = inkOf(style.dark);
  const isHeatmap = figure.kind === 'heatmap';
  const inner = style.width - 2 * MARGIN;
  const titleLines = style.captioned && figure.title ? wrapText(figure.title, 15, inner) : [];
  const noteLines = style.captioned
    ? figure.notes.flatMap((note) => wrapText(note, 11, inner))
    : [];
  const names = legendNames(figure);
  const legendTop = MARGIN + titleLines.length * 20 + (titleLines.length > 0 ? 6 : 0);
  const top = legendTop + legendRows(names, inner) * LEGEND_ROW + (isHeatmap ? LINE : 0) + 10;

  const most = Math.max(1, Math.floor(inner / MIN_PANEL_WIDTH));
  const rows = Math.ceil(panels.length / most);
  const columns = Math.ceil(panels.length / rows);
  const y = yAxisOf(figure, ink);
  const cellWidth = (inner - (isHeatmap ? HEAT_SCALE_WIDTH : 0)) / columns;
  const plotWidth = cellWidth - y.room - 16;
  const x = xAxisOf(figure, ink, plotWidth);
  const heading = panels.length > 1 ? 24 : 0;
  const plotHeight = Math.round(Math.min(300, Math.max(190, plotWidth * 0.52)));
  const cellHeight = heading + plotHeight + x.room + 6;
  const places = panels.map((_, index) => ({
    left: MARGIN + (index % columns) * cellWidth + y.room,
    top: top + Math.floor(index / columns) * cellHeight + heading,
  }));
  const notesTop = top + rows * cellHeight;

  const values = panels.flatMap(({ marks }) => marks.flatMap((mark) => mark.value ?? []));
  const range: [number, number] =
    values.length > 0
      ? [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))]
      : [1, 1];
  const series = panels.flatMap((panel, index) =>
    seriesOf({ figure, panel, style, ink, plotWidth, range }).map(
      (each) => ({ ...each, xAxisIndex: index, yAxisIndex: index }) as SeriesOption,
    ),
  );
  const label = (text: string, left: number, at: number, look: object): object => ({
    type: 'text',
    silent: true,
    x: left,
    y: at,
    style: { text, fontFamily: FONT, ...look },
  });

  const option: EChartsOption = {
    animation: false,
    backgroundColor: ink.paper,
    textStyle: { fontFamily: FONT },
    graphic: [
      ...titleLines.map((line, index) =>
        label(line, MARGIN, MARGIN + 20 * index, { fill: ink.text, fontSize: 15, fontWeight: 600 }),
      ),
      ...noteLines.map((line, index) =>
        label(line, MARGIN, notesTop + LINE * index, { fill: ink.faint, fontSize: 11 }),
      ),
      ...(heading > 0 ? panels : []).map(({ title }, index) =>
        label(title, places[index].left + plotWidth / 2, places[index].top - 20, {
          fill: ink.text,
          fontSize: 12,
          fontWeight: 600,
          align: 'center',
        }),
      ),
      ...(isHeatmap
        ? [
            label(figure.valueTitle, style.width - MARGIN, legendTop, {
              fill: ink.faint,
              fontSize: 12,
              align: 'right',
            }),
          ]
        : []),
    ] as never,
    legend: {
      show: names.length > 0,
      data: names,
      top: legendTop,
      left: 'center',
      width: inner,
      padding: 0,
      itemWidth: 20,
      itemHeight: 12,
      itemGap: 12,
      // Hiding a series would move the bars out from under their intervals.
      selectedMode: false,
      textStyle: { color: ink.text, fontSize: 12 },
    },
    tooltip: {
      trigger: 'item',
      confine: true,
      backgroundColor: ink.paper,
      borderColor: ink.rule,
      textStyle: { color: ink.text, fontSize: 12 },
      formatter: (item) => {
        const { data, seriesName } = item as unknown as {
          data: { mark: Mark };
          seriesName?: string;
        };
        return tooltip(figure, data.mark, seriesName);
      },
    },
    grid: places.map((place) => ({
      ...place,
      width: plotWidth,
      height: plotHeight,
      outerBoundsMode: 'none',
    })),
    xAxis: panels.map((_, gridIndex) => ({ ...x.axis, gridIndex })),
    yAxis: panels.map((_, gridIndex) => ({
      ...y.axis,
      gridIndex,
      ...(gridIndex % columns > 0 && { name: '' }),
    })),
    series,
  };
  if (isHeatmap) {
    const [min, max] = figure.logY ? range.map(Math.log10) : range;
    option.visualMap = {
      min: min === max ? min - 1 : min,
      max,
      dimension: 2,
      seriesIndex: series.flatMap((each, index) => (each.type === 'heatmap' ? [index] : [])),
      right: MARGIN,
      top: top + heading,
      itemHeight: plotHeight - 50,
      text: [range[1], range[0]].map(compactNumber),
      hoverLink: false,
      textStyle: { color: ink.faint, fontSize: 11 },
      inRange: { color: HEAT_COLOURS },
    };
  }
  return {
    option,
    height: Math.ceil(notesTop + noteLines.length * LINE + (noteLines.length > 0 ? MARGIN : 0)),
  };
}
