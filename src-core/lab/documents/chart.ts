import { z } from 'zod';
import { FIGURE_KINDS } from '../../common/figure';
import { strictObject } from '../../common/json';
import { SELECTION_FIELDS } from './selection';

const text = z.string().max(1000);
const dimensions = z.array(text).max(16).default([]);
const goal = z.enum(['low', 'high']).default('low');

export const chartSchema = strictObject({
  /** The experiment whose runs are drawn. Without one, every run of the project is. */
  experiment: text.optional(),
  kind: z.enum(FIGURE_KINDS).default('bars'),
  /** A metric, or a formula of metrics. */
  metric: text.default('cycles'),
  /** The dimensions along the x axis, across the series (a heat map's rows) and across the panels. */
  x: dimensions,
  series: dimensions,
  facets: dimensions,
  ...SELECTION_FIELDS,
  /** For `stacked`. Without any, the layers are the cores' cycle categories. */
  layers: z
    .array(strictObject({ name: text, metric: text }))
    .max(20)
    .default([]),
  /** For `scatter`: the metric along the x axis, and which way is better on each axis. */
  xMetric: text.default('instructions'),
  xGoal: goal,
  yGoal: goal,
  /** Adds the geometric mean over the x axis as a last group of bars. */
  summary: z.boolean().default(false),
  /** Adds the line of a speed-up in proportion to x. */
  ideal: z.boolean().default(false),
  logX: z.boolean().default(false),
  logY: z.boolean().default(false),
  patterns: z.boolean().default(false),
  /** Draws the chart's name into exported pictures. A paper has its own caption. */
  titled: z.boolean().default(true),
  /** Replace the axes' own titles. */
  xTitle: text.default(''),
  valueTitle: text.default(''),
});

export type Chart = z.infer<typeof chartSchema>;
