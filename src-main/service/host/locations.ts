import envPaths from 'env-paths';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

function findRoot(folder: string): string {
  if (existsSync(join(folder, 'resources', 'guest'))) return folder;
  if (dirname(folder) === folder) throw new Error('The resources folder of Corewright is missing.');
  return findRoot(dirname(folder));
}

/** The desktop package keeps what other programs must run or read beside its archive, not in it. */
export function unpacked(path: string): string {
  return path.replace(/(?<=[\\/]app\.asar)(?=[\\/])/, '.unpacked');
}

export const ROOT = findRoot(__dirname);
export const RESOURCES = unpacked(join(ROOT, 'resources'));
export const WORKER_SCRIPT = join(ROOT, 'out', 'main', 'worker.js');
export const RENDERER = join(ROOT, 'out', 'renderer');
export const PREBUILT = unpacked(join(ROOT, 'out', 'prebuilt'));
export const NOTICES = unpacked(join(ROOT, 'out', 'THIRD-PARTY-NOTICES.txt'));

const standard = envPaths('corewright', { suffix: '' });

export function cacheFolder(): string {
  return process.env.COREWRIGHT_CACHE ?? standard.cache;
}

export interface UserFolders {
  settings: string;
  /** Where new projects go until the user saves them elsewhere. */
  projects: string;
}

export function userFolders(home: string | undefined = process.env.COREWRIGHT_HOME): UserFolders {
  if (home) return { settings: join(home, 'settings'), projects: join(home, 'projects') };
  const documents = join(homedir(), 'Documents');
  return {
    settings: standard.config,
    projects: join(existsSync(documents) ? documents : homedir(), 'Corewright'),
  };
}
