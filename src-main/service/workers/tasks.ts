import { DEBUG_TASKS } from './debug-tasks';
import { simulateTask } from './simulate-task';
import { TRACE_TASKS } from './trace-tasks';

/**
 * What a worker process can be asked to do. A task is `(input, report) => output`, and all three
 * values cross by structured clone. Tasks of one worker overlap wherever they await.
 */
export const TASKS = {
  ...DEBUG_TASKS,
  simulate: simulateTask,
  ...TRACE_TASKS,
} satisfies Record<string, (input: never, report: (progress: unknown) => void) => unknown>;

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type OutputOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type ProgressOf<Name extends TaskName> =
  Parameters<(typeof TASKS)[Name]> extends [unknown, (progress: infer Progress) => void]
    ? Progress
    : never;

export interface TaskRequest {
  id: number;
  name: TaskName;
  input: unknown;
}

export type WorkerMessage =
  | { id: number; type: 'progress' | 'result'; value: unknown }
  | { id: number; type: 'error'; message: string };
