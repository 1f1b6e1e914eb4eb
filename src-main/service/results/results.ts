import { groupBy } from '@core/common/collections';
import { InputError } from '@core/common/errors';
import { isSelected, respell } from '@core/lab/analysis/aggregate';
import { dimensionsOf, type DataPoint, type Dataset } from '@core/lab/analysis/dataset';
import type { DocumentKind, DocumentOf, ProjectDocument } from '@core/lab/documents/documents';
import { SYSTEM } from '@core/lab/documents/experiment';
import type { Report } from '@core/lab/documents/report';
import type { Selection } from '@core/lab/documents/selection';
import { systemDesign, type Notice } from '@core/lab/experiments/design';
import { followNames, type Referring } from '@core/lab/experiments/references';
import { EMPTY_ROSTER } from '@core/lab/experiments/roster';
import type { ReportSource } from '@core/lab/reports/compose';
import { inOrder, type ShownRun } from '@core/lab/reports/shown-systems';
import { hasResult, succeeded } from '@core/lab/runs';
import { changedParts, claimsOf, studyDesign } from '@core/lab/studies/study-record';
import type { Table } from '@core/lab/tables/table';
import type { SystemFile } from '@core/machine/system/system-file';
import type { PointWithStatus } from '../store/points';
import type { Project } from '../store/project';
import { standingOf, type Standing } from '../store/standing';
import { experimentNotices, singleRunNotices } from './notices';
import { provenanceTable, type RunGroup } from './provenance';
import { loosePoints, runsTable } from './run-tables';

function stateOf({ status, exitCode, problem }: PointWithStatus): DataPoint['state'] {
  if (status && succeeded({ status, exitCode })) return 'ok';
  return problem !== null || status === 'error' || hasResult(status) ? 'failed' : 'missing';
}

const runsIn = (points: readonly PointWithStatus[]): number[] =>
  points.flatMap(({ run }) => run ?? []);

function once<Key, T>(known: Map<Key, T>, key: Key, make: () => T): T {
  if (!known.has(key)) known.set(key, make());
  return known.get(key)!;
}

/** A project's results, as charts, tables and reports read them. Each instance reads them once. */
export class Results implements ReportSource {
  private readonly documents: ProjectDocument[];
  private readonly standings: Map<string, Standing> = new Map();
  private readonly points: Map<string | undefined, PointWithStatus[]> = new Map();
  private readonly datasets: Map<string | undefined, Dataset> = new Map();
  private readonly shown: Map<string | undefined, ShownRun[]> = new Map();

  /** `unsaved` documents count as the project's. */
  constructor(
    private readonly project: Project,
    unsaved: readonly ProjectDocument[] = [],
  ) {
    this.documents = [...unsaved, ...project.documents()];
  }

  document<Kind extends DocumentKind>(kind: Kind, id: string): DocumentOf<Kind> {
    const found = this.all(kind).find((document) => document.id === id);
    if (!found) throw new InputError(`That ${kind} is no longer in the project.`);
    return found;
  }

  standing(experiment: string): Standing {
    return once(this.standings, experiment, () =>
      standingOf(this.project, this.document('experiment', experiment), this.documents),
    );
  }

  /** They are empty for all runs, and for an experiment that is gone. */
  rosters(experiment: string | undefined): Pick<Standing, 'roster' | 'today'> {
    return this.hasExperiment(experiment)
      ? this.standing(experiment)
      : { roster: EMPTY_ROSTER, today: EMPTY_ROSTER };
  }

  resolve<T extends Referring>(referring: T): T {
    const { experiment } = referring;
    if (!this.hasExperiment(experiment)) return referring;
    const { metricNames } = this.dataset(experiment);
    return followNames(referring, this.standing(experiment).roster, metricNames);
  }

  dataset(experiment: string | undefined): Dataset {
    return once(this.datasets, experiment, () => {
      const { runs } = this.project;
      const points = this.pointsOf(experiment);
      const finished = runsIn(points.filter((point) => stateOf(point) === 'ok'));
      const dimensions = dimensionsOf(points.map(({ coordinates }) => coordinates));
      if (experiment === undefined)
        for (const dimension of dimensions) dimension.values = inOrder(dimension.values);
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
    });
  }

  /** A row for each point of an experiment, invalid ones too, or for each run of the project. */
  runs(
    experiment: string | undefined,
    { ids, allMetrics }: { ids?: readonly number[]; allMetrics: boolean },
  ): Table {
    const { runs } = this.project;
    if (experiment === undefined)
      return runsTable(runs, 'Runs', loosePoints(runs, ids), allMetrics);
    const wanted = ids && new Set(ids);
    const points = this.pointsOf(experiment).filter(({ run }) => !wanted || wanted.has(run!));
    return runsTable(runs, `Runs of ${this.nameOf(experiment)}`, points, allMetrics);
  }

  selectedRuns(experiment: string | undefined, selection?: Selection): ShownRun[] {
    const all = once(this.shown, experiment, () =>
      this.withSnapshots(this.pointsOf(experiment), experiment),
    );
    if (!selection) return all;
    const spelt = respell(selection, this.dataset(experiment));
    return all.filter(({ coordinates }) => isSelected(coordinates, spelt));
  }

  singleRuns(ids: readonly number[]): ShownRun[] {
    return ids.flatMap((id) =>
      this.withSnapshots(loosePoints(this.project.runs, [id]), undefined).map((run) => ({
        ...run,
        origin: `Run ${id}`,
      })),
    );
  }

  notices(experiments: readonly (string | undefined)[], ids: readonly number[] = []): Notice[] {
    const { runs } = this.project;
    const showsAll = experiments.includes(undefined);
    const concerned = this.all('experiment').filter(
      ({ id }) =>
        showsAll ||
        experiments.includes(id) ||
        (ids.length > 0 && runsIn(this.pointsOf(id)).some((run) => ids.includes(run))),
    );
    const covered = new Set(concerned.flatMap(({ id }) => runsIn(this.pointsOf(id))));
    const ofSingle = (id: number): Notice[] =>
      singleRunNotices(id, runs.snapshot(id), this.documents);
    // A timeline stays with its run, so a new run would not bring it up to date.
    const ofTimelines = runs
      .list(ids.filter((id) => !covered.has(id)))
      .flatMap(({ id, label }): Notice[] =>
        label === ''
          ? ofSingle(id).map(({ about, text }) => ({ about, text }))
          : [{ about: 'design', text: `Run ${id} is no longer a part of its experiment.` }],
      );
    return [
      ...concerned.flatMap((experiment) =>
        experimentNotices(experiment, this.standing(experiment.id), this.versionsIn(experiment.id)),
      ),
      ...(showsAll ? this.latestSingleRuns().flatMap(ofSingle) : []),
      ...ofTimelines,
    ];
  }

  studyChanges(report: Report): string[] {
    const { study } = report;
    if (!study) return [];
    const own = this.documents.filter(({ id }) => study.documents.includes(id));
    const design = studyDesign(own, claimsOf(report), (id) => this.standing(id).today);
    const parts = changedParts(study.design, design);
    if (parts.length > 0) return parts;
    const experiments = own.filter(({ kind }) => kind === 'experiment').map(({ id }) => id);
    // The design may have been put back, after runs of another.
    if (experiments.some((id) => this.standing(id).changes.length > 0)) return ['runs'];
    const versions = experiments.flatMap((id) => this.versionsIn(id));
    return versions.some((version) => version !== study.simulator) ? ['simulator version'] : [];
  }

  provenance(experiments: readonly (string | undefined)[], ids: readonly number[]): Table {
    const groupOf = (name: string, points: PointWithStatus[], runs: ShownRun[]): RunGroup => ({
      name,
      points: points.map((point) => ({ coordinates: point.coordinates, state: stateOf(point) })),
      runs,
    });
    return provenanceTable(this.project, [
      ...experiments.map((id) =>
        groupOf(this.nameOf(id), this.pointsOf(id), this.selectedRuns(id)),
      ),
      ...this.singleRuns(ids).map((run) =>
        groupOf(run.origin, loosePoints(this.project.runs, [run.id]), [run]),
      ),
    ]);
  }

  private all<Kind extends DocumentKind>(kind: Kind): DocumentOf<Kind>[] {
    return this.documents.filter((document) => document.kind === kind) as DocumentOf<Kind>[];
  }

  private hasExperiment(wanted: string | undefined): wanted is string {
    return this.all('experiment').some(({ id }) => id === wanted);
  }

  private nameOf(experiment: string | undefined): string {
    return experiment === undefined ? 'All runs' : this.document('experiment', experiment).name;
  }

  private versionsIn(experiment: string): string[] {
    const origins = this.project.runs.origins(runsIn(this.pointsOf(experiment)));
    return origins.map(({ simulator }) => simulator);
  }

  private pointsOf(experiment: string | undefined): PointWithStatus[] {
    if (experiment !== undefined) return this.standing(experiment).points;
    return once(this.points, experiment, () => {
      // The same run made twice is one point, and no evidence of a small spread.
      const points = loosePoints(this.project.runs).sort(
        (a, b) => +hasResult(a.status) - +hasResult(b.status),
      );
      return [...new Map(points.map((each) => [JSON.stringify(each.coordinates), each])).values()];
    });
  }

  /** For each system and program, the last run that was started by itself. */
  private latestSingleRuns(): number[] {
    const singles = this.project.runs.list().filter(({ label }) => label === '');
    const pairs = groupBy(singles, (run) => JSON.stringify([run.systemName, run.programName]));
    return [...pairs.values()].map((runs) => runs.at(-1)!.id);
  }

  /** The system of the project behind each run of these experiments. */
  private systemsBehind(experiments: readonly string[]): Map<number | null, string | undefined> {
    return new Map(
      experiments.flatMap((id) => {
        const { points, roster } = this.standing(id);
        return points.map(({ run, coordinates }) => [
          run,
          roster.system.find(({ name }) => name === coordinates[SYSTEM])?.document,
        ]);
      }),
    );
  }

  /** Outside an experiment, a run's system is known by its name, or else by its design. */
  private systemLike(system: SystemFile): string | undefined {
    const systems = this.all('system');
    const design = (each: SystemFile): string => JSON.stringify(systemDesign(each));
    const found =
      systems.find(({ name }) => name === system.name) ??
      systems.find(({ body }) => design(body) === design(system));
    return found?.id;
  }

  private withSnapshots(
    points: readonly PointWithStatus[],
    experiment: string | undefined,
  ): ShownRun[] {
    const run = points.filter((point) => point.run !== null);
    const snapshots = this.project.runs.snapshots(runsIn(run));
    const { system: members } = this.rosters(experiment).roster;
    const behind =
      experiment === undefined
        ? this.systemsBehind(this.all('experiment').map(({ id }) => id))
        : undefined;
    return run.map(({ run: id, coordinates }, at) => ({
      id: id!,
      snapshot: snapshots[at],
      coordinates,
      origin: this.nameOf(experiment),
      document: behind
        ? (behind.get(id) ?? this.systemLike(snapshots[at].system))
        : members.find(({ name }) => name === coordinates[SYSTEM])?.document,
    }));
  }
}
