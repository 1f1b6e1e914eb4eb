import { InputError } from '@core/common/errors';
import { chartFigure } from '@core/lab/charts/chart-figure';
import { runFigures } from '@core/lab/charts/run-figures';
import { STUDY_REPORT } from '@core/lab/studies/study';
import type { DrawnChart, Method } from '@core/workbench/api';
import { exportBatch, mergeBatch } from './batch/batch';
import type { Handlers } from './handlers';
import { Results } from './results/results';
import { prepareSweep, previewSweep } from './results/sweeps';
import { installStudy, loadStudy } from './studies';
import { reportTimelines } from './trace-handlers';
import type { Workbench } from './workbench';

type ExperimentMethod = Extract<
  Method,
  `${'experiment' | 'chart' | 'report' | 'export' | 'study'}.${string}`
>;

// Drawing needs ECharts, which is too large to load at every start.
const exporting = (): Promise<typeof import('./export/exports')> => import('./export/exports');
const base64 = (bytes: Uint8Array): string => Buffer.from(bytes).toString('base64');

/** The calls for sweeps, charts, reports and studies. */
export function experimentHandlers(bench: Workbench): Pick<Handlers, ExperimentMethod> {
  const results = (): Results => new Results(bench.project);
  return {
    'experiment.preview': ({ id }) => previewSweep(bench.project, id),
    'experiment.runs': ({ id }) => bench.project.points.runsOf(id),
    'experiment.start': ({ id }) => {
      bench.queue.add(prepareSweep(bench.project, id, 'queued'));
      bench.setPaused(false);
    },
    'experiment.exportBatch': async ({ id, folder }) => {
      const { project, queue } = bench;
      const outcome = await exportBatch(project, bench.toolchain, id, folder);
      queue.refresh(project.points.runsOf(id));
      return outcome;
    },
    'experiment.mergeBatch': ({ folder }) => {
      const outcome = mergeBatch(bench.project, folder);
      bench.queue.refresh(outcome.merged);
      return outcome;
    },

    'chart.dimensions': ({ experiment }) => results().dataset(experiment).dimensions,
    'chart.draw': ({ id }) => {
      const source = results();
      const { name, body } = source.document('chart', id);
      const drawn: DrawnChart = {
        dimensions: [],
        metricNames: [],
        roster: source.rosters(body.experiment).roster,
        identities: body.identities ?? [],
        notices: source.notices([body.experiment]),
      };
      try {
        const dataset = source.dataset(body.experiment);
        drawn.dimensions = dataset.dimensions;
        drawn.metricNames = dataset.metricNames;
        return { ...drawn, figure: chartFigure(name, source.resolve(body), dataset) };
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return { ...drawn, problem: error.message };
      }
    },
    'report.compose': async ({ id }) => {
      const { composeReport } = await import('@core/lab/reports/compose');
      const report = bench.project.document('report', id);
      return composeReport(report, results(), reportTimelines(bench, id).preview(report.body));
    },

    'export.chart': async ({ id, format }) =>
      base64(
        await (
          await exporting()
        ).exportChart(results(), bench.project.document('chart', id), format),
      ),
    'export.runFigure': async ({ run, index, format }) => {
      const figure = runFigures(bench.project.runs.detail(run)).at(index);
      if (!figure) throw new InputError(`Run ${run} has no such chart.`);
      return base64(await (await exporting()).exportFigure(figure, format, false));
    },
    'export.runs': async ({ experiment, ids, format }) => {
      // A page has no room for every metric.
      const table = results().runs(experiment, { ids, allMetrics: format !== 'tex' });
      return base64((await exporting()).exportTable(table, format));
    },
    'export.report': async ({ id, format }) => {
      const report = bench.project.document('report', id);
      const timelines = await reportTimelines(bench, id).complete(report.body);
      const { composeReport } = await import('@core/lab/reports/compose');
      const content = composeReport(report, results(), timelines);
      return base64(await (await exporting()).exportReport(content, format));
    },

    'study.open': async ({ name }) => {
      const study = await loadStudy(name);
      return bench.create(name, (project) => {
        installStudy(project, study);
        project.setSetting(
          'view',
          JSON.stringify({ page: { view: 'report', document: STUDY_REPORT } }),
        );
      });
    },
  };
}
