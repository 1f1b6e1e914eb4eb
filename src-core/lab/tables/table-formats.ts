import { freshName } from '../../common/text';
import { latexStandIns, latexText } from './latex-text';
import { cellText, isNumeric, type Table, type TableCell } from './table';

function csvCell(cell: TableCell): string {
  if (typeof cell !== 'string') return cell === null ? '' : String(cell);
  // A spreadsheet would run these as formulas; a leading apostrophe keeps them text.
  const text = /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) ? `'${cell}` : cell;
  return `"${text.replaceAll('"', '""')}"`;
}

/** Excel takes a file for UTF-8 only if it starts with a byte-order mark. */
export function toCsv({ columns, rows }: Table): string {
  return `\ufeff${[columns, ...rows].map((row) => `${row.map(csvCell).join(',')}\r\n`).join('')}`;
}

export function toJson({ columns, rows }: Table): string {
  const keys = columns.reduce<string[]>(
    (taken, column) => [...taken, freshName(column, taken)],
    [],
  );
  return `${JSON.stringify(
    rows.map((row) => Object.fromEntries(keys.map((key, at) => [key, row[at]]))),
    undefined,
    2,
  )}\n`;
}

function latexCell(cell: TableCell): string {
  return typeof cell === 'number'
    ? latexText(cellText(cell).replaceAll('-', '−'))
    : latexText(cell ?? '–');
}

export function toLatex(table: Table): string {
  const line = (row: readonly TableCell[]): string => `  ${row.map(latexCell).join(' & ')} \\\\`;
  const alignments = table.columns.map((_, column) => (isNumeric(table, column) ? 'r' : 'l'));
  const body = [
    '\\centering',
    `\\caption{${latexText(table.title)}}`,
    `\\begin{tabular}{${alignments.join('') || 'l'}}`,
    '  \\toprule',
    line(table.columns),
    '  \\midrule',
    ...table.rows.map(line),
    '  \\bottomrule',
    '\\end{tabular}',
  ];
  return [
    '% Needs \\usepackage{booktabs}.',
    '\\begin{table}',
    ...[...latexStandIns(body.join('')), ...body].map((text) => `  ${text}`),
    '\\end{table}\n',
  ].join('\n');
}

export const TABLE_FORMATS = { csv: toCsv, json: toJson, tex: toLatex } as const;
