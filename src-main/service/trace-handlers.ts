import { profileOf } from '@core/inspect/profile/profile';
import { packRecording } from '@core/inspect/recording/packing';
import type { Limits } from '@core/inspect/recording/recorder';
import type { Recording, Span } from '@core/inspect/recording/recording';
import { PROFILE_LIMITS, VIEW_LIMITS } from '@core/inspect/recording/replay';
import type { TRACE_REQUESTS } from '@core/inspect/timeline/requests';
import type { Handlers } from './handlers';
import type { Project } from './store/project';
import { ReportTimelines } from './trace/report-timelines';
import { chosenSpan, exportTimeline } from './trace/timeline-export';
import { StoredRuns, type Job } from './trace/traced-run';
import type { Workbench } from './workbench';

interface ProjectTraces {
  runs: StoredRuns;
  reports: Map<string, ReportTimelines>;
}

const known = new WeakMap<Project, ProjectTraces>();

function tracesOf({ project, toolchain, workers }: Workbench): ProjectTraces {
  if (!known.has(project))
    known.set(project, {
      runs: new StoredRuns(project.runs, toolchain, workers),
      reports: new Map(),
    });
  return known.get(project)!;
}

export function reportTimelines(bench: Workbench, report: string): ReportTimelines {
  const { project } = bench;
  const { runs, reports } = tracesOf(bench);
  // News of its runs makes an open report ask for its contents again.
  const onDrawn = (ids: number[]): void => {
    if (bench.project === project) bench.runsChanged(ids);
  };
  if (!reports.has(report)) reports.set(report, new ReportTimelines(runs, onDrawn));
  return reports.get(report)!;
}

const base64 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64');

export function traceHandlers(bench: Workbench): Pick<Handlers, keyof typeof TRACE_REQUESTS> {
  const jobs = new Map<string, AbortController>();

  async function perform<T>(name: string, work: (job: Job) => Promise<T>): Promise<T | null> {
    const controller = new AbortController();
    const report = (fraction: number): void => bench.emit({ type: 'trace', job: name, fraction });
    jobs.set(name, controller);
    try {
      return await work({ signal: controller.signal, report });
    } catch (error) {
      if (controller.signal.aborted) return null;
      throw error;
    } finally {
      jobs.delete(name);
    }
  }

  async function record(id: number, span: Span, limits: Limits, job: Job): Promise<Recording> {
    const run = tracesOf(bench).runs.get(id);
    const { totalCycles } = await run.survey(job);
    return run.record(chosenSpan(span, totalCycles), limits, job);
  }

  return {
    'trace.survey': ({ job, run }) =>
      perform(job, (job) => tracesOf(bench).runs.get(run).survey(job)),
    'trace.record': ({ job, run, span }) =>
      perform(job, async (job) => packRecording(await record(run, span, VIEW_LIMITS, job), base64)),
    'trace.profile': ({ job, run, span }) =>
      perform(job, async (job) => profileOf(await record(run, span, PROFILE_LIMITS, job))),
    'trace.export': ({ job, timeline, format }) =>
      perform(job, async (job) => {
        const runs = timeline.runs.map((id) => tracesOf(bench).runs.get(id));
        const { bytes, warnings } = await exportTimeline(runs, timeline, format, job);
        return { base64: base64(bytes), warnings };
      }),
    'trace.cancel': ({ job }) => jobs.get(job)?.abort(),
  };
}
