import type Database from 'better-sqlite3';
import { InputError } from '@core/common/errors';
import type { Coordinates } from '@core/lab/documents/experiment';
import { rosterSchema, type Roster } from '@core/lab/experiments/roster';
import type { RunStatus } from '@core/lab/runs';
import { DAMAGED, parseStored } from './failures';

/** A point of an experiment as it was last started. It has a run, or a problem, or its run was deleted. */
export interface StoredPoint {
  coordinates: Coordinates;
  run: number | null;
  problem: string | null;
}

export type PointWithStatus = StoredPoint & { status: RunStatus | null; exitCode: number | null };

/** Rosters are among the settings, so that one is still there when a deletion is undone. */
const rosterKey = (experiment: string): string => `roster of ${experiment}`;

export class PointStore {
  constructor(private readonly database: Database.Database) {}

  replace(experiment: string, points: readonly StoredPoint[]): void {
    const insert = this.database.prepare('INSERT INTO points VALUES (?, ?, ?, ?, ?)');
    this.database.prepare('DELETE FROM points WHERE experiment = ?').run(experiment);
    points.forEach(({ coordinates, run, problem }, position) =>
      insert.run(experiment, position, JSON.stringify(coordinates), run, problem),
    );
  }

  list(experiment: string): PointWithStatus[] {
    return this.database
      .prepare<[string], Omit<PointWithStatus, 'coordinates'> & { coordinates: string }>(
        `SELECT coordinates, run, problem, status, exit_code AS exitCode FROM points LEFT JOIN runs ON runs.id = run
         WHERE experiment = ? ORDER BY position`,
      )
      .all(experiment)
      .map((row) => ({ ...row, coordinates: parseStored<Coordinates>(row.coordinates) }));
  }

  /** Whom the names in an experiment's points stand for. A project of format 1 does not say. */
  roster(experiment: string): Roster | undefined {
    const json = this.database
      .prepare<[string], string>('SELECT value FROM settings WHERE key = ?')
      .pluck()
      .get(rosterKey(experiment));
    if (json === undefined) return undefined;
    const { data } = rosterSchema.safeParse(parseStored(json));
    if (!data) throw new InputError(DAMAGED);
    return data;
  }

  setRoster(experiment: string, roster: Roster): void {
    this.database
      .prepare('INSERT OR REPLACE INTO settings VALUES (?, ?)')
      .run(rosterKey(experiment), JSON.stringify(roster));
  }

  runsOf(experiment: string): number[] {
    return [...new Set(this.list(experiment).flatMap(({ run }) => run ?? []))];
  }
}
