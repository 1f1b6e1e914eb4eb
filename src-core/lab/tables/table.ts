import { fullNumber, type Figure } from '../../common/figure';
import type { Table, TableCell } from '../../machine/engine/metrics';

export type { Table, TableCell };

export const cellText = (cell: TableCell): string =>
  typeof cell === 'number' ? fullNumber(cell) : (cell ?? '');

export const isNumeric = ({ rows }: Table, column: number): boolean =>
  rows.some((row) => typeof row[column] === 'number') &&
  rows.every((row) => typeof row[column] !== 'string');

/** Plain numbers stay numbers in a table, so that a spreadsheet can sort and plot them. */
export const numberOrText = (text: string): TableCell =>
  String(Number(text)) === text && Number.isFinite(Number(text)) ? Number(text) : text;

export function withoutEmptyColumns({ title, columns, rows }: Table): Table {
  const kept = columns.map((_, column) =>
    rows.some((row) => row[column] !== null && row[column] !== ''),
  );
  return {
    title,
    columns: columns.filter((_, at) => kept[at]),
    rows: rows.map((row) => row.filter((_, at) => kept[at])),
  };
}

/** The numbers behind a figure, a row for each mark. */
export function figureTable(figure: Figure): Table {
  const { categoryTitle, seriesTitle, facetTitle = '' } = figure;
  const layers = figure.layers?.map(({ name }) => name) ?? [];
  const repeated = figure.panels.some(({ marks }) =>
    marks.some(({ count, lacking }) => count > 1 || lacking),
  );
  const bare = (label: string, title: string): TableCell =>
    numberOrText(label.startsWith(`${title} = `) ? label.slice(title.length + 3) : label);
  return withoutEmptyColumns({
    title: figure.title,
    columns: [
      facetTitle,
      seriesTitle,
      categoryTitle,
      figure.xTitle,
      figure.valueTitle,
      '95% low',
      '95% high',
      'Seeds',
      ...layers,
      'Remark',
    ],
    rows: figure.panels.flatMap(({ title, marks }) =>
      marks.map((mark) => [
        bare(title, facetTitle),
        bare(figure.series[mark.series], seriesTitle),
        bare(figure.categories[mark.category], categoryTitle),
        mark.x ?? null,
        mark.value ?? null,
        ...(mark.interval ?? [null, null]),
        repeated ? mark.count : null,
        ...layers.map((_, at) => mark.parts?.[at] ?? null),
        mark.gap ?? (mark.lacking ? 'incomplete' : mark.onFront ? 'on the Pareto front' : ''),
      ]),
    ),
  });
}
