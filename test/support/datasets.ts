import { dimensionsOf } from '@core/lab/analysis/dataset';
import { chartFigure } from '@core/lab/charts/chart-figure';
import { chartSchema } from '@core/lab/documents/chart';

/** Each row is `[coordinates, result]`; a result is cycles, a table of metrics, 'failed' or 'missing'. */
export function datasetOf(rows) {
  const points = rows.map(([coordinates, result]) => ({
    coordinates: { seed: '0', ...coordinates },
    state: typeof result === 'string' ? result : 'ok',
    metrics:
      typeof result === 'number' ? { cycles: result } : typeof result === 'object' ? result : {},
  }));
  return {
    dimensions: dimensionsOf(points.map(({ coordinates }) => coordinates)),
    metricNames: [...new Set(points.flatMap(({ metrics }) => Object.keys(metrics)))],
    points: () => points,
  };
}

export const figureOf = (rows, chart, title = 'Chart') =>
  chartFigure(title, chartSchema.parse(chart), datasetOf(rows));
