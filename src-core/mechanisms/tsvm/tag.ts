/* A tag joins, from the top, a task id (6 bits), a thread id (8) and a variable id (12). */

const VARIABLE_BITS = 12;
const THREAD_BITS = 8;

export const VARIABLES = 1 << VARIABLE_BITS;
export const THREADS = 1 << THREAD_BITS;
export const TASKS = 64;
export const VARIABLE_MASK = VARIABLES - 1;
export const THREAD_MASK = (THREADS - 1) << VARIABLE_BITS;
export const NO_TAG = -1;

/** A scope is the task and thread of a tag. Thread 0 holds what the whole task shares. */
export const makeScope = (task: number, thread: number): number => (task << THREAD_BITS) | thread;
export const taskOfScope = (scope: number): number => scope >> THREAD_BITS;
export const threadOfScope = (scope: number): number => scope & (THREADS - 1);
export const sharedScopeOf = (scope: number): number => scope & -THREADS;

export const makeTag = (scope: number, variable: number): number =>
  (scope << VARIABLE_BITS) | variable;
export const scopeOf = (tag: number): number => tag >> VARIABLE_BITS;
export const variableOf = (tag: number): number => tag & VARIABLE_MASK;

export const matches = (tag: number, pattern: number, ignored: number): boolean =>
  ((tag ^ pattern) & ~ignored) === 0;

export function describeTag(tag: number): string {
  const scope = scopeOf(tag);
  const thread = threadOfScope(scope);
  const name = `tag ${variableOf(tag)} of task ${taskOfScope(scope)}`;
  return thread === 0 ? name : `local ${name}, thread id ${thread}`;
}
