import { InputError } from '@core/common/errors';
import type { Limits } from '@core/inspect/recording/recorder';
import type { Recording, Span, Survey } from '@core/inspect/recording/recording';
import { describeRun, hasResult } from '@core/lab/runs';
import { SIMULATOR_VERSION, type SimulationInput } from '@core/machine/system/simulation';
import type { RunStore } from '../store/runs';
import type { Toolchain } from '../toolchain/toolchain';
import { TRACE_TASKS, type Report } from '../workers/trace-tasks';
import type { WorkerPool } from '../workers/worker-pool';

export interface Job {
  signal: AbortSignal;
  report: Report;
}

/** A run that can be looked into, by running it again. */
export interface TracedRun {
  name: string;
  survey(job: Job): Promise<Survey>;
  record(span: Span, limits: Limits, job: Job): Promise<Recording>;
}

/** Runs in this process. */
export function traceHere(name: string, input: SimulationInput): TracedRun {
  let survey: Promise<Survey> | undefined;
  return {
    name,
    survey: ({ report }) => (survey ??= TRACE_TASKS.survey({ input }, report)),
    record: (span, limits, { report }) => TRACE_TASKS.record({ input, span, limits }, report),
  };
}

/** A project's runs, which are run again in worker processes. */
export class StoredRuns {
  private readonly surveys: Map<number, Survey> = new Map();

  constructor(
    private readonly runs: RunStore,
    private readonly toolchain: Toolchain,
    private readonly workers: WorkerPool,
  ) {}

  get(id: number): TracedRun {
    const { runs, toolchain, workers, surveys } = this;
    const stored = runs.detail(id);
    if (!hasResult(stored.status)) throw new InputError(`Run ${id} has no result to look into.`);
    const expectedCycles = stored.totalCycles!;
    return {
      name: `Run ${id}: ${describeRun(stored)}`,
      async survey({ signal, report }) {
        if (!surveys.has(id)) {
          const input = await runs.input(id, toolchain);
          surveys.set(id, await workers.run('survey', { input, expectedCycles }, signal, report));
        }
        if (surveys.get(id)!.totalCycles === expectedCycles) return surveys.get(id)!;
        throw new InputError(
          `Run ${id} was made by simulator version ${stored.snapshot.simulator}, and takes another number of cycles in version ${SIMULATOR_VERSION}. Open its snapshot, and run that.`,
        );
      },
      async record(span, limits, { signal, report }) {
        const input = await runs.input(id, toolchain);
        return workers.run('record', { input, span, limits }, signal, report);
      },
    };
  }
}
