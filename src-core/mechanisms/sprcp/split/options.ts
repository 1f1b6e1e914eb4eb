import { z } from 'zod';
import { MAX_THREADS } from '../isa';

export const MAX_UNROLL = 16;

export const splitOptionsSchema = z.strictObject({
  /** Iterations that each thread takes at a time. */
  unroll: z.int().min(1).max(MAX_UNROLL),
  threads: z.int().min(1).max(MAX_THREADS),
  doubleBuffer: z.boolean(),
});

export type SplitOptions = z.infer<typeof splitOptionsSchema>;
