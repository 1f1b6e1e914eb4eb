import type Database from 'better-sqlite3';
import { InputError } from '@core/common/errors';
import { hashOf } from '../host/host-files';
import { DAMAGED, parseStored } from './failures';

/** Bytes kept once, under their hash. */
export class BlobStore {
  /** Those that undoing may need again, for as long as the project is open. */
  readonly held: Set<string> = new Set();
  private readonly insert: Database.Statement<[string, Uint8Array]>;
  private readonly select: Database.Statement<[string], Uint8Array>;

  constructor(private readonly database: Database.Database) {
    this.insert = database.prepare('INSERT OR IGNORE INTO blobs VALUES (?, ?)');
    this.select = database
      .prepare<[string], Uint8Array>('SELECT bytes FROM blobs WHERE hash = ?')
      .pluck();
  }

  put(bytes: Uint8Array): string {
    const hash = hashOf(bytes);
    this.insert.run(hash, Buffer.from(bytes));
    return hash;
  }

  get(hash: string): Uint8Array {
    const bytes = this.select.get(hash);
    if (!bytes) throw new InputError('A file that this refers to is missing from the project.');
    if (hashOf(bytes) !== hash) throw new InputError(DAMAGED);
    return bytes;
  }

  putJson(value: unknown): string {
    return this.put(Buffer.from(JSON.stringify(value)));
  }

  getJson<T>(hash: string): T {
    return parseStored<T>(Buffer.from(this.get(hash)).toString());
  }

  /** Deletes those that no run or document refers to, and that are not held. */
  collectGarbage(): void {
    const sql = `
      WITH holders (json) AS (
        SELECT body FROM documents WHERE kind = 'program'
        UNION ALL SELECT files FROM results WHERE files <> '[]'
        UNION ALL SELECT CAST(bytes AS TEXT) FROM blobs WHERE hash IN (SELECT program FROM runs)
      )
      DELETE FROM blobs WHERE hash NOT IN (
        SELECT system FROM runs
        UNION SELECT program FROM runs
        UNION SELECT elf FROM runs WHERE elf IS NOT NULL
        UNION SELECT metric_names FROM runs WHERE metric_names IS NOT NULL
        UNION SELECT value FROM holders, json_tree(holders.json) WHERE key = 'blob'
        UNION SELECT value FROM json_each(?)
      )`;
    this.database.prepare(sql).run(JSON.stringify([...this.held]));
  }
}
