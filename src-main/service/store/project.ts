import type Database from 'better-sqlite3';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '@core/common/errors';
import { conform } from '@core/common/json';
import {
  DOCUMENT_SCHEMAS,
  PROJECT_EXTENSION,
  type BodyOf,
  type DocumentKind,
  type DocumentOf,
  type ProjectDocument,
} from '@core/lab/documents/documents';
import { BlobStore } from './blobs';
import { cannotOpen, initializeDatabase, openDatabase, PROJECT_FORMAT } from './database';
import { parseStored } from './failures';
import { journalOf, placeNewDatabase, replaceDatabase } from './placing';
import { PointStore } from './points';
import { RunStore } from './runs';
import { Trash } from './trash';
import { markOpen, otherUser } from './users';

interface DocumentRow {
  id: string;
  kind: DocumentKind;
  name: string;
  body: string;
}

const checked = (kind: DocumentKind, name: string, body: unknown): unknown =>
  conform<unknown>(DOCUMENT_SCHEMAS[kind], body, `The ${kind} "${name}"`);

const toDocument = (row: DocumentRow): ProjectDocument =>
  ({ ...row, body: checked(row.kind, row.name, parseStored(row.body)) }) as ProjectDocument;

/** Saving needs the folder too, for the journal. */
function isWritable(path: string): boolean {
  try {
    for (const each of [path, dirname(journalOf(path))]) accessSync(each, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function inodeOf(path: string): bigint | undefined {
  try {
    return statSync(path, { bigint: true }).ino;
  } catch {
    return undefined;
  }
}

/** One project file. Every change is saved as it is made. */
export class Project {
  readonly path: string;
  readonly name: string;
  readonly blobs: BlobStore;
  readonly runs: RunStore;
  readonly points: PointStore;
  readonly readOnly: boolean;
  /** What the user should be told of how the file was found. */
  readonly warnings: string[] = [];
  private readonly database: Database.Database;
  private readonly trash: Trash;
  private readonly inode: bigint | undefined;
  private readonly unmark: () => void;

  constructor(path: string) {
    this.path = resolve(path);
    this.name = basename(path, PROJECT_EXTENSION);
    // Marked before anything is written, so that others do not take this one's journal for a crash.
    this.unmark = markOpen(path);
    const earlier = otherUser(path);
    const hadJournal = existsSync(journalOf(path));
    const other = earlier ?? otherUser(path);
    try {
      this.database = openDatabase(path);
    } catch (error) {
      this.unmark();
      throw error;
    }
    this.inode = inodeOf(path);
    this.readOnly = !isWritable(path);
    this.blobs = new BlobStore(this.database);
    this.runs = new RunStore(this.database, this.blobs);
    this.points = new PointStore(this.database);
    this.trash = new Trash(this.database);
    try {
      this.documents();
    } catch (error) {
      this.close();
      throw cannotOpen(path, error);
    }
    if (other !== undefined) {
      this.warnings.push(
        `${this.name} is also open in another Corewright (process ${other}). The changes of both go into the one file.`,
      );
    } else if (hadJournal) {
      this.warnings.push(
        `The last save of ${this.name} was cut short. The project is whole, as it was before that change.`,
      );
      this.clearJournal();
    }
  }

  /**
   * Makes a project, unless there is a file at `path` already. It appears there only when `fill` has
   * succeeded, so nobody sees it half made, and a refusal leaves nothing.
   */
  static createIfAbsent(path: string, fill?: (draft: Project) => void): Project | undefined {
    if (existsSync(path)) return undefined;
    const isPlaced = placeNewDatabase(path, (file) => {
      initializeDatabase(file);
      if (!fill) return;
      const draft = new Project(file);
      try {
        fill(draft);
      } finally {
        draft.close();
      }
    });
    return isPlaced ? new Project(path) : undefined;
  }

  static create(path: string, fill?: (draft: Project) => void): Project {
    const project = Project.createIfAbsent(path, fill);
    if (!project) throw new InputError(`${path} exists already.`);
    return project;
  }

  /** Makes several changes as one: after a crash, all of them are there or none. */
  atomically<T>(changes: () => T): T {
    return this.database.transaction(changes).immediate();
  }

  /** Changes whenever another program writes to the file. */
  outsideVersion(): number {
    return this.database.pragma('data_version', { simple: true }) as number;
  }

  /** Whether the path now leads to another file, or to none. */
  isDisplaced(): boolean {
    return inodeOf(this.path) !== this.inode;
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

  findDocument(id: string): ProjectDocument | undefined {
    const row = this.row(id);
    return row && toDocument(row);
  }

  addDocument({ id, kind, name, body }: Omit<DocumentRow, 'body'> & { body: unknown }): void {
    this.database
      .prepare('INSERT INTO documents VALUES (?, ?, ?, ?)')
      .run(id, kind, name, JSON.stringify(checked(kind, name, body)));
  }

  updateDocument(id: string, name: string, body: unknown): void {
    const row = this.row(id);
    if (!row) throw new InputError(`"${name}" is not in the open project.`);
    this.holdFiles(row);
    this.database
      .prepare('UPDATE documents SET name = ?, body = ? WHERE id = ?')
      .run(name, JSON.stringify(checked(row.kind, name, body)), id);
  }

  removeDocument(id: string): void {
    this.atomically(() => {
      this.holdFiles(this.row(id));
      this.trash.put(id);
    });
  }

  /** Brings back a document that was removed since the project was opened, unless it is back already. */
  restoreDocument(id: string): void {
    this.atomically(() => this.row(id) ?? this.trash.restore(id));
  }

  /** What could be undone in a project can be undone in the copy that takes its place. */
  succeed(original: Project): this {
    this.trash.inherit(original.trash);
    for (const hash of original.blobs.held) this.blobs.held.add(hash);
    return this;
  }

  copyTo(path: string): void {
    const other = otherUser(path);
    if (other !== undefined) {
      throw new InputError(
        `${path} is open in another Corewright (process ${other}). Close it there, or choose another name.`,
      );
    }
    replaceDatabase(path, (temporary) => this.database.prepare('VACUUM INTO ?').run(temporary));
  }

  close(): void {
    this.database.close();
    this.unmark();
  }

  /** A journal with nothing to undo stays until the next write. */
  private clearJournal(): void {
    try {
      if (existsSync(journalOf(this.path)))
        this.database.pragma(`user_version = ${PROJECT_FORMAT}`);
    } catch {
      // It does no harm where it cannot be removed.
    }
  }

  /** Keeps the files of a version that is about to go, since undoing may bring it back. */
  private holdFiles(row: DocumentRow | undefined): void {
    if (row?.kind !== 'program') return;
    const { elf, inputs } = parseStored<BodyOf<'program'>>(row.body);
    for (const { blob } of elf ? [elf, ...inputs] : inputs) this.blobs.held.add(blob);
  }

  private row(id: string): DocumentRow | undefined {
    return this.database
      .prepare<[string], DocumentRow>('SELECT * FROM documents WHERE id = ?')
      .get(id);
  }
}
