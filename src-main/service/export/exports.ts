import type { Figure } from '@core/common/figure';
import { chartFigure } from '@core/lab/charts/chart-figure';
import { renderFigure } from '@core/lab/charts/drawing/render';
import type { DocumentOf } from '@core/lab/documents/documents';
import type { ReportContent } from '@core/lab/reports/content';
import { toHtml, toMarkdown } from '@core/lab/reports/text-formats';
import { figureTable, type Table } from '@core/lab/tables/table';
import { TABLE_FORMATS } from '@core/lab/tables/table-formats';
import type { FigureFormat, ReportFormat, TableFormat } from '@core/workbench/api';
import type { Results } from '../results/results';
import { pictureToPdf, reportToPdf, toPng } from './print';

const isPicture = (format: FigureFormat): format is Exclude<FigureFormat, TableFormat> =>
  format === 'svg' || format === 'png' || format === 'pdf';

export function exportTable(table: Table, format: TableFormat): Uint8Array {
  return Buffer.from(TABLE_FORMATS[format](table));
}

export async function exportFigure(
  figure: Figure,
  format: FigureFormat,
  patterns: boolean,
  titled: boolean = true,
): Promise<Uint8Array> {
  if (!isPicture(format)) return exportTable(figureTable(figure), format);
  // The notes stay even without the title: they say what the picture leaves out.
  const picture = renderFigure(titled ? figure : { ...figure, title: '' }, {
    patterns,
    captioned: true,
  });
  if (format === 'svg') return Buffer.from(picture.svg);
  return format === 'png' ? toPng(picture) : pictureToPdf(picture, figure.title);
}

/** Data cannot have a note under it, so it says in each row that its design has changed. */
function withWarning(table: Table, warning: string, format: TableFormat): Table {
  if (format === 'tex') return { ...table, title: `${table.title}. ${warning}` };
  const rows = table.rows.map((row) => [...row, warning]);
  return { ...table, columns: [...table.columns, 'Warning'], rows };
}

export async function exportChart(
  results: Results,
  { name, body }: DocumentOf<'chart'>,
  format: FigureFormat,
): Promise<Uint8Array> {
  const figure = chartFigure(name, results.resolve(body), results.dataset(body.experiment));
  const notices = results.notices([body.experiment]);
  const changes = notices.filter(({ about }) => about === 'design').map(({ text }) => text);
  if (changes.length > 0 && !isPicture(format))
    return exportTable(withWarning(figureTable(figure), changes.join(' '), format), format);
  const notes = [...figure.notes, ...notices.map(({ text }) => text)];
  return exportFigure({ ...figure, notes }, format, body.patterns, body.titled);
}

export async function exportReport(
  content: ReportContent,
  format: ReportFormat,
): Promise<Uint8Array> {
  if (format === 'pdf') return reportToPdf(content);
  return Buffer.from(format === 'html' ? toHtml(content) : toMarkdown(content));
}
