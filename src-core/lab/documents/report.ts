import { z } from 'zod';
import { strictObject } from '../../common/json';
import { timelineSchema } from '../../inspect/timeline/requests';
import { claimSchema } from './claim';

const blockSchema = z.discriminatedUnion('type', [
  strictObject({ type: z.enum(['heading', 'text']), text: z.string().max(100_000) }),
  /** `diagram` and `parameters` are of a system, `chart` and `table` of a chart, `runs` of an experiment. */
  strictObject({
    type: z.enum(['diagram', 'parameters', 'chart', 'table', 'runs']),
    document: z.string(),
  }),
  strictObject({ type: z.literal('claims'), claims: z.array(claimSchema) }),
  strictObject({ type: z.literal('timeline'), ...timelineSchema.shape }),
]);

export const STUDY_PARTS = ['systems', 'programs', 'experiments', 'charts', 'claims'] as const;

/** The study that a report's texts were written about. See `studies/study-record.ts`. */
const studyRecordSchema = strictObject({
  title: z.string(),
  /** The ids of the documents that came with it. */
  documents: z.array(z.string()),
  design: z.record(z.enum(STUDY_PARTS), z.string()),
  simulator: z.string(),
  /** Digests of its paragraphs and notes, and of the summary among them. */
  texts: z.array(z.string()),
  summary: z.string(),
});

export const reportSchema = strictObject({
  authors: z.string().max(1000).default(''),
  blocks: z.array(blockSchema).max(500),
  study: studyRecordSchema.optional(),
});

export type StudyRecord = z.infer<typeof studyRecordSchema>;
export type Report = z.infer<typeof reportSchema>;
export type ReportBlock = Report['blocks'][number];

/** A first report: a project's charts, its systems and its experiments' runs. */
export function defaultReport(documents: readonly { id: string; kind: string }[]): Report {
  const section = (
    text: string,
    kind: string,
    types: readonly Extract<ReportBlock, { document: string }>['type'][],
  ): ReportBlock[] => {
    const blocks = documents
      .filter((each) => each.kind === kind)
      .flatMap(({ id }) => types.map((type) => ({ type, document: id })));
    return blocks.length > 0 ? [{ type: 'heading', text }, ...blocks] : [];
  };
  const blocks: ReportBlock[] = [
    { type: 'text', text: '' },
    ...section('Results', 'chart', ['chart']),
    ...section('Systems', 'system', ['diagram', 'parameters']),
    ...section('Runs', 'experiment', ['runs']),
  ];
  return { authors: '', blocks };
}

/** What each kind of block is called, and the kind of document that it shows. */
export const BLOCK_KINDS = {
  heading: { title: 'Heading' },
  text: { title: 'Text' },
  chart: { title: 'Chart', source: 'chart' },
  table: { title: 'A chart’s data', source: 'chart' },
  runs: { title: 'Table of runs', source: 'experiment' },
  diagram: { title: 'System diagram', source: 'system' },
  parameters: { title: 'Parameters', source: 'system' },
  timeline: { title: 'Timeline' },
  claims: { title: 'Claims' },
} as const satisfies Record<ReportBlock['type'], object>;
