import { Option, type Command } from 'commander';
import { MAX_CYCLES } from '@core/system/simulation';
import { describeExport, describeMerge, describePreview } from '@core/workbench/sweep-text';
import { exportBatch, mergeBatch } from '../service/batch/batch';
import { Project } from '../service/store/project';
import { prepareSweep, previewSweep } from '../service/sweeps';
import { collect, jobsOption, terminalToolchain, wholeNumber } from './options';
import { documentNamed, documentsOf, reportFailures, runToEnd, withProject } from './project-work';
import { defineExperiment, definesExperiment, type DefinitionOptions } from './sweep-definition';
import { printJson } from './terminal';

interface SweepOptions extends DefinitionOptions {
  jobs?: number;
  dryRun?: boolean;
  slurm?: string;
  merge?: string;
  json?: boolean;
}

function merge(project: Project, folder: string, json: boolean | undefined): void {
  const outcome = mergeBatch(project, folder);
  if (json) printJson({ ...outcome, merged: outcome.merged.length });
  else console.log(describeMerge(outcome));
  if (outcome.damaged.length > 0) process.exitCode = 1;
}

async function sweepOne(project: Project, id: string, options: SweepOptions): Promise<object> {
  const { name } = project.document('experiment', id);
  const preview = previewSweep(project, id);
  const say = options.json ? console.error : console.log;
  const summary = {
    name,
    points: preview.total,
    reused: preview.finished,
    toRun: preview.toRun,
    invalid: preview.invalidCount,
  };
  say(`${name}: ${describePreview(preview)}`);
  for (const problem of new Set(preview.invalid.map((point) => point.problem)))
    console.error(`Invalid: ${problem}`);
  if (preview.invalidCount > 0) process.exitCode = 1;
  if (options.dryRun) return summary;
  if (options.slurm !== undefined) {
    const outcome = await exportBatch(project, terminalToolchain(), id, options.slurm);
    say(describeExport(outcome, options.slurm));
    if (outcome.unbuilt > 0) process.exitCode = 1;
    return { ...summary, ...outcome };
  }
  await runToEnd(project, prepareSweep(project, id, 'queued'), options.jobs);
  const ids = project.points.runsOf(id);
  const failed = reportFailures(project, ids);
  say(`${name}: ${ids.length - failed} succeeded, ${failed} failed.`);
  if (failed > 0) process.exitCode = 1;
  return { ...summary, succeeded: ids.length - failed, failed };
}

function chooseExperiments(
  project: Project,
  name: string | undefined,
  options: SweepOptions,
): string[] {
  if (definesExperiment(options)) return [defineExperiment(project, name ?? 'Sweep', options)];
  const all = documentsOf(project, 'experiment');
  return (
    name === undefined && all.length > 0 ? all : [documentNamed(project, 'experiment', name)]
  ).map(({ id }) => id);
}

async function sweep(path: string, name: string | undefined, options: SweepOptions): Promise<void> {
  let defined: string[] | undefined;
  const created = definesExperiment(options)
    ? Project.createIfAbsent(path, (draft) => (defined = chooseExperiments(draft, name, options)))
    : undefined;
  await withProject(created ?? new Project(path), async (project) => {
    if (options.merge !== undefined) return merge(project, options.merge, options.json);
    const ids = (created && defined) ?? chooseExperiments(project, name, options);
    const experiments: object[] = [];
    for (const id of ids) experiments.push(await sweepOne(project, id, options));
    if (options.json) printJson({ experiments });
  });
}

export function addSweepCommand(program: Command): void {
  program
    .command('sweep')
    .description('Run a project’s experiments, or define one and run it')
    .argument('<project>', 'the project file; it is created if an experiment is being defined')
    .argument('[experiment]', 'the one to run or define; by default all are run')
    .option('--system <template|file|name>', 'define: a system to compare (repeatable)', collect)
    .option('--program <file|name>', 'define: a program to run (repeatable)', collect)
    .option(
      '--axis <name=values>',
      'define: vary a setting, arg:POSITION or define:MACRO (repeatable)',
      collect,
    )
    .option('--set <name=value>', 'define: fix a knob or COMPONENT.PARAMETER (repeatable)', collect)
    .option('--args <text>', 'define: the programs’ arguments')
    .option('--cflags <flags>', 'define: compiler flags')
    .option('--seeds <values>', 'define: the seeds, such as 1..5')
    .option(
      '--max-cycles <n>',
      'define: stop each run after this many cycles',
      wholeNumber('--max-cycles', 1, MAX_CYCLES),
    )
    .addOption(jobsOption())
    .option('--dry-run', 'count the runs and list invalid points, without running')
    .option('--slurm <folder>', 'write the unfinished points as a Slurm job array, without running')
    .addOption(
      new Option('--merge <folder>', 'take in the results of such a folder').conflicts([
        'slurm',
        'dryRun',
        'system',
        'program',
        'axis',
      ]),
    )
    .option('--json', 'print the counts as JSON')
    .action(sweep);
}
