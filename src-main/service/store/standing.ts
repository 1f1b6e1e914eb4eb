import { InputError } from '@core/common/errors';
import { dimensionsOf } from '@core/lab/analysis/dataset';
import type { DocumentOf, ProjectDocument } from '@core/lab/documents/documents';
import { PROGRAM, SEED, SYSTEM, type Coordinates } from '@core/lab/documents/experiment';
import { experimentChanges } from '@core/lab/experiments/design';
import { planExperiment } from '@core/lab/experiments/plan';
import { inferRoster, rosterOf, type Roster } from '@core/lab/experiments/roster';
import { hashOf } from '../host/host-files';
import type { PointStore, PointWithStatus } from './points';
import type { RunStore } from './runs';

export interface Stores {
  points: PointStore;
  runs: RunStore;
}

/** How an experiment, as it was last started, stands to today's design. */
export interface Standing {
  /**
   * The points, and the roster of their names. These are today's names while the design is the same.
   * After a change, systems and programs keep theirs, since a new name may describe the new design.
   */
  points: PointWithStatus[];
  roster: Roster;
  today: Roster;
  changes: string[];
  /** Why it cannot be started as it is now. */
  problem?: string;
}

type Comparison = Pick<Standing, 'changes' | 'problem'> & { renamed?: Coordinates[] };

/** A chart is drawn again whenever a run ends, and planning a large experiment takes a while. */
const comparisons: WeakMap<Stores, Map<string, [key: string, Comparison]>> = new WeakMap();

function compare(
  { runs }: Stores,
  { body }: DocumentOf<'experiment'>,
  documents: readonly ProjectDocument[],
  points: readonly PointWithStatus[],
): Comparison {
  const ids = [...new Set(points.flatMap(({ run }) => run ?? []))];
  const snapshots = new Map(runs.snapshots(ids).map((snapshot, at) => [ids[at], snapshot]));
  try {
    const planned = planExperiment(body, documents);
    const started = points.map((point) => ({ ...point, snapshot: snapshots.get(point.run!) }));
    const changes = experimentChanges(started, planned);
    if (changes.length > 0) return { changes };
    return { changes, renamed: planned.map(({ coordinates }) => coordinates) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { changes: ['its systems, programs, axes or seeds'], problem: error.message };
  }
}

/** The roster with which an experiment was last started, and today's. */
export function rostersOf(
  { points }: Stores,
  { id, body }: DocumentOf<'experiment'>,
  documents: readonly ProjectDocument[],
): { started: Roster; today: Roster } {
  const started =
    points.roster(id) ??
    inferRoster(
      dimensionsOf(points.list(id).map(({ coordinates }) => coordinates)),
      rosterOf(body, documents),
    );
  return { started, today: rosterOf(body, documents, started) };
}

/** An axis that still varies the same thing takes today's label, whatever else has changed. */
function relabelled(
  points: readonly PointWithStatus[],
  started: Roster,
  today: Roster,
): Pick<Standing, 'points' | 'roster'> {
  const axis = started.axis.map(
    (old) => today.axis.find(({ id, varies }) => id === old.id && varies === old.varies) ?? old,
  );
  const names = [SYSTEM, PROGRAM, SEED, '__proto__', ...axis.map(({ name }) => name)];
  if (new Set(names).size < names.length) return { points: [...points], roster: started };
  const labels = new Map(started.axis.map(({ name }, at) => [name, axis[at].name]));
  const relabel = (coordinates: Coordinates): Coordinates =>
    Object.fromEntries(
      Object.entries(coordinates).map(([name, value]) => [labels.get(name) ?? name, value]),
    );
  return {
    points: points.map((point) => ({ ...point, coordinates: relabel(point.coordinates) })),
    roster: { ...started, axis },
  };
}

export function standingOf(
  stores: Stores,
  experiment: DocumentOf<'experiment'>,
  documents: readonly ProjectDocument[],
): Standing {
  const { id, body } = experiment;
  const points = stores.points.list(id);
  const { started, today } = rostersOf(stores, experiment, documents);
  if (points.length === 0) return { points, roster: today, today, changes: [] };

  const used = [...body.programs, ...body.systems.map(({ document }) => document)];
  const key = hashOf(
    JSON.stringify([
      body,
      documents.filter((document) => used.includes(document.id)),
      points.map(({ coordinates, run }) => [coordinates, run]),
    ]),
  );
  const known = comparisons.get(stores) ?? new Map<string, [string, Comparison]>();
  comparisons.set(stores, known);
  if (known.get(id)?.[0] !== key)
    known.set(id, [key, compare(stores, experiment, documents, points)]);
  const { renamed, ...comparison } = known.get(id)![1];
  if (!renamed) return { ...comparison, ...relabelled(points, started, today), today };
  return {
    ...comparison,
    points: points.map((point, at) => ({ ...point, coordinates: renamed[at] })),
    roster: today,
    today,
  };
}
