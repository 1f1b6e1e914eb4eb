import type { Figure, Mark } from '../../common/figure';
import type { Measurements, TableCell } from '../../machine/engine/metrics';
import { LATENCY_TABLE, LINK_TABLE, TRAFFIC_TABLE } from './statistics';

/** Beyond this many PEs, neighbours share a cell of the heat map. */
const MAX_CELLS = 32;
const MAX_LINKS = 32;

type Rows = readonly TableCell[][];

const span = (first: TableCell, last: TableCell): string =>
  first === last ? `${first}` : `${first}–${last}`;

const mark = (category: number, series: number, value: TableCell): Mark => ({
  category,
  series,
  count: 1,
  value: Number(value),
});

function bars(
  title: string,
  xTitle: string,
  valueTitle: string,
  marks: Mark[],
): Omit<Figure, 'categories'> {
  const labels = { title, xTitle, categoryTitle: xTitle, valueTitle, seriesTitle: '' };
  return { kind: 'bars', ...labels, series: [''], panels: [{ title: '', marks }], notes: [] };
}

function latencyHistogram(rows: Rows): Figure {
  const marks = rows.map((row, bin) => mark(bin, 0, row[2]));
  return {
    ...bars(LATENCY_TABLE, 'Cycles from send to flag check', 'Transfers', marks),
    categories: rows.map(([from, to]) => span(from, to)),
  };
}

function trafficMap(rows: Rows, pes: number): Figure {
  const group = Math.ceil(pes / MAX_CELLS);
  const labels = Array.from({ length: Math.ceil(pes / group) }, (_, cell) =>
    span(cell * group, Math.min((cell + 1) * group, pes) - 1),
  );
  const marks = labels.flatMap((_, from) => labels.map((_, to) => mark(to, from, 0)));
  for (const [sender, receiver, , words] of rows) {
    const [from, to] = [sender, receiver].map((pe) => Math.floor(Number(pe) / group));
    marks[from * labels.length + to].value! += Number(words);
  }
  return {
    ...bars(TRAFFIC_TABLE, 'Receiving PE', 'Words', marks),
    kind: 'heatmap',
    seriesTitle: 'Sending PE',
    categories: labels,
    series: labels,
    notes: group > 1 ? [`Each cell sums ${group} senders and ${group} receivers.`] : [],
  };
}

function linkUse(all: Rows): Figure {
  const busy = ([, up, down]: TableCell[]): number => Number(up) + Number(down);
  const isCut = all.length > MAX_LINKS;
  const rows = isCut ? [...all].sort((a, b) => busy(b) - busy(a)).slice(0, MAX_LINKS) : all;
  const marks = rows.flatMap(([, up, down], link) => [mark(link, 0, up), mark(link, 1, down)]);
  return {
    ...bars(LINK_TABLE, 'Link', 'Busy cycles', marks),
    seriesTitle: 'Direction',
    series: ['towards the root', 'away from the root'],
    categories: rows.map(([name]) => String(name)),
    notes: isCut ? [`The ${MAX_LINKS} busiest of ${all.length} links.`] : [],
  };
}

export function networkFigures({ metrics, tables }: Measurements): Figure[] {
  const [latencies, traffic, links] = [LATENCY_TABLE, TRAFFIC_TABLE, LINK_TABLE].map(
    (wanted) => tables.find(({ title }) => title === wanted)?.rows,
  );
  if (!latencies?.length || !traffic || !links) return [];
  const pes = Object.keys(metrics).filter((name) => /^core\d+\.cycles$/.test(name)).length;
  return [latencyHistogram(latencies), trafficMap(traffic, pes), linkUse(links)];
}
