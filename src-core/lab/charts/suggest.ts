import type { Dimension } from '../analysis/dataset';
import { chartSchema, type Chart } from '../documents/chart';
import { SEED } from '../documents/experiment';

/** A first chart that shows every dimension that varies, the one with most values along x. */
export function suggestChart(experiment: string | undefined, all: readonly Dimension[]): Chart {
  const varied = all
    .filter(({ name, values }) => name !== SEED && values.length > 1)
    .sort((a, b) => b.values.length - a.values.length);
  const names = varied.map(({ name }) => name);
  return chartSchema.parse({
    experiment,
    x: names.slice(0, 1),
    series: names.slice(1, 2),
    facets: experiment ? names.slice(2) : [],
  });
}
