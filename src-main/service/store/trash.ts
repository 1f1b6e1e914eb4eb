import type Database from 'better-sqlite3';
import { InputError } from '@core/common/errors';

type Row = Record<string, unknown>;

interface Removed {
  document: Row;
  /** The ids of the documents that stood before it. */
  earlier: string[];
  points: Row[];
}

/** Deletes documents, and remembers them whole for as long as the project is open. */
export class Trash {
  private removed: Map<string, Removed> = new Map();

  constructor(private readonly database: Database.Database) {}

  /** Call it within a transaction. */
  put(id: string): void {
    const { database } = this;
    const document = database
      .prepare<[string], Row>('SELECT * FROM documents WHERE id = ?')
      .get(id);
    if (!document) return;
    const earlier = database
      .prepare<[string], string>(
        'SELECT id FROM documents WHERE rowid < (SELECT rowid FROM documents WHERE id = ?)',
      )
      .pluck()
      .all(id);
    const points = database
      .prepare<[string], Row>('SELECT * FROM points WHERE experiment = ?')
      .all(id);
    database.prepare('DELETE FROM documents WHERE id = ?').run(id);
    this.removed.set(id, { document, earlier, points });
  }

  /** Call it within a transaction. A point whose run has been deleted meanwhile comes back without. */
  restore(id: string): void {
    const removed = this.removed.get(id);
    if (!removed) throw new InputError('That document cannot be brought back any more.');
    const runs = new Set(this.database.prepare('SELECT id FROM runs').pluck().all());
    this.insert('documents', [{ rowid: this.makeRoomAfter(removed.earlier), ...removed.document }]);
    this.insert(
      'points',
      removed.points.map((point) => (runs.has(point.run) ? point : { ...point, run: null })),
    );
  }

  /** For a copy of the project that takes its place. */
  inherit(other: Trash): void {
    this.removed = other.removed;
  }

  /** Documents are in the order of their row ids. Returns one that is free. */
  private makeRoomAfter(ids: readonly string[]): number {
    const { database } = this;
    const last = database
      .prepare<[string], number>(
        'SELECT coalesce(max(rowid), 0) FROM documents WHERE id IN (SELECT value FROM json_each(?))',
      )
      .pluck()
      .get(JSON.stringify(ids))!;
    // In two steps, since no two rows may have one id even for a moment.
    database.prepare('UPDATE documents SET rowid = -rowid - 1 WHERE rowid > ?').run(last);
    database.exec('UPDATE documents SET rowid = -rowid WHERE rowid < 0');
    return last + 1;
  }

  private insert(table: 'documents' | 'points', rows: readonly Row[]): void {
    if (rows.length === 0) return;
    const columns = Object.keys(rows[0]);
    const names = columns.map((name) => `"${name.replaceAll('"', '""')}"`);
    const insert = this.database.prepare(
      `INSERT INTO ${table} (${names.join()}) VALUES (${columns.map(() => '?').join()})`,
    );
    for (const row of rows) insert.run(columns.map((name) => row[name]));
  }
}
