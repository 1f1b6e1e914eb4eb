import { groupBy } from '@core/experiment/aggregate';
import { SEED, type Coordinates } from '@core/experiment/experiment';
import { dimensionsOf, settingsOf, type DataPoint, type Dataset } from '@core/experiment/dataset';
import type { ReportSource } from '@core/experiment/report/compose';
import { numberOrText, withoutEmptyColumns, type Table } from '@core/experiment/table';
import { parseSize } from '@core/engine/parameters';
import type { DocumentKind, DocumentOf, ProjectDocument } from '@core/workbench/documents';
import { hasResult, statusLabel, succeeded } from '@core/workbench/runs';
import { abridge, plural } from '@core/workbench/text';
import { version } from '../../package.json';
import { hashOf } from './host-files';
import type { PointWithStatus } from './store/points';
import type { Project } from './store/project';
import { compilerVersion } from './toolchain/c-library';

const ABSENT = '–';

function stateOf({ status, exitCode, problem }: PointWithStatus): DataPoint['state'] {
  if (status && succeeded({ status, exitCode })) return 'ok';
  return problem !== null || status === 'error' || hasResult(status) ? 'failed' : 'missing';
}

const byNumberThenText = (a: string, b: string): number =>
  parseSize(a) - parseSize(b) || a.localeCompare(b, 'en', { numeric: true });

/** A project's results, as charts, tables and reports read them. Each instance reads them once. */
export class Results implements ReportSource {
  private readonly points: Map<string | undefined, PointWithStatus[]> = new Map();

  /** `unsaved` documents count as the project's. */
  constructor(
    private readonly project: Project,
    private readonly unsaved: readonly ProjectDocument[] = [],
  ) {}

  document<Kind extends DocumentKind>(kind: Kind, id: string): DocumentOf<Kind> {
    const unsaved = this.unsaved.find((document) => document.id === id);
    return (unsaved as DocumentOf<Kind> | undefined) ?? this.project.document(kind, id);
  }

  dataset(experiment: string | undefined): Dataset {
    const { runs } = this.project;
    const points = this.pointsOf(experiment);
    const finished = points.filter((point) => stateOf(point) === 'ok').map(({ run }) => run!);
    const dimensions = dimensionsOf(points.map(({ coordinates }) => coordinates));
    if (experiment === undefined)
      for (const { values } of dimensions) values.sort(byNumberThenText);
    return {
      dimensions,
      metricNames: runs.metricNames(finished),
      points: (names) => {
        const metrics = runs.metrics(finished, names);
        return points.map((point) => ({
          coordinates: point.coordinates,
          state: stateOf(point),
          metrics: metrics.get(point.run!) ?? {},
        }));
      },
    };
  }

  /** A row for each point of an experiment, invalid ones too, or for each run of the project. */
  runs(
    experiment: string | undefined,
    { ids, allMetrics }: { ids?: readonly number[]; allMetrics: boolean },
  ): Table {
    if (experiment === undefined) return this.table('Runs', this.looseRuns(ids), allMetrics);
    const wanted = ids && new Set(ids);
    const points = this.pointsOf(experiment).filter(({ run }) => !wanted || wanted.has(run!));
    return this.table(
      `Runs of ${this.document('experiment', experiment).name}`,
      points,
      allMetrics,
    );
  }

  provenance(experiments: readonly (string | undefined)[]): Table {
    const { runs } = this.project;
    const rows = experiments.flatMap((experiment) => {
      const points = this.pointsOf(experiment);
      const origins = runs.origins(points.flatMap(({ run }) => run ?? []));
      const count = (state: DataPoint['state']): number =>
        points.filter((point) => stateOf(point) === state).length;
      const dates = origins
        .map(({ created }) => new Date(created).toISOString().slice(0, 10))
        .sort();
      const name =
        experiment === undefined ? 'All runs' : this.document('experiment', experiment).name;
      const dimensions = dimensionsOf(points.map(({ coordinates }) => coordinates)).map(
        ({ name, values }) => `${name}: ${abridge(values)}`,
      );
      const facts = [
        `${plural(points.length, 'point')}: ${count('ok')} succeeded, ${count('failed')} failed, ${count('missing')} missing`,
        ...dimensions,
        `started ${[...new Set([dates[0], dates.at(-1)])].join(' to ')} on simulator version ${abridge(origins.map(({ simulator }) => simulator))}`,
        `digest of the runs’ inputs ${hashOf(
          origins
            .map(({ hash }) => hash)
            .sort()
            .join(),
        ).slice(0, 16)}`,
      ];
      const snapshots = runs.snapshots(origins.map(({ id }) => id));
      const programs = [...groupBy(snapshots, ({ programName }) => programName)].map(
        ([programName, uses]) => {
          const versions = uses.map(({ program }) => program);
          const digests = [...new Set(versions.map(({ elf, files }) => elf?.blob ?? files))].map(
            (code) =>
              (typeof code === 'string'
                ? code
                : hashOf(code.map(({ text }) => text).join(''))
              ).slice(0, 16),
          );
          const details = [
            abridge(
              versions.flatMap(({ elf, files }) => (elf ? [elf] : files).map((file) => file.name)),
            ),
            `SHA-256 ${abridge(digests)}`,
            `flags: ${abridge(versions.map(({ elf, flags }) => (elf ? 'none' : flags)))}`,
            `arguments: ${abridge(versions.map((version) => version.arguments || 'none'))}`,
          ];
          return [`Program ${programName}`, details.join('; ')];
        },
      );
      return origins.length > 0 ? [[name, facts.join('; ')], ...programs] : [[name, 'Not run yet']];
    });
    const made = `Corewright ${version} (compiler: zig cc ${compilerVersion()}), from the project ${this.project.name}, on ${new Date().toISOString().slice(0, 10)}`;
    return {
      title: 'Where these results come from',
      columns: ['What', 'Details'],
      rows: [['This report', made], ...rows],
    };
  }

  private pointsOf(experiment: string | undefined): PointWithStatus[] {
    if (!this.points.has(experiment)) {
      if (experiment !== undefined) this.document('experiment', experiment);
      this.points.set(
        experiment,
        experiment === undefined ? this.distinctRuns() : this.project.points.list(experiment),
      );
    }
    return this.points.get(experiment)!;
  }

  /** The same run made twice is one point, and no evidence of a small spread. */
  private distinctRuns(): PointWithStatus[] {
    const points = this.looseRuns().sort((a, b) => +hasResult(a.status) - +hasResult(b.status));
    return [...new Map(points.map((point) => [JSON.stringify(point.coordinates), point])).values()];
  }

  /** Runs outside any experiment have as dimensions all the settings in which they differ. */
  private looseRuns(ids?: readonly number[]): PointWithStatus[] {
    const { runs } = this.project;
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

  private table(title: string, points: readonly PointWithStatus[], full: boolean): Table {
    const { runs } = this.project;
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
}
