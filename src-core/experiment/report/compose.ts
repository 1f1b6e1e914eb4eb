import type { SystemNode } from '../../engine/component';
import { InputError } from '../../engine/errors';
import { formatValue } from '../../engine/parameters';
import { SystemGraph } from '../../system/graph';
import type { SystemFile } from '../../system/system-file';
import { describeSpan, type Span } from '../../trace/recording';
import type { TimelineChoice } from '../../trace/requests';
import type { DocumentKind, DocumentOf } from '../../workbench/documents';
import { abridge } from '../../workbench/text';
import { groupBy } from '../aggregate';
import { chartFigure } from '../chart-figure';
import { describeValue, judge, type JudgedClaim } from '../claims';
import type { Dataset } from '../dataset';
import { renderFigure, type Picture } from '../figure/render';
import { figureTable, withoutEmptyColumns, type Table } from '../table';
import { drawSystem } from './diagram';
import type { ReportBlock, ReportContent, ReportItem } from './report';

/** What a report reads from its project. No experiment means all runs. */
export interface ReportSource {
  document<Kind extends DocumentKind>(kind: Kind, id: string): DocumentOf<Kind>;
  dataset(experiment: string | undefined): Dataset;
  runs(experiment: string, options: { allMetrics: false }): Table;
  provenance(experiments: readonly (string | undefined)[]): Table;
}

export interface TimelinePicture {
  picture: Picture;
  /** Of its runs. */
  names: string[];
  span: Span;
}

/** Timelines take long, and so are drawn beforehand. One that is not ready yet is absent. */
export type DrawnTimelines = (choice: TimelineChoice) => TimelinePicture | undefined;

function claimsTable(claims: readonly JudgedClaim[]): Table {
  return withoutEmptyColumns({
    title: 'Published and measured values',
    columns: ['Claim', 'Published', 'Measured', 'Verdict', 'Note'],
    rows: claims.map(({ claim, published, measured, verdict, note, unit }) => [
      claim,
      describeValue(published, unit),
      describeValue(measured, unit),
      verdict,
      note,
    ]),
  });
}

function describeParameters({ definition, parameters }: SystemNode): string {
  return Object.entries(definition.parameters)
    .filter(([name]) => parameters[name] !== '')
    .map(([name, parameter]) => {
      const unit = ('unit' in parameter && parameter.unit) || '';
      const counted = parameters[name] === 1 ? unit.replace(/s$/, '') : unit;
      return `${parameter.label}: ${formatValue(parameter, parameters[name])} ${counted}`.trim();
    })
    .join('; ');
}

/** Components that are alike share a row. */
function parameterTable(name: string, system: SystemFile): Table {
  const alike = groupBy([...new SystemGraph(system).nodes.values()], describeParameters);
  const rows = [...alike]
    .filter(([text]) => text !== '')
    .map(([text, nodes]) => [
      abridge(
        nodes.map(({ id }) => id),
        4,
      ),
      text,
    ]);
  return { title: `Parameters of ${name}`, columns: ['Component', 'Parameters'], rows };
}

/** Works out a report. A part that cannot be made says why in its place. */
export function composeReport(
  { name, body }: Pick<DocumentOf<'report'>, 'name' | 'body'>,
  source: ReportSource,
  timelines?: DrawnTimelines,
): ReportContent {
  const experiments = new Set<string | undefined>();
  const counts = { Figure: 0, Table: 0 };
  const caption = (kind: keyof typeof counts, title: string): string =>
    `${kind} ${++counts[kind]}. ${title}`;
  const tabulate = (table: Table): ReportItem => ({
    type: 'table',
    table,
    caption: caption('Table', table.title),
  });
  const datasetOf = (experiment: string | undefined): Dataset => {
    const dataset = source.dataset(experiment);
    experiments.add(experiment);
    return dataset;
  };

  function itemsOf(block: ReportBlock): ReportItem[] {
    switch (block.type) {
      case 'heading':
        return [{ type: 'heading', text: block.text }];
      case 'text':
        return block.text
          .split(/\n\s*\n/)
          .filter((text) => text.trim())
          .map((text) => ({ type: 'paragraph', text }));
      case 'claims':
        return [tabulate(claimsTable(block.claims.map((claim) => judge(claim, datasetOf))))];
      case 'timeline': {
        const drawn = timelines?.(block);
        if (!drawn) return [{ type: 'paragraph', text: 'A timeline is being recorded…' }];
        const title = `Timeline of cycles ${describeSpan(drawn.span)}`;
        const notes = drawn.names.map((name) => `${name}.`);
        return [
          { type: 'picture', picture: drawn.picture, caption: caption('Figure', title), notes },
        ];
      }
      case 'runs':
        datasetOf(block.document);
        return [tabulate(source.runs(block.document, { allMetrics: false }))];
      case 'diagram':
      case 'parameters': {
        const system = source.document('system', block.document);
        if (block.type === 'parameters')
          return [tabulate(parameterTable(system.name, system.body))];
        return [
          {
            type: 'picture',
            picture: drawSystem(system.body),
            caption: caption('Figure', system.name),
            notes: [],
          },
        ];
      }
      default: {
        const chart = source.document('chart', block.document);
        const figure = chartFigure(chart.name, chart.body, datasetOf(chart.body.experiment));
        if (block.type === 'table') return [tabulate(figureTable(figure))];
        const picture = renderFigure(figure, { patterns: chart.body.patterns, captioned: false });
        return [
          { type: 'picture', picture, caption: caption('Figure', chart.name), notes: figure.notes },
        ];
      }
    }
  }

  const items = body.blocks.flatMap((block): ReportItem[] => {
    try {
      return itemsOf(block);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return [{ type: 'problem', text: `A ${block.type} is left out here. ${error.message}` }];
    }
  });
  return {
    title: name,
    byline: body.authors,
    items: [
      ...items,
      { type: 'heading', text: 'Provenance' },
      tabulate(source.provenance([...experiments])),
    ],
  };
}
