import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { withFile } from './host-files';

const PROBE_SIZE = 256 * 1024;

/** Makes the folder if need be, and tries it: permissions say nothing of a full disk or a quota. */
export function canWriteIn(folder: string): boolean {
  const probe = join(folder, `.probe-${process.pid}`);
  try {
    mkdirSync(folder, { recursive: true });
    try {
      writeFileSync(probe, new Uint8Array(PROBE_SIZE));
    } finally {
      rmSync(probe, { force: true });
    }
    return true;
  } catch {
    return false;
  }
}

/** A new folder among the system's temporary files. */
export function spareFolder(): string {
  return withFile('write in', tmpdir(), () => mkdtempSync(join(tmpdir(), 'corewright-')));
}

/** A spare folder that goes when this process ends. */
export function temporaryFolder(): string {
  const folder = spareFolder();
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
