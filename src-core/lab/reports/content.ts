import type { Picture } from '../../common/picture';
import type { Notice } from '../experiments/design';
import type { Table } from '../tables/table';

/** A report with everything worked out. Each format is written from this. */
export interface ReportContent {
  title: string;
  byline: string;
  /** They stand before everything else. */
  notices?: Notice[];
  items: ReportItem[];
}

export type ReportItem =
  | { type: 'heading' | 'paragraph' | 'problem'; text: string }
  | { type: 'picture'; picture: Picture; caption: string; notes: string[] }
  | { type: 'table'; table: Table; caption: string };
