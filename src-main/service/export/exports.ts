import { chartFigure } from '@core/experiment/chart-figure';
import type { Figure } from '@core/experiment/figure/figure';
import { renderFigure } from '@core/experiment/figure/render';
import {
  composeReport,
  type DrawnTimelines,
  type ReportSource,
} from '@core/experiment/report/compose';
import { toHtml, toMarkdown } from '@core/experiment/report/text-formats';
import { figureTable, type Table } from '@core/experiment/table';
import { TABLE_FORMATS } from '@core/experiment/table-formats';
import type { FigureFormat, ReportFormat, TableFormat } from '@core/workbench/api';
import type { DocumentOf } from '@core/workbench/documents';
import type { Results } from '../results';
import { pictureToPdf, reportToPdf, toPng } from './print';

export function exportTable(table: Table, format: TableFormat): Uint8Array {
  return Buffer.from(TABLE_FORMATS[format](table));
}

export async function exportFigure(
  figure: Figure,
  format: FigureFormat,
  patterns: boolean,
  titled: boolean = true,
): Promise<Uint8Array> {
  if (format !== 'svg' && format !== 'png' && format !== 'pdf')
    return exportTable(figureTable(figure), format);
  // The notes stay even without the title: they say what the picture leaves out.
  const picture = renderFigure(titled ? figure : { ...figure, title: '' }, {
    patterns,
    captioned: true,
  });
  if (format === 'svg') return Buffer.from(picture.svg);
  return format === 'png' ? toPng(picture) : pictureToPdf(picture, figure.title);
}

export function exportChart(
  results: Results,
  { name, body }: DocumentOf<'chart'>,
  format: FigureFormat,
): Promise<Uint8Array> {
  return exportFigure(
    chartFigure(name, body, results.dataset(body.experiment)),
    format,
    body.patterns,
    body.titled,
  );
}

export async function exportReport(
  results: ReportSource,
  report: Pick<DocumentOf<'report'>, 'name' | 'body'>,
  format: ReportFormat,
  timelines?: DrawnTimelines,
): Promise<Uint8Array> {
  const content = composeReport(report, results, timelines);
  if (format === 'pdf') return reportToPdf(content);
  return Buffer.from(format === 'html' ? toHtml(content) : toMarkdown(content));
}
