import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { FIGURE_KINDS } from '@core/common/figure';
import { drawFigure } from '@core/lab/charts/drawing/option';
import { renderFigure } from '@core/lab/charts/drawing/render';
import { toHtml, toMarkdown } from '@core/lab/reports/text-formats';
import { figureTable } from '@core/lab/tables/table';
import { toCsv, toJson, toLatex } from '@core/lab/tables/table-formats';
import { exportFigure } from '@main/service/export/exports';
import { reportToPdf } from '@main/service/export/print';
import { figureOf } from '../../../support/datasets';
import { lacks } from '../../../support/tools';

const NAME = '<b x="1">{a|日本語} & $&';
const ROWS = [
  [
    { system: NAME, cores: '1' },
    { cycles: 120, instructions: 9, 'cores.cycles': 120, 'cores.cycles.busy': 120 },
  ],
  [{ system: NAME, cores: '2' }, 'failed'],
  [
    { system: 'other', cores: '1' },
    { cycles: 70, instructions: 5, 'cores.cycles': 70, 'cores.cycles.busy': 70 },
  ],
  [{ system: 'other', cores: '2' }, 'missing'],
];
const figure = (kind) => figureOf(ROWS, { kind, x: ['cores'], series: ['system'] }, NAME);
const TABLE = {
  title: '50% of $x_1',
  columns: ['name', 'value'],
  rows: [
    ['=1+1', -1.5],
    ['a "b",\nc', null],
    ['日本語', 1234567],
    ['[\\input{x}] ~#', 0],
    [' @sum', 2],
  ],
};

describe('tables', () => {
  it('as CSV start with a mark, and keep formulas text', () => {
    expect(toCsv(TABLE)).toBe(
      `\ufeff"name","value"\r\n"'=1+1",-1.5\r\n"a ""b"",\nc",\r\n"日本語",1234567\r\n"[\\input{x}] ~#",0\r\n"' @sum",2\r\n`,
    );
  });

  it('as JSON keep a gap null', () => {
    expect(JSON.parse(toJson(figureTable(figure('bars'))))[1]).toEqual({
      system: NAME,
      cores: 2,
      Cycles: null,
      Remark: 'failed',
    });
  });

  it('as LaTeX hold no command of the user’s', () => {
    const latex = toLatex(TABLE);
    expect(latex).toContain('\\caption{50\\% of \\$x\\_1}');
    expect(latex).toContain('{[}\\textbackslash{}input\\{x\\}] \\textasciitilde{}\\# & 0 \\\\');
    expect(latex).toContain('\\begin{tabular}{lr}');
  });

  const latexOf = (text) => toLatex({ title: '', columns: [text], rows: [] });

  it.each([
    [
      '"a" `b` \'c\'',
      '\\texttt{\\char34}a\\texttt{\\char34} \\textasciigrave{}b\\textasciigrave{} \\textquotesingle{}c\\textquotesingle{}',
    ],
    ["Amdahl's", 'Amdahl\\textquoteright{}s'],
    ['α ≥ 2×Δ µs', '$\\alpha$ $\\geq$ 2$\\times$$\\Delta$ $\\mu$s'],
    ['*a---b,,c', '{*}a-{}-{}-b,{},c'],
    ['naïve e\u0301 Čß', 'na\\"{\\i}ve \\\'{e} \\v{C}\\ss{}'],
    ['mm² x₁ ％', 'mm\\textsuperscript{2} x\\textsubscript{1} {\\%}'],
    ['1½ ệ ά', '1$\\frac{1}{2}$ \\d{\\^{e}} $\\acute{\\alpha}$'],
    ['a\0\n\nb\u200bc\u202e', 'a bc'],
  ])('as LaTeX spell %j in ASCII', (text, expected) => {
    expect(latexOf(text)).toContain(`    ${expected} \\\\`);
    expect(latexOf(text)).toMatch(/^[\n -~]*$/);
  });

  it('as LaTeX keep other scripts, with a stand-in for a LaTeX that lacks them', () => {
    expect(latexOf('日本')).toMatch(/\{日\}.*U\+65E5[^]*\n +日本 \\\\/);
  });
});

describe.each(FIGURE_KINDS)('a %s chart', (kind) => {
  it('keeps names text, and tells of its gaps', () => {
    const { svg } = renderFigure(figure(kind), { patterns: true, captioned: true });
    expect(svg).not.toMatch(/<b |NaN/);
    expect(svg.match(/&lt;b x=&quot;1&quot;&gt;\{a\|日本語\}/g).length).toBeGreaterThanOrEqual(2);
    expect(svg).toContain('× 1 point failed');
    expect(svg).toContain('? 1 point not run yet');
  });

  it('escapes its tooltips', () => {
    const drawn = figure(kind);
    const { option } = drawFigure(drawn, {
      width: 600,
      dark: false,
      patterns: false,
      captioned: false,
    });
    const tip = option.tooltip.formatter({
      data: { mark: drawn.panels[0].marks[0] },
      seriesName: NAME,
    });
    expect(tip.replace(/<\/?b>|<br>/g, '')).not.toContain('<');
    expect(tip).toContain('日本語');
  });
});

it('draws equal panels of stacked bars alike', () => {
  const rows = ['a', 'b'].map((program) => [{ program }, ROWS[0][1]]);
  const { svg } = renderFigure(figureOf(rows, { kind: 'stacked', facets: ['program'] }), {
    patterns: false,
    captioned: false,
  });
  const bars = [
    ...svg.matchAll(/<path d="M[\d.]+ ([^"]*)" fill="#1fa67a"[^>]*ecmeta_ssr_type="chart"/g),
  ].map((match) => match[1]);
  expect(bars).toEqual([expect.any(String), bars[0]]);
});

describe('reports', () => {
  const content = {
    title: NAME,
    byline: NAME,
    items: [
      { type: 'heading', text: NAME },
      { type: 'paragraph', text: `# ${NAME}\n![x](y)` },
      { type: 'table', caption: NAME, table: figureTable(figure('bars')) },
      {
        type: 'picture',
        caption: NAME,
        notes: [NAME],
        picture: renderFigure(figure('bars'), { patterns: false, captioned: false }),
      },
    ],
  };

  it('as HTML need no other file, and hold no markup of the user’s', () => {
    const html = toHtml(content);
    expect(html).not.toContain('<b x');
    expect([...html.matchAll(/(?:src|href)="(.{5})/g)].map((match) => match[1])).toEqual(['data:']);
  });

  it('as Markdown hold no markup of the user’s', () => {
    const markdown = toMarkdown(content);
    expect(markdown).toContain('\\# &lt;b x="1"&gt;{a\\|日本語} &amp; \\$&amp;\\\n!\\[x\\](y)');
    expect(markdown).not.toContain('<b');
  });

  it.skipIf(lacks('pdftotext', 'poppler-utils'))(
    'as PDF have their text, Japanese included, as another reader sees it',
    async () => {
      const textOf = (pdf) =>
        execFileSync('pdftotext', ['-', '-'], { input: pdf, encoding: 'utf8' });
      expect(textOf(await reportToPdf(content))).toContain(NAME);
      expect(textOf(await exportFigure(figure('stacked'), 'pdf', true))).toMatch(/日本語[^]*Busy/);
    },
  );
});
