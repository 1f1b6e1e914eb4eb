import { escapeHtml } from '../../common/figure';
import type { Picture } from '../../common/picture';
import { cellText, isNumeric, type Table, type TableCell } from '../tables/table';
import type { ReportContent, ReportItem } from './content';

/** As an image, a picture can run nothing and fetch nothing, whatever it holds. */
export function pictureAddress({ svg }: Picture): string {
  return `data:image/svg+xml;base64,${btoa(Array.from(new TextEncoder().encode(svg), (byte) => String.fromCharCode(byte)).join(''))}`;
}

const REPORT_STYLE = `
body { margin: 0; background: #fff; color: #1c2330; font: 15px/1.6 Inter, 'Helvetica Neue', Arial, sans-serif; }
article { max-width: 780px; margin: 0 auto; padding: 48px 24px; }
h1 { margin: 0 0 12px; font-size: 28px; line-height: 1.25; }
h2 { margin: 36px 0 8px; font-size: 19px; break-after: avoid; }
p { margin: 0 0 12px; white-space: pre-line; }
figure { margin: 20px 0; text-align: center; break-inside: avoid; }
img { max-width: 100%; max-height: 640px; }
figcaption, caption, .byline { color: #5b6678; font-size: 13px; text-align: left; }
figcaption b, caption { color: #1c2330; font-weight: 600; }
caption { padding-bottom: 6px; }
table { width: 100%; margin: 20px 0; border-collapse: collapse; border-block: 1.5px solid #1c2330; font-size: 13px; line-height: 1.45; }
th, td { padding: 5px 8px; border-bottom: 1px solid #e2e5eb; text-align: left; vertical-align: top; }
th { border-color: #1c2330; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.notice { padding: 8px 12px; border-left: 3px solid #b26a00; background: #fff6e5; }
.problem { color: #b3261e; }`;

function htmlTable(table: Table, caption: string): string {
  const classes = table.columns.map((_, column) =>
    isNumeric(table, column) ? ' class="number"' : '',
  );
  const row = (cells: readonly TableCell[], tag: string): string =>
    `<tr>${cells.map((cell, column) => `<${tag}${classes[column]}>${escapeHtml(cellText(cell))}</${tag}>`).join('')}</tr>`;
  const body = table.rows.map((cells) => row(cells, 'td')).join('\n');
  return `<table><caption>${escapeHtml(caption)}</caption>\n<thead>${row(table.columns, 'th')}</thead>\n<tbody>${body}</tbody></table>`;
}

function htmlItem(item: ReportItem): string {
  if (item.type === 'table') return htmlTable(item.table, item.caption);
  if (item.type === 'picture') {
    const caption = escapeHtml(item.caption);
    const notes = escapeHtml(item.notes.join(' '));
    return `<figure><img alt="${caption}" src="${pictureAddress(item.picture)}"><figcaption><b>${caption}.</b> ${notes}</figcaption></figure>`;
  }
  const text = escapeHtml(item.text);
  return item.type === 'heading' ? `<h2>${text}</h2>` : `<p class="${item.type}">${text}</p>`;
}

export function toHtml({ title, byline, notices = [], items }: ReportContent): string {
  return [
    '<!doctype html>',
    '<html><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">`,
    `<title>${escapeHtml(title)}</title><style>${REPORT_STYLE}</style></head>`,
    `<body><article><h1>${escapeHtml(title)}</h1>`,
    ...(byline ? [`<p class="byline">${escapeHtml(byline)}</p>`] : []),
    ...notices.map(({ text }) => `<p class="notice">${escapeHtml(text)}</p>`),
    ...items.map(htmlItem),
    '</article></body></html>\n',
  ].join('\n');
}

function markdownLine(text: string): string {
  return text
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/[\\`*_[\]|~$#]|^[-+=]/g, '\\$&')
    .replace(/^(\d+)([.)])(?= |$)/, '$1\\$2')
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
}

function markdownItem(item: ReportItem, figure: number): string {
  if (item.type === 'table') {
    const { table } = item;
    const row = (cells: readonly TableCell[]): string =>
      `| ${cells.map((cell) => (typeof cell === 'string' ? markdownLine(cell) : cellText(cell))).join(' | ')} |`;
    const rule = `|${table.columns.map((_, column) => (isNumeric(table, column) ? ' ---: ' : ' --- ')).join('|')}|`;
    return [
      `**${markdownLine(item.caption)}**\n`,
      row(table.columns),
      rule,
      ...table.rows.map(row),
    ].join('\n');
  }
  if (item.type === 'picture') {
    const caption = markdownLine(item.caption);
    return `![${caption}][figure-${figure}]\n\n**${caption}.** ${markdownLine(item.notes.join(' '))}`.trimEnd();
  }
  return item.type === 'heading'
    ? `## ${markdownLine(item.text)}`
    : item.text.trim().split('\n').map(markdownLine).join('\\\n');
}

/** One file. The pictures' data comes last, so that the text stays readable. */
export function toMarkdown({ title, byline, notices = [], items }: ReportContent): string {
  const pictures = items.filter((item) => item.type === 'picture');
  const parts = [
    `# ${markdownLine(title)}`,
    markdownLine(byline),
    ...notices.map(({ text }) => `> ${markdownLine(text)}`),
    ...items.map((item) => markdownItem(item, pictures.findIndex((each) => each === item) + 1)),
    ...pictures.map(({ picture }, at) => `[figure-${at + 1}]: ${pictureAddress(picture)}`),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}
