import type { SimulationInput } from '@core/machine/system/simulation';
import { execute, type Progress, type TimedResult } from './execute';

const LIVE_OUTPUT_LENGTH = 32_768;
const REPORT_SECONDS = 0.1;

export function simulateTask(
  input: SimulationInput,
  report: (progress: Progress & { output: string }) => void,
): Promise<TimedResult> {
  let output = '';
  let reportedAt = 0;
  return execute(input, {
    onOutput: (_stream, text) => {
      output += text;
    },
    onProgress: (progress) => {
      if (progress.hostSeconds < reportedAt + REPORT_SECONDS) return;
      reportedAt = progress.hostSeconds;
      output = output.slice(-LIVE_OUTPUT_LENGTH);
      report({ ...progress, output });
    },
  });
}
