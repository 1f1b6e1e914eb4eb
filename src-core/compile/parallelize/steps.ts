import type { Task } from './blocks';
import type { Expression, Variable } from './code';
import type { SplitLoop } from './loops';

/** Holds one message at a time, from one thread to some others. */
export interface Channel {
  from: number;
  readers: number[];
  /** The type of the value, if the message is more than a signal. */
  type?: string;
  /** Nothing else keeps one use of the channel apart from the next, so it must see to that itself. */
  guarded: boolean;
}

export interface Message {
  kind: 'send' | 'receive';
  channel: Channel;
  variable?: Variable;
  /** How the reader takes the value: `=`, or the operator of a reduction. */
  operator: string;
  /** For a signal, the memory that it is about. */
  about?: string;
}

/**
 * The parallel program is one sequence of steps, of which each thread runs its own. That sequence
 * is itself an order in which no thread blocks, and so the threads cannot deadlock.
 */
export type Step =
  | Task
  | SplitLoop
  | Message
  /** A PE passes on the elements that it has changed. */
  | { kind: 'share'; variable: Variable; from: number; readers: number[] }
  | { kind: 'branch'; condition: Expression; then: Step[]; otherwise: Step[] }
  | { kind: 'repeat'; condition: Expression; head: Step[]; body: Step[] };

export function listsIn(step: Step): Step[][] {
  if (step.kind === 'branch') return [step.then, step.otherwise];
  return step.kind === 'repeat' ? [step.head, step.body] : [];
}

export const allSteps = (steps: readonly Step[]): Step[] =>
  steps.flatMap((step) => [step, ...allSteps(listsIn(step).flat())]);
export const threadsBelow = (count: number): number[] =>
  Array.from({ length: count }, (_, thread) => thread);
