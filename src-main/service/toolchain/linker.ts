import { readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { MAX_FILE_SIZE } from '@core/common/program';
import { formatSize } from '@core/common/sizes';
import { ToolLimit } from './tool-limits';
import type { Workspace } from './workspace';
import { runWatched, type ToolResult } from './zig';

/** An object can name more files for the linker to open, as with `#pragma comment(lib, …)`. */
const LINK = ['ld.lld', '-static', '--gc-sections', '--discard-locals', '--no-dependent-libraries'];

/** The references would name our own start file, by its path on this computer. */
const NO_MAIN = /undefined symbol: main\r?\n(>>>.*\n)*/;

export interface Linked extends ToolResult {
  /** Absent if the link failed. */
  elf?: Uint8Array;
}

/** `inputs` are our own files, and objects that clang wrote. A program cannot bring any. */
export async function link(inputs: readonly string[], { work }: Workspace): Promise<Linked> {
  const result = await runWatched([...LINK, '-o', 'program', ...inputs], {
    activity: 'Linking',
    cwd: work,
    work,
  });
  if (!result.succeeded) {
    const reason = 'undefined symbol: main (the program has no main function)\n';
    return { ...result, output: result.output.replace(NO_MAIN, reason) };
  }
  const path = join(work, 'program');
  if ((await stat(path)).size > MAX_FILE_SIZE)
    throw new ToolLimit(
      `The executable is larger than ${formatSize(MAX_FILE_SIZE)}. An array without an initializer takes no room in it.`,
    );
  return { ...result, elf: await readFile(path) };
}
