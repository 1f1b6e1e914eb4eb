import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { InputError } from '@core/engine/errors';
import { FILE_NAME_RULE, isSafeFileName, type SourceFile } from '@core/workbench/program';

export interface Workspace {
  /** Holds the sources. */
  folder: string;
  /** For what the tools write. */
  work: string;
}

/** Puts a program's files on disk for as long as `use` takes. */
export async function inWorkspace<T>(
  files: readonly SourceFile[],
  use: (workspace: Workspace) => Promise<T>,
): Promise<T> {
  const unsafe = files.find(({ name }) => !isSafeFileName(name));
  if (unsafe) throw new InputError(`"${unsafe.name}": ${FILE_NAME_RULE}`);
  const work = await mkdtemp(join(tmpdir(), 'corewright-'));
  try {
    const folder = join(work, 'source');
    for (const { name, text } of files) {
      await mkdir(dirname(join(folder, name)), { recursive: true });
      await writeFile(join(folder, name), text);
    }
    return await use({ folder, work });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
}
