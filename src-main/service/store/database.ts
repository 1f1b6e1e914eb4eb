import Database from 'better-sqlite3';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError, messageOf } from '@core/common/errors';
import { codeOf, withFile } from '../host/host-files';
import { DAMAGED, describeStoreFailure } from './failures';
import { migrateToFormat2 } from './format-2';
import { waitUntilPlaced } from './placing';

/** "CWRT". */
const APPLICATION_ID = 0x43575254;
const SQLITE_MAGIC = 'SQLite format 3\0';

/** Step N takes a project from format N to N + 1. A released step is never edited. SQL changes the
 * tables, and a function what is in them. */
const MIGRATIONS: readonly (string | ((database: Database.Database) => void))[] = [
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
  migrateToFormat2,
];

export const PROJECT_FORMAT = MIGRATIONS.length;

const formatOf = (database: Database.Database): number =>
  database.pragma('user_version', { simple: true }) as number;

function migrate(database: Database.Database): void {
  if (formatOf(database) === PROJECT_FORMAT) return;
  const upgrade = database.transaction(() => {
    // Another process may have done it while this one waited for the lock.
    const format = formatOf(database);
    if (format >= PROJECT_FORMAT) return;
    for (const step of MIGRATIONS.slice(format)) {
      if (typeof step === 'string') database.exec(step);
      else step(database);
    }
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${PROJECT_FORMAT}`);
  });
  upgrade.immediate();
}

/** Format 1 has the tables of format 2, so a file that cannot be written is read as it is. */
function migrateIfWritable(database: Database.Database): void {
  try {
    migrate(database);
  } catch (error) {
    if (!/^SQLITE_(READONLY|CANTOPEN|PERM|FULL|IOERR_WRITE|BUSY)/.test(codeOf(error))) throw error;
  }
}

/** Reads the header itself, so that SQLite never touches a file that is not ours to change. */
function checkHeader(path: string): void {
  const header = Buffer.alloc(100);
  withFile('open', path, () => {
    waitUntilPlaced(path);
    if (!statSync(path).isFile()) throw new InputError(`${path} is not a Corewright project.`);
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

function schemaOf(database: Database.Database): string[] {
  return database
    .prepare<[], string>('SELECT sql FROM sqlite_schema WHERE sql IS NOT NULL')
    .pluck()
    .all()
    .map((statement) => statement.replace(/\s/g, ''));
}

/** The pages must be sound, and every table of the file's format must be there as it was made. */
function checkContents(database: Database.Database): void {
  const format = formatOf(database);
  const model = new Database(':memory:');
  for (const step of MIGRATIONS.slice(0, format)) if (typeof step === 'string') model.exec(step);
  const expected = schemaOf(model);
  model.close();
  const found = new Set(schemaOf(database));
  const isWhole =
    format > 0 &&
    expected.every((statement) => found.has(statement)) &&
    database.pragma('quick_check(1)', { simple: true }) === 'ok';
  if (!isWhole) throw new InputError(DAMAGED);
}

/** Makes the empty file at `path` an empty project. */
export function initializeDatabase(path: string): void {
  const database = new Database(path);
  try {
    migrate(database);
  } finally {
    database.close();
  }
}

let lockWaitMs = 5000;

/** A window must stay responsive, but a command can afford to queue behind many others. */
export function setLockWait(seconds: number): void {
  lockWaitMs = 1000 * seconds;
}

/** The default rollback journal stays: in WAL mode, a project copied alone would not be whole. */
export function openDatabase(path: string): Database.Database {
  checkHeader(path);
  let database: Database.Database | undefined;
  try {
    database = new Database(path, { fileMustExist: true, timeout: lockWaitMs });
    database.pragma('trusted_schema = OFF');
    // In one transaction, so that another process cannot migrate the file half-way through.
    database.transaction(checkContents)(database);
    migrateIfWritable(database);
    return database;
  } catch (error) {
    database?.close();
    throw cannotOpen(path, error);
  }
}

export function cannotOpen(path: string, error: unknown): InputError {
  return new InputError(`Cannot open ${path}. ${describeStoreFailure(error) ?? messageOf(error)}`);
}
