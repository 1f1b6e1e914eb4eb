import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { PROJECT_EXTENSION } from '@core/lab/documents/documents';
import type { FolderListing } from '@core/workbench/api';
import { withFile } from './host-files';

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The folders and projects in a folder, for a browser, which has no native dialog for paths. */
export function listFolder(folder: string): FolderListing {
  const path = resolve(folder);
  const entries = withFile('list', path, () => readdirSync(path))
    .filter((name) => !name.startsWith('.'))
    .map((name) => ({ name, path: join(path, name), isFolder: isFolder(join(path, name)) }))
    .filter((entry) => entry.isFolder || entry.name.endsWith(PROJECT_EXTENSION))
    .sort((a, b) => +b.isFolder - +a.isFolder || a.name.localeCompare(b.name));
  return { path, parent: dirname(path), entries };
}
