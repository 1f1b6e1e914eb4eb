import { setImmediate } from 'node:timers/promises';
import type { Limits } from '@core/inspect/recording/recorder';
import type { Recording, Span, Survey } from '@core/inspect/recording/recording';
import { recordRun, surveyRun, type Steps } from '@core/inspect/recording/replay';
import type { SimulationInput } from '@core/machine/system/simulation';

export type Report = (fraction: number) => void;

const REPORT_MS = 100;

async function drive<Result>(steps: Steps<Result>, report: Report): Promise<Result> {
  for (let reportedAt = performance.now(); ;) {
    const step = steps.next();
    if (step.done) {
      report(1);
      return step.value;
    }
    if (performance.now() < reportedAt + REPORT_MS) continue;
    report(step.value);
    await setImmediate();
    reportedAt = performance.now();
  }
}

export const TRACE_TASKS = {
  survey: (
    { input, expectedCycles }: { input: SimulationInput; expectedCycles?: number },
    report: Report,
  ): Promise<Survey> => drive(surveyRun(input, expectedCycles), report),
  record: (
    { input, span, limits }: { input: SimulationInput; span: Span; limits: Limits },
    report: Report,
  ): Promise<Recording> => drive(recordRun(input, span, limits), report),
};
