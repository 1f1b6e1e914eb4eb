import { dimensionsOf, settingsOf } from '@core/lab/analysis/dataset';
import { SEED, type Coordinates } from '@core/lab/documents/experiment';
import { statusLabel } from '@core/lab/runs';
import { numberOrText, withoutEmptyColumns, type Table } from '@core/lab/tables/table';
import type { PointWithStatus } from '../store/points';
import type { RunStore } from '../store/runs';

const ABSENT = '–';

/** Runs outside any experiment have as dimensions all the settings in which they differ. */
export function loosePoints(runs: RunStore, ids?: readonly number[]): PointWithStatus[] {
  const summaries = runs.list(ids);
  const settings = runs.snapshots(summaries.map(({ id }) => id)).map(settingsOf);
  const names = dimensionsOf(settings)
    .filter(
      ({ name, values }) =>
        values.length > 1 ||
        ['system', 'program', SEED].includes(name) ||
        settings.some((each) => !(name in each)),
    )
    .map(({ name }) => name);
  return summaries.map(({ id, status, exitCode }, at) => {
    const coordinates: Coordinates = Object.fromEntries(
      names.map((name) => [name, settings[at][name] ?? ABSENT]),
    );
    return { coordinates, run: id, problem: null, status, exitCode };
  });
}

export function runsTable(
  runs: RunStore,
  title: string,
  points: readonly PointWithStatus[],
  full: boolean,
): Table {
  const ids = points.flatMap(({ run }) => run ?? []);
  const summaries = new Map(runs.list(ids).map((run) => [run.id, run]));
  const dimensions = dimensionsOf(points.map(({ coordinates }) => coordinates)).filter(
    ({ values }) => full || values.length > 1,
  );
  const names = full ? runs.metricNames(ids) : ['cycles', 'instructions'];
  const metrics = runs.metrics(ids, names);
  const rows = points.map(({ coordinates, run, problem }) => {
    const summary = summaries.get(run!);
    return [
      run,
      ...dimensions.map(({ name }) => numberOrText(coordinates[name])),
      summary ? statusLabel(summary) : problem === null ? 'deleted' : 'invalid',
      ...names.map((name) => metrics.get(run!)?.[name] ?? null),
      summary?.tags.join(', ') ?? '',
      summary?.note ?? '',
      problem ?? '',
    ];
  });
  const table = {
    title,
    columns: [
      'run',
      ...dimensions.map(({ name }) => name),
      'status',
      ...names,
      'tags',
      'note',
      'problem',
    ],
    rows,
  };
  return full ? table : withoutEmptyColumns(table);
}
