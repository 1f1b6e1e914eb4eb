import { z } from 'zod';
import { strictObject } from '../../common/json';
import { EVENT_KINDS } from '../../common/tones';
import type { Profile } from '../profile/profile';
import type { Survey } from '../recording/recording';

export const TRACE_FORMATS = ['svg', 'png', 'json'] as const;
export type TraceFormat = (typeof TRACE_FORMATS)[number];

const cycle = z.int().min(0);
const span = z.strictObject({ from: cycle, to: cycle });
const run = z.int();
/** The caller's name for a piece of work, by which it hears of progress and cancels. */
const job = z.string().min(1).max(100);

/** What a picture of a timeline shows. By default it is all cycles of the runs. */
export const timelineSchema = strictObject({
  runs: z.array(run).min(1).max(2),
  from: cycle.optional(),
  to: cycle.optional(),
  folded: z.array(z.string().max(300)).max(200).optional(),
  hidden: z.array(z.enum(EVENT_KINDS)).optional(),
});
export type TimelineChoice = z.infer<typeof timelineSchema>;

export const TRACE_REQUESTS = {
  'trace.survey': z.strictObject({ job, run }),
  'trace.record': z.strictObject({ job, run, span }),
  'trace.profile': z.strictObject({ job, run, span }),
  'trace.export': z.strictObject({ job, timeline: timelineSchema, format: z.enum(TRACE_FORMATS) }),
  'trace.cancel': z.strictObject({ job }),
} as const;

/** Work that was cancelled answers `null`. */
export interface TraceAnswers {
  'trace.survey': Survey | null;
  /** For `unpackRecording`. */
  'trace.record': string | null;
  'trace.profile': Profile | null;
  'trace.export': { base64: string; warnings: string[] } | null;
}

export interface TraceProgress {
  type: 'trace';
  job: string;
  fraction: number;
}
