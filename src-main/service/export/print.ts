import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Content, TDocumentDefinitions } from 'pdfmake/interfaces';
import { FONT, type Picture } from '@core/common/picture';
import { PRINT_WIDTH } from '@core/lab/charts/drawing/render';
import type { Notice } from '@core/lab/experiments/design';
import type { ReportContent, ReportItem } from '@core/lab/reports/content';
import { cellText, isNumeric, type Table } from '@core/lab/tables/table';
import { ROOT } from '../host/locations';

/* PNG and PDF, made without a browser and with a bundled font, so that every host gives the same. */

const load = createRequire(join(ROOT, 'package.json'));
const FAMILY = 'Noto Sans JP';
const PNG_SCALE = 3;
/** A taller picture, such as a timeline of a thousand lanes, is scaled up less. */
const PNG_HEIGHT = 16_000;
const POINTS_A_PIXEL = 0.75;
const PAGE = { margin: 56, textWidth: 483, pictureHeight: 600, diagramHeight: 320 };
const FAINT = '#5b6678';

const fontFiles = (): string[] =>
  ['400Regular', '700Bold'].map((weight) =>
    load.resolve(`@expo-google-fonts/noto-sans-jp/${weight}/NotoSansJP_${weight}.ttf`),
  );

const withPrintFont = ({ svg }: Picture): string => svg.replaceAll(FONT, FAMILY);

let rasterizerReady: Promise<void> | undefined;

export async function toPng(picture: Picture): Promise<Uint8Array> {
  const { initWasm, Resvg } = load('@resvg/resvg-wasm') as typeof import('@resvg/resvg-wasm');
  await (rasterizerReady ??= initWasm(
    readFileSync(load.resolve('@resvg/resvg-wasm/index_bg.wasm')),
  ));
  const font = {
    fontBuffers: fontFiles().map((path) => readFileSync(path)),
    defaultFontFamily: FAMILY,
  };
  const rasterizer = new Resvg(withPrintFont(picture), {
    font,
    fitTo: { mode: 'zoom', value: Math.max(1, Math.min(PNG_SCALE, PNG_HEIGHT / picture.height)) },
  });
  const image = rasterizer.render();
  try {
    return image.asPng();
  } finally {
    image.free();
    rasterizer.free();
  }
}

function printPdf(definition: TDocumentDefinitions): Promise<Uint8Array> {
  // Its self-contained build runs on Node 18 too, and can reach no file but those it is handed.
  const pdfmake = load('pdfmake/build/pdfmake.js') as typeof import('pdfmake');
  const [normal, bold] = fontFiles().map((path) => readFileSync(path, 'base64'));
  pdfmake.addVirtualFileSystem({ normal, bold });
  pdfmake.setFonts({ [FAMILY]: { normal: 'normal', bold: 'bold' } });
  pdfmake.setUrlAccessPolicy(() => false);
  return pdfmake
    .createPdf({ ...definition, defaultStyle: { font: FAMILY, fontSize: 9.5, color: '#1c2330' } })
    .getBuffer();
}

/** One page of just the picture's size, ready for `\includegraphics`. */
export function pictureToPdf(picture: Picture, title: string): Promise<Uint8Array> {
  const [width, height] = [picture.width, picture.height].map((pixels) => pixels * POINTS_A_PIXEL);
  const content = { svg: withPrintFont(picture), width, absolutePosition: { x: 0, y: 0 } };
  return printPdf({ info: { title }, pageSize: { width, height }, pageMargins: 0, content });
}

/** Columns of prose share the width that the short ones leave. */
function columnWidths(table: Table, fontSize: number, padding: number): number[] {
  const texts = table.columns.map((heading, column) => [
    ...heading.split(' '),
    ...table.rows.map((row) => cellText(row[column])),
  ]);
  const needs = texts.map(
    (cells) => 0.68 * fontSize * cells.reduce((most, text) => Math.max(most, text.length), 2),
  );
  const room = PAGE.textWidth - 2 * padding * needs.length;
  const weights = needs.map((need) => (need > 70 ? 70 * Math.cbrt(need / 70) : need));
  const short = weights.reduce((sum, weight) => sum + (weight <= 70 ? weight : 0), 0);
  const long = weights.reduce((sum, weight) => sum + (weight > 70 ? weight : 0), 0);
  if (long === 0 || short > 0.75 * room)
    return weights.map((weight) => (weight * room) / (short + long));
  return weights.map((weight) => (weight > 70 ? (weight * (room - short)) / long : weight));
}

function pdfTable(table: Table, caption: string): Content[] {
  const [fontSize, padding] = table.columns.length > 9 ? [6, 2] : [8, 4];
  const alignments = table.columns.map((_, column) =>
    isNumeric(table, column) ? ('right' as const) : ('left' as const),
  );
  const heading = table.columns.map((text, column) => ({
    text,
    bold: true,
    alignment: alignments[column],
  }));
  const rows = table.rows.map((row) =>
    row.map((cell, column) => ({ text: cellText(cell), alignment: alignments[column] })),
  );
  const isRule = (line: number): boolean => line <= 1 || line === rows.length + 1;
  const title: Content = {
    text: caption,
    bold: true,
    fontSize: 8.5,
    margin: [0, 10, 0, 4],
    headlineLevel: 2,
  };
  if (table.columns.length === 0) return [title];
  return [
    title,
    {
      fontSize,
      margin: [0, 0, 0, 10],
      table: {
        headerRows: 1,
        dontBreakRows: rows.every((row) => row.every(({ text }) => text.length < 1500)),
        widths: columnWidths(table, fontSize, padding),
        body: [heading, ...rows],
      },
      layout: {
        hLineWidth: (line) => (isRule(line) ? 0.8 : 0.4),
        hLineColor: (line) => (isRule(line) ? '#1c2330' : '#e2e5eb'),
        vLineWidth: () => 0,
        paddingLeft: () => padding,
        paddingRight: () => padding,
      },
    },
  ];
}

function pdfItem(item: ReportItem): Content[] {
  if (item.type === 'table') return pdfTable(item.table, item.caption);
  if (item.type === 'picture') {
    const { picture } = item;
    const scale = Math.min(
      0.64,
      PAGE.textWidth / picture.width,
      (picture.width === PRINT_WIDTH ? PAGE.pictureHeight : PAGE.diagramHeight) / picture.height,
    );
    const caption = [
      { text: `${item.caption}. `, bold: true },
      { text: item.notes.join(' '), color: FAINT },
    ];
    const stack: Content[] = [
      { svg: withPrintFont(picture), width: picture.width * scale, alignment: 'center' },
      { text: caption, fontSize: 8.5 },
    ];
    return [{ stack, unbreakable: true, margin: [0, 6, 0, 12] }];
  }
  if (item.type === 'heading')
    return [{ text: item.text, bold: true, fontSize: 13, margin: [0, 12, 0, 4], headlineLevel: 1 }];
  return [
    { text: item.text, margin: [0, 0, 0, 6], ...(item.type === 'problem' && { color: '#b3261e' }) },
  ];
}

function pdfNotice({ text }: Notice): Content {
  return {
    table: { widths: ['*'], body: [[{ text, fillColor: '#fff6e5', margin: [8, 4, 8, 4] }]] },
    layout: 'noBorders',
    margin: [0, 0, 0, 8],
  };
}

export function reportToPdf({
  title,
  byline,
  notices = [],
  items,
}: ReportContent): Promise<Uint8Array> {
  // A heading stays with a picture that follows it.
  const content = items.flatMap((item, at): Content[] => {
    if (item.type === 'heading' && items[at + 1]?.type === 'picture')
      return [{ stack: [item, items[at + 1]].flatMap(pdfItem), unbreakable: true }];
    return item.type === 'picture' && items[at - 1]?.type === 'heading' ? [] : pdfItem(item);
  });
  return printPdf({
    info: { title, author: byline },
    pageSize: 'A4',
    pageMargins: PAGE.margin,
    pageBreakBefore: ({ headlineLevel, startPosition }) =>
      headlineLevel !== undefined &&
      startPosition.verticalRatio > (headlineLevel === 1 ? 0.84 : 0.9),
    footer: (page, pages) => ({
      text: `${page} / ${pages}`,
      alignment: 'center',
      fontSize: 8,
      color: FAINT,
      margin: [0, 20, 0, 0],
    }),
    content: [
      { text: title, bold: true, fontSize: 19 },
      { text: byline, color: FAINT, margin: [0, 0, 0, 8] },
      ...notices.map(pdfNotice),
      ...content,
    ],
  });
}
