import { describeRun, hasResult, type RunSummary } from '@core/lab/runs';

export interface Option {
  label: string;
  value: string;
  [more: string]: unknown;
}

/** The component library's selects take options in this shape. */
export const asOptions = (values: readonly string[]): Option[] =>
  values.map((value) => ({ value, label: value || '(none)' }));

export const labelledOptions = (labels: Readonly<Record<string, string>>): Option[] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

export const documentOptions = (documents: readonly { id: string; name: string }[]): Option[] =>
  documents.map(({ id, name }) => ({ value: id, label: name }));

/** The runs that have a result. */
export const runOptions = (runs: readonly RunSummary[]): { value: number; label: string }[] =>
  runs
    .filter(({ status }) => hasResult(status))
    .map((run) => ({ value: run.id, label: `Run ${run.id}: ${describeRun(run)}` }));

/** A copy of a list with one item changed, or with it removed if there is no replacement. */
export function replaced<T>(list: readonly T[], index: number, ...replacement: T[]): T[] {
  return [...list.slice(0, index), ...replacement, ...list.slice(index + 1)];
}
