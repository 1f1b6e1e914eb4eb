import type Database from 'better-sqlite3';
import { basename, resolve } from 'node:path';
import { InputError } from '@core/engine/errors';
import { conform } from '@core/system/json';
import {
  DOCUMENT_SCHEMAS,
  PROJECT_EXTENSION,
  type DocumentKind,
  type DocumentOf,
  type ProjectDocument,
} from '@core/workbench/documents';
import { replaceFile } from '../host-files';
import { BlobStore } from './blobs';
import { createDatabase, openDatabase } from './database';
import { PointStore } from './points';
import { RunStore } from './runs';

interface DocumentRow {
  id: string;
  kind: DocumentKind;
  name: string;
  body: string;
}

const checked = (kind: DocumentKind, name: string, body: unknown): unknown =>
  conform<unknown>(DOCUMENT_SCHEMAS[kind], body, `The ${kind} "${name}"`);

const toDocument = (row: DocumentRow): ProjectDocument =>
  ({ ...row, body: checked(row.kind, row.name, JSON.parse(row.body)) }) as ProjectDocument;

/** One project file. Every change is saved as it is made. */
export class Project {
  readonly path: string;
  readonly name: string;
  readonly blobs: BlobStore;
  readonly runs: RunStore;
  readonly points: PointStore;
  private readonly database: Database.Database;

  constructor(path: string) {
    this.path = resolve(path);
    this.name = basename(path, PROJECT_EXTENSION);
    this.database = openDatabase(path);
    this.blobs = new BlobStore(this.database);
    this.runs = new RunStore(this.database, this.blobs);
    this.points = new PointStore(this.database);
  }

  static create(path: string): Project {
    createDatabase(path);
    return new Project(path);
  }

  /** Makes several changes as one: after a crash, all of them are there or none. */
  atomically<T>(changes: () => T): T {
    return this.database.transaction(changes).immediate();
  }

  /** Changes whenever another program writes to the file. */
  outsideVersion(): number {
    return this.database.pragma('data_version', { simple: true }) as number;
  }

  setting(key: string): string | undefined {
    return this.database
      .prepare<[string], string>('SELECT value FROM settings WHERE key = ?')
      .pluck()
      .get(key);
  }

  setSetting(key: string, value: string): void {
    this.database.prepare('INSERT OR REPLACE INTO settings VALUES (?, ?)').run(key, value);
  }

  documents(): ProjectDocument[] {
    return this.database
      .prepare<[], DocumentRow>('SELECT * FROM documents ORDER BY rowid')
      .all()
      .map(toDocument);
  }

  document<Kind extends DocumentKind>(kind: Kind, id: string): DocumentOf<Kind> {
    const row = this.row(id);
    if (row?.kind !== kind) throw new InputError(`That ${kind} is no longer in the project.`);
    return toDocument(row) as DocumentOf<Kind>;
  }

  addDocument({ id, kind, name, body }: Omit<DocumentRow, 'body'> & { body: unknown }): void {
    this.database
      .prepare('INSERT INTO documents VALUES (?, ?, ?, ?)')
      .run(id, kind, name, JSON.stringify(checked(kind, name, body)));
  }

  updateDocument(id: string, name: string, body: unknown): void {
    const row = this.row(id);
    if (!row) throw new InputError(`"${name}" is not in the open project.`);
    this.database
      .prepare('UPDATE documents SET name = ?, body = ? WHERE id = ?')
      .run(name, JSON.stringify(checked(row.kind, name, body)), id);
  }

  removeDocument(id: string): void {
    this.database.prepare('DELETE FROM documents WHERE id = ?').run(id);
  }

  copyTo(path: string): void {
    replaceFile(path, (temporary) => this.database.prepare('VACUUM INTO ?').run(temporary));
  }

  close(): void {
    this.database.close();
  }

  private row(id: string): DocumentRow | undefined {
    return this.database
      .prepare<[string], DocumentRow>('SELECT * FROM documents WHERE id = ?')
      .get(id);
  }
}
