import Database from 'better-sqlite3';
import { closeSync, openSync, readSync } from 'node:fs';
import { InputError, messageOf } from '@core/engine/errors';
import { codeOf, replaceFile, withFile } from '../host-files';

/** "CWRT". */
const APPLICATION_ID = 0x43575254;
const SQLITE_MAGIC = 'SQLite format 3\0';

/** Step N takes a project from format N to N + 1. A released step is never edited. */
const MIGRATIONS: readonly string[] = [
  `CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
   CREATE TABLE blobs (hash TEXT PRIMARY KEY, bytes BLOB NOT NULL) STRICT;
   CREATE TABLE documents (
     id TEXT PRIMARY KEY, kind TEXT NOT NULL, name TEXT NOT NULL, body TEXT NOT NULL
   ) STRICT;
   CREATE TABLE runs (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     hash TEXT NOT NULL,
     created INTEGER NOT NULL,
     status TEXT NOT NULL,
     system_name TEXT NOT NULL,
     program_name TEXT NOT NULL,
     label TEXT NOT NULL,
     system TEXT NOT NULL REFERENCES blobs,
     program TEXT NOT NULL REFERENCES blobs,
     arguments TEXT NOT NULL,
     seed INTEGER NOT NULL,
     max_cycles INTEGER NOT NULL,
     simulator TEXT NOT NULL,
     elf TEXT REFERENCES blobs,
     exit_code INTEGER,
     message TEXT NOT NULL DEFAULT '',
     cycles INTEGER,
     instructions INTEGER,
     host_seconds REAL,
     tags TEXT NOT NULL DEFAULT '[]',
     note TEXT NOT NULL DEFAULT '',
     metric_names TEXT REFERENCES blobs
   ) STRICT;
   CREATE INDEX runs_by_hash ON runs (hash);
   CREATE INDEX runs_by_status ON runs (status);
   CREATE TABLE results (
     run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
     total_cycles INTEGER NOT NULL,
     metrics TEXT NOT NULL,
     tables TEXT NOT NULL,
     warnings TEXT NOT NULL,
     files TEXT NOT NULL,
     stdout TEXT NOT NULL,
     stderr TEXT NOT NULL
   ) STRICT;
   CREATE TABLE points (
     experiment TEXT NOT NULL REFERENCES documents ON DELETE CASCADE,
     position INTEGER NOT NULL,
     coordinates TEXT NOT NULL,
     run INTEGER REFERENCES runs ON DELETE SET NULL,
     problem TEXT,
     PRIMARY KEY (experiment, position)
   ) STRICT;
   CREATE INDEX points_by_run ON points (run);`,
];

export const PROJECT_FORMAT = MIGRATIONS.length;

/** A database failure in the user's terms, or nothing if `error` is of another kind. */
export function describeStoreFailure(error: unknown): string | undefined {
  const code = codeOf(error);
  if (!code.startsWith('SQLITE_')) return undefined;
  if (code === 'SQLITE_FULL') return 'The project could not be saved: the disk is full.';
  if (code.startsWith('SQLITE_BUSY')) return 'The project is locked by another program.';
  if (/READONLY|CANTOPEN/.test(code))
    return 'The project cannot be written where it is. Use Save As to put it elsewhere.';
  if (/CORRUPT|NOTADB/.test(code)) return 'The project file is damaged.';
  return `The project could not be read or written: ${messageOf(error)}.`;
}

function migrate(database: Database.Database): void {
  const format = database.pragma('user_version', { simple: true }) as number;
  if (format === PROJECT_FORMAT) return;
  database.transaction(() => {
    for (const step of MIGRATIONS.slice(format)) database.exec(step);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${PROJECT_FORMAT}`);
  })();
}

/** Reads the header itself, so that SQLite never touches a file that is not ours to change. */
function checkHeader(path: string): void {
  const header = Buffer.alloc(100);
  withFile('open', path, () => {
    const file = openSync(path, 'r');
    try {
      readSync(file, header);
    } finally {
      closeSync(file);
    }
  });
  if (
    header.toString('latin1', 0, 16) !== SQLITE_MAGIC ||
    header.readUInt32BE(68) !== APPLICATION_ID
  ) {
    throw new InputError(`${path} is not a Corewright project.`);
  }
  if (header.readUInt32BE(60) > PROJECT_FORMAT) {
    throw new InputError(`${path} was saved by a newer Corewright, and has been left as it is.`);
  }
}

export function createDatabase(path: string): void {
  replaceFile(path, (temporary) => {
    const database = new Database(temporary);
    migrate(database);
    database.close();
  });
}

/** The default rollback journal stays: in WAL mode, a project copied alone would not be whole. */
export function openDatabase(path: string): Database.Database {
  checkHeader(path);
  let database: Database.Database | undefined;
  try {
    database = new Database(path, { fileMustExist: true });
    database.pragma('trusted_schema = OFF');
    if (database.pragma('quick_check(1)', { simple: true }) !== 'ok')
      throw new InputError('The project file is damaged.');
    migrate(database);
    return database;
  } catch (error) {
    database?.close();
    throw new InputError(`Cannot open ${path}. ${describeStoreFailure(error) ?? messageOf(error)}`);
  }
}
