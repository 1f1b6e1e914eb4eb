import type { Program, StoredFile } from '../common/program';
import type { MeanUse } from '../inspect/recording/use';
import type { Measurements } from '../machine/engine/metrics';
import type { NumberParameter } from '../machine/engine/parameters';
import type { Outcome } from '../machine/os/host';
import { DEFAULT_MAX_CYCLES, MAX_CYCLES, MAX_SEED } from '../machine/system/simulation';
import type { SystemFile } from '../machine/system/system-file';

/** All that decides a run's result. The program's own `arguments` are the run's. */
export interface RunSnapshot {
  system: SystemFile;
  programName: string;
  program: Program;
  seed: number;
  maxCycles: number;
  simulator: string;
}

/** `error` is a run that could not be simulated: its program did not build, or its worker died.
 * `exported` has gone to a cluster, and waits for its result to be merged. */
export type RunStatus =
  Outcome['status'] | 'queued' | 'running' | 'exported' | 'cancelled' | 'error';

export interface RunSummary {
  id: number;
  status: RunStatus;
  exitCode: number | null;
  systemName: string;
  programName: string;
  arguments: string;
  /** What an experiment set for it, such as `cores=4`. */
  label: string;
  seed: number;
  cycles: number | null;
  instructions: number | null;
  hostSeconds: number | null;
  /** Milliseconds since 1970. */
  created: number;
  tags: string[];
  note: string;
}

export interface RunDetail extends RunSummary, Measurements {
  snapshot: RunSnapshot;
  message: string;
  stdout: string;
  stderr: string;
  totalCycles: number | null;
  warnings: string[];
  files: StoredFile[];
}

export interface RunProgress {
  id: number;
  phase: 'building' | 'simulating';
  cycle: number;
  instructions: number;
  hostSeconds: number;
  /** The end of what it has printed. */
  output: string;
  /** How much each node has been used of late. */
  use?: MeanUse;
}

export interface QueueState {
  paused: boolean;
  waiting: number;
  running: RunProgress[];
  /** Runs finished since the queue was last empty. */
  finished: number;
  secondsLeft: number | null;
}

export const isPending = (status: RunStatus): boolean =>
  status === 'queued' || status === 'running';

export const hasResult = (status: RunStatus | null | undefined): boolean =>
  status === 'ok' || status === 'fault' || status === 'deadlock' || status === 'limit';

/** Only such a run gives figures to a chart: any other stopped part of the way. */
export const succeeded = (run: Pick<RunSummary, 'status' | 'exitCode'>): boolean =>
  run.status === 'ok' && run.exitCode === 0;

export function statusLabel(run: Pick<RunSummary, 'status' | 'exitCode'>): string {
  return run.status === 'ok' && run.exitCode !== 0 ? `exit ${run.exitCode}` : run.status;
}

export function describeRun({
  programName,
  arguments: args,
  systemName,
  label,
}: RunSummary): string {
  return `${`${programName} ${args}`.trim()} on ${systemName}${label && `, ${label}`}`;
}

export function formatDuration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function describeQueue({ finished, waiting, running, paused, secondsLeft }: QueueState): {
  fraction: number;
  text: string;
} {
  const total = finished + waiting + running.length;
  const outlook = paused
    ? ', paused'
    : secondsLeft === null
      ? ''
      : `, about ${formatDuration(secondsLeft)} left`;
  return {
    fraction: total === 0 ? 1 : finished / total,
    text: `${finished} of ${total} runs done${outlook}`,
  };
}

export const RUN_OPTIONS: Record<'seed' | 'maxCycles', NumberParameter> = {
  seed: {
    type: 'integer',
    label: 'Seed',
    default: 0,
    min: 0,
    max: MAX_SEED,
    help: 'Above 0, perturbs memory latency slightly.',
  },
  maxCycles: {
    type: 'integer',
    label: 'Cycle limit',
    default: DEFAULT_MAX_CYCLES,
    min: 1,
    max: MAX_CYCLES,
    help: 'A run that gets this far is stopped.',
  },
};
