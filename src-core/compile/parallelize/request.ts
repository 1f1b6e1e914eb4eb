import { z } from 'zod';
import { programSchema } from '../../common/program';

export const TARGETS = ['tsvm', 'flags', 'network'] as const;
export type Target = (typeof TARGETS)[number];
export const MAX_THREADS = 16;

const sources = programSchema.pick({ files: true, flags: true });

export const parallelizeRequest = sources.extend({
  /** The file that defines the function. */
  file: z.string().max(200),
  function: z.string().max(200),
  threads: z.int().min(1).max(MAX_THREADS),
  target: z.enum(TARGETS),
});

export const PARALLELIZER_REQUESTS = {
  'parallelizer.functions': sources,
  'parallelizer.run': parallelizeRequest,
} as const;

export type ParallelizeRequest = z.infer<typeof parallelizeRequest>;
export type DependenceKind = 'true' | 'anti' | 'output';

export interface StatementReport {
  /** Such as S3. */
  label: string;
  line: number;
  text: string;
  /** Empty in a split loop, where it depends on the iteration. */
  threads: number[];
  /** In estimated cycles from the start of the block. */
  start: number;
  cost: number;
  /** The definitions that reach it from other blocks, or from an earlier pass through its own. */
  reachedBy: string[];
}

export interface DependenceReport {
  from: string;
  to: string;
  kind: DependenceKind;
  variable: string;
  /** In iterations, modulo the number of threads, if a split loop carries it. */
  distance?: number;
}

export interface BlockReport {
  label: string;
  kind: 'basic' | 'doall' | 'doacross';
  line: number;
  /** How many threads share it. */
  width: number;
  statements: StatementReport[];
  dependences: DependenceReport[];
}

/** Why something stayed in order. */
export interface Note {
  line: number;
  message: string;
}

export interface Parallelized {
  text: string;
  /** How many threads have work. */
  threads: number;
  blocks: BlockReport[];
  notes: Note[];
}

export interface ParallelizerAnswers {
  'parallelizer.functions': { file: string; name: string; line: number }[];
  'parallelizer.run': Parallelized;
}
