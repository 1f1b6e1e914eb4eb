import {
  closeSync,
  existsSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { codeOf, isRunning, replaceFile, temporaryFor, withFile } from '../host/host-files';

/* How a project's file comes to be at its path: whole, or not at all. */

const PLACING_WAIT_MS = 5000;
const PLACING_POLL_MS = 10;

/** SQLite keeps the old pages there while it writes, and puts them back after a crash. */
export function journalOf(path: string): string {
  return `${existsSync(path) ? realpathSync(path) : path}-journal`;
}

/** The files that processes, living or killed, have begun for `path`. */
function draftsOf(path: string): { file: string; isLive: boolean }[] {
  return readdirSync(dirname(path)).flatMap((name) => {
    const [, owner, id] = /^(.*)\.(\d+)\.tmp(-journal)?$/.exec(name) ?? [];
    if (owner !== basename(path)) return [];
    return { file: join(dirname(path), name), isLive: isRunning(Number(id)) };
  });
}

function clearLeftovers(path: string): void {
  for (const { file, isLive } of draftsOf(path)) if (!isLive) rmSync(file, { force: true });
}

/** A journal that the file's predecessor left would be played into the new file, and ruin it. */
function dropJournal(path: string): void {
  rmSync(journalOf(path), { force: true });
}

/** Puts the database that `produce` makes at `path`, in place of any that is there. */
export function replaceDatabase(path: string, produce: (temporary: string) => void): void {
  replaceFile(path, (temporary) => {
    clearLeftovers(path);
    produce(temporary);
    dropJournal(path);
  });
}

/** Of several processes that try at once, exactly one succeeds. */
function takeName(draft: string, path: string): boolean {
  try {
    if (!existsSync(journalOf(path))) {
      linkSync(draft, path);
      return true;
    }
  } catch {
    // The name is taken, or the disk has no hard links. The next step tells which.
  }
  try {
    // An empty file holds the name. Only then is it certain that a journal is nobody's.
    closeSync(openSync(path, 'wx'));
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
  dropJournal(path);
  renameSync(draft, path);
  return true;
}

/** Puts the database that `produce` makes at `path`, unless a file is there. Returns whether it did. */
export function placeNewDatabase(path: string, produce: (draft: string) => void): boolean {
  return withFile('write', path, () => {
    mkdirSync(dirname(path), { recursive: true });
    clearLeftovers(path);
    const draft = temporaryFor(path);
    writeFileSync(draft, '');
    try {
      produce(draft);
      return takeName(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}

/** Waits while `path` is only the empty file with which another process holds the name. */
export function waitUntilPlaced(path: string): void {
  const isHeld = (): boolean =>
    statSync(path).size === 0 && draftsOf(path).some(({ isLive }) => isLive);
  for (let waited = 0; waited < PLACING_WAIT_MS && isHeld(); waited += PLACING_POLL_MS)
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PLACING_POLL_MS);
}
