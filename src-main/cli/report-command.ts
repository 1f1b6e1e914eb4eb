import { Option, type Command } from 'commander';
import { extname } from 'node:path';
import { InputError } from '@core/common/errors';
import { suggestChart } from '@core/lab/charts/suggest';
import type { DocumentOf } from '@core/lab/documents/documents';
import { defaultReport } from '@core/lab/documents/report';
import type { Notice } from '@core/lab/experiments/design';
import type { DrawnTimelines, ReportSource } from '@core/lab/reports/compose';
import {
  FIGURE_FORMATS,
  REPORT_FORMATS,
  TABLE_FORMAT_NAMES,
  type ReportFormat,
} from '@core/workbench/api';
import { writeWhole } from '../service/host/host-files';
import { Results } from '../service/results/results';
import { Project } from '../service/store/project';
import { ReportTimelines } from '../service/trace/report-timelines';
import { StoredRuns } from '../service/trace/traced-run';
import { spawnChildProcess, WorkerPool } from '../service/workers/worker-pool';
import { terminalToolchain } from './options';
import { documentNamed, documentsOf, withProject } from './project-work';

interface ReportOptions {
  output: string;
  chart?: string | true;
  runs?: string | true;
}

export function formatOf<Format extends string>(path: string, formats: readonly Format[]): Format {
  const format = formats.find((each) => extname(path).toLowerCase() === `.${each}`);
  if (!format)
    throw new InputError(
      `The name ${path} must end in ${formats.map((each) => `.${each}`).join(', ')}, which chooses the format.`,
    );
  return format;
}

/** A chart for each experiment that has none. */
function missingCharts(project: Project): DocumentOf<'chart'>[] {
  const charted = documentsOf(project, 'chart').map(({ body }) => body.experiment);
  const plain = new Results(project);
  return documentsOf(project, 'experiment')
    .filter(({ id }) => !charted.includes(id))
    .map(({ id, name }): DocumentOf<'chart'> => ({
      id: `chart of ${id}`,
      kind: 'chart',
      name,
      body: suggestChart(id, plain.dataset(id).dimensions),
    }));
}

/** For a project with no report: all that it has, and the charts that it lacks. */
function improvise(project: Project): [ReportSource, Pick<DocumentOf<'report'>, 'name' | 'body'>] {
  const charts = missingCharts(project);
  return [
    new Results(project, charts),
    { name: project.name, body: defaultReport([...project.documents(), ...charts]) },
  ];
}

export function warnOf(notices: readonly Notice[]): void {
  for (const { text } of notices) console.error(`warning: ${text}`);
  if (notices.some(({ again }) => again && 'experiment' in again))
    console.error('To run it again, use "corewright sweep" on the project.');
}

async function printReport(
  source: ReportSource,
  report: Pick<DocumentOf<'report'>, 'name' | 'body'>,
  format: ReportFormat,
  timelines?: DrawnTimelines,
): Promise<Uint8Array> {
  const { composeReport } = await import('@core/lab/reports/compose');
  const { exportReport } = await import('../service/export/exports');
  const content = composeReport(report, source, timelines);
  warnOf(content.notices ?? []);
  return exportReport(content, format);
}

async function produce(
  project: Project,
  name: string | undefined,
  { output, chart, runs }: ReportOptions,
): Promise<Uint8Array> {
  const { exportChart, exportTable } = await import('../service/export/exports');
  const results = new Results(project);
  if (chart !== undefined) {
    const made = documentsOf(project, 'chart').length === 0 ? missingCharts(project) : [];
    const chosen = documentNamed(project, 'chart', chart === true ? undefined : chart, made);
    const format = formatOf(output, FIGURE_FORMATS);
    warnOf(results.notices([chosen.body.experiment]));
    return exportChart(results, chosen, format);
  }
  if (runs !== undefined) {
    const format = formatOf(output, TABLE_FORMAT_NAMES);
    const experiment = runs === true ? undefined : documentNamed(project, 'experiment', runs).id;
    if (experiment !== undefined) warnOf(results.notices([experiment]));
    return exportTable(results.runs(experiment, { allMetrics: format !== 'tex' }), format);
  }
  const format = formatOf(output, REPORT_FORMATS);
  if (name === undefined && documentsOf(project, 'report').length === 0)
    return printReport(...improvise(project), format);
  const report = documentNamed(project, 'report', name);
  const workers = new WorkerPool(spawnChildProcess);
  const stored = new StoredRuns(project.runs, terminalToolchain(), workers);
  const timelines = await new ReportTimelines(stored)
    .complete(report.body)
    .finally(() => workers.close());
  return printReport(results, report, format, timelines);
}

export function addReportCommand(program: Command): void {
  program
    .command('report')
    .description('Write a project’s report, one of its charts, or its runs')
    .argument('<project>', 'the project file')
    .argument('[report]', 'which report; a project without any gets one of all that it has')
    .requiredOption('-o, --output <file>', 'the file to write: .html, .pdf or .md for a report')
    .option(
      '--chart [name]',
      'write a chart instead: .svg, .png, .pdf, or its data as .csv, .json, .tex',
    )
    .addOption(
      new Option(
        '--runs [experiment]',
        'write an experiment’s runs, or all runs, instead: .csv, .json, .tex',
      ).conflicts('chart'),
    )
    .action((path: string, name: string | undefined, options: ReportOptions) =>
      withProject(new Project(path), async (project) =>
        writeWhole(options.output, await produce(project, name, options)),
      ),
    );
}
