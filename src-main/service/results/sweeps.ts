import { planExperiment, type PlannedPoint } from '@core/lab/experiments/plan';
import { hasResult } from '@core/lab/runs';
import type { SweepPreview } from '@core/workbench/api';
import type { Project } from '../store/project';
import { contentHash } from '../store/runs';
import { rostersOf } from '../store/standing';
import { identifyUsersOf } from './identities';
import { Results } from './results';

const LISTED_PROBLEMS = 200;

function plan(project: Project, experiment: string): PlannedPoint[] {
  return planExperiment(project.document('experiment', experiment).body, project.documents());
}

/** What starting an experiment would do. */
export function previewSweep(project: Project, experiment: string): SweepPreview {
  const points = plan(project, experiment);
  const known = project.runs.byHash();
  const invalid = points.flatMap((point) =>
    'problem' in point ? [{ coordinates: point.coordinates, problem: point.problem }] : [],
  );
  const hashes = points.flatMap((point) =>
    'snapshot' in point ? [contentHash(point.snapshot)] : [],
  );
  const open = hashes.filter((hash) => !hasResult(known.get(hash)?.status));
  const outdated = new Results(project).notices([experiment]).length > 0;
  return {
    total: points.length,
    finished: hashes.length - open.length,
    toRun: new Set(open).size,
    invalidCount: invalid.length,
    invalid: invalid.slice(0, LISTED_PROBLEMS),
    outdated,
  };
}

/**
 * Gives every point of an experiment a run, reusing any with the same content, and returns those
 * that still have to be simulated. They are `queued`, or `exported` if they will run elsewhere.
 */
export function prepareSweep(
  project: Project,
  experiment: string,
  status: 'queued' | 'exported',
): number[] {
  const points = plan(project, experiment);
  const { runs } = project;
  return project.atomically(() => {
    const known = runs.byHash();
    const open = new Set<number>();
    const stored = points.map((point) => {
      const { coordinates } = point;
      if ('problem' in point) return { coordinates, run: null, problem: point.problem };
      const hash = contentHash(point.snapshot);
      const run = known.get(hash) ?? { id: runs.add(point.snapshot, point.label), status };
      known.set(hash, run);
      if (!hasResult(run.status)) open.add(run.id);
      return { coordinates, run: run.id, problem: null };
    });
    const document = project.document('experiment', experiment);
    project.points.setRoster(experiment, rostersOf(project, document, project.documents()).today);
    project.points.replace(experiment, stored);
    identifyUsersOf(project, experiment);
    runs.move([...open], ['queued', 'exported', 'cancelled', 'error'], status);
    return [...open];
  });
}
