import type { z } from 'zod';
import { programSchema } from '../../common/program';
import { systemSchema } from '../../machine/system/system-file';
import { chartSchema } from './chart';
import { experimentSchema } from './experiment';
import { reportSchema } from './report';

/** What a project holds beside its runs. */
export const DOCUMENT_SCHEMAS = {
  system: systemSchema,
  program: programSchema,
  experiment: experimentSchema,
  chart: chartSchema,
  report: reportSchema,
} as const;

export type DocumentKind = keyof typeof DOCUMENT_SCHEMAS;
export type BodyOf<Kind extends DocumentKind> = z.infer<(typeof DOCUMENT_SCHEMAS)[Kind]>;

export interface DocumentOf<Kind extends DocumentKind> {
  id: string;
  kind: Kind;
  name: string;
  body: BodyOf<Kind>;
}

export type ProjectDocument = { [Kind in DocumentKind]: DocumentOf<Kind> }[DocumentKind];

export const DOCUMENT_KINDS = Object.keys(DOCUMENT_SCHEMAS) as [DocumentKind, ...DocumentKind[]];
export const PROJECT_EXTENSION = '.corewright';
