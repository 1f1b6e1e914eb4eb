import { mkdirSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { hashOf, isRunning } from '../host/host-files';
import { cacheFolder } from '../host/locations';

/*
 * Which of this user's processes have a project open. It serves to tell the user: SQLite's locks are
 * what keeps the file whole. The marks are in the cache, so that a project stays one file.
 */

let marks = 0;

const folder = (): string => join(cacheFolder(), 'open');
const keyOf = (text: string): string => hashOf(text).slice(0, 16);
/** A home folder may be shared by machines, whose process ids mean nothing here. */
const HOST = keyOf(hostname());

/** Marks the project as open in this process, and returns what takes the mark away. */
export function markOpen(path: string): () => void {
  try {
    const name = [HOST, keyOf(realpathSync(path)), process.pid, marks++].join('-');
    const mark = join(folder(), name);
    mkdirSync(folder(), { recursive: true });
    writeFileSync(mark, '');
    return () => rmSync(mark, { force: true });
  } catch {
    return () => undefined;
  }
}

/** Another process that has the project open. The marks of killed ones are cleared on the way. */
export function otherUser(path: string): number | undefined {
  try {
    const wanted = keyOf(realpathSync(path));
    for (const name of readdirSync(folder())) {
      const [host, key, id] = name.split('-');
      if (host !== HOST || Number(id) === process.pid) continue;
      if (!isRunning(Number(id))) rmSync(join(folder(), name), { force: true });
      else if (key === wanted) return Number(id);
    }
  } catch {
    // There is no such project, or no mark has been made yet.
  }
  return undefined;
}
