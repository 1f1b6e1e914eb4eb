import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { basename, extname, join } from 'node:path';
import { InputError } from '@core/common/errors';
import {
  describeRatio,
  describeTally,
  describeValue,
  tallyOf,
  type JudgedClaim,
} from '@core/lab/analysis/claims';
import { PROJECT_EXTENSION } from '@core/lab/documents/documents';
import { changedTitle, judgeClaims, studyNotice } from '@core/lab/reports/changed-study';
import { STUDY_REPORT } from '@core/lab/studies/study';
import { REPORT_FORMATS } from '@core/workbench/api';
import { writeWhole } from '../service/host/host-files';
import { temporaryFolder } from '../service/host/spare-folders';
import { Results } from '../service/results/results';
import { Project } from '../service/store/project';
import { installStudy, listStudies, loadStudy, loadStudyFile } from '../service/studies';
import { jobsOption } from './options';
import { reportFailures, runToEnd, withProject } from './project-work';
import { formatOf, warnOf } from './report-command';
import { columns, printJson } from './terminal';

interface StudyOptions {
  json?: boolean;
  report?: string;
  project?: string;
  jobs?: number;
}

function list({ json, report, project }: StudyOptions): void {
  if (report ?? project) throw new InputError('Name the study to run.');
  if (json) printJson(listStudies().map(({ name }) => name));
  else console.log(columns(listStudies().map(({ name, title }) => [name, title])));
}

const temporaryProject = (name: string): string =>
  join(temporaryFolder(), name + PROJECT_EXTENSION);

function describeClaim(judged: JudgedClaim): string {
  const { claim, ratio, verdict, note, unit } = judged;
  const [published, measured] = [judged.published, judged.measured].map((value) =>
    describeValue(value, unit),
  );
  const share = ratio === null ? '' : ` (measured ÷ published = ${describeRatio(ratio)})`;
  return `${claim}\n  published ${published}, measured ${measured}: ${verdict}${share}\n  ${note}`.trimEnd();
}

async function run(source: string, options: StudyOptions): Promise<void> {
  const isFile = /[./\\]/.test(source);
  const study = await (isFile ? loadStudyFile(source) : loadStudy(source));
  const name = basename(source, extname(source));
  const format =
    options.report === undefined ? undefined : formatOf(options.report, REPORT_FORMATS);
  if (options.project !== undefined && existsSync(options.project)) {
    throw new InputError(
      `${options.project} exists already. To go on with it, use "corewright sweep" and "corewright report".`,
    );
  }
  let ids: number[] = [];
  const created = Project.create(options.project ?? temporaryProject(name), (draft) => {
    ids = installStudy(draft, study);
  });
  await withProject(created, async (project) => {
    await runToEnd(project, ids, options.jobs);
    const results = new Results(project);
    const report = project.document('report', STUDY_REPORT);
    const changes = results.studyChanges(report.body);
    const changed = changes.length > 0 ? report.body.study : undefined;
    const claims = judgeClaims(study.claims, results, changed);
    if (changed) warnOf([studyNotice(changed, changes)]);
    if (reportFailures(project, ids) > 0 || claims.some(({ measured }) => measured === null))
      process.exitCode = 1;
    if (options.json) {
      printJson({ name, changed: changed !== undefined, changes, ...tallyOf(claims), claims });
    } else {
      const title = changed ? changedTitle(study.title) : study.title;
      const parts = [title, describeTally(claims) ?? [], claims.map(describeClaim)];
      console.log(parts.flat().join('\n\n'));
    }
    if (!format) return;
    const { composeReport } = await import('@core/lab/reports/compose');
    const { exportReport } = await import('../service/export/exports');
    writeWhole(options.report!, await exportReport(composeReport(report, results), format));
  });
}

export function addStudyCommand(program: Command): void {
  program
    .command('study')
    .description('List the studies, or run one and judge its claims')
    .argument('[name]', 'a bundled study, or the path of a study file')
    .option('--json', 'print JSON')
    .option('--report <file>', 'also write its report, as .html, .pdf or .md')
    .option('--project <file>', 'keep it, with its runs, as a new project')
    .addOption(jobsOption())
    .action((name: string | undefined, options: StudyOptions) =>
      name === undefined ? list(options) : run(name, options),
    );
}
