import { existsSync, readFileSync } from 'node:fs';
import { copyFile, mkdir, mkdtemp, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '@core/engine/errors';
import { cacheFolder } from '../locations';
import { runZig, zigLibrary } from './zig';

export const START_FILE = 'crt1.o';
export const ARCHIVES = ['libc.a', 'libzigc.a', 'libcompiler_rt.a'];
/** About how many objects the C library has. It only scales the progress bar. */
const OBJECT_COUNT = 1080;

export function compilerVersion(): string {
  return (
    JSON.parse(readFileSync(join(zigLibrary(), 'package.json'), 'utf8')) as { version: string }
  ).version;
}

/** Fills a folder of the cache once. It appears whole or not at all, even if two processes race. */
export async function cached(
  name: string,
  fill: (folder: string) => Promise<void>,
): Promise<string> {
  const folder = join(cacheFolder(), name);
  if (existsSync(folder)) return folder;
  await mkdir(dirname(folder), { recursive: true });
  const work = await mkdtemp(`${folder}.`);
  try {
    await fill(work);
    await rename(work, folder).catch((error: unknown) => {
      if (!existsSync(folder)) throw error;
    });
  } finally {
    await rm(work, { recursive: true, force: true });
  }
  return folder;
}

/** Has zig compile musl, by linking an empty program, and keeps the archives that the link used. */
export function prepareCLibrary(onProgress: (fraction: number) => void): Promise<string> {
  return cached(`libc-${compilerVersion()}`, async (folder) => {
    const scratch = join(folder, 'scratch');
    await mkdir(join(scratch, 'cache', 'o'), { recursive: true });
    await writeFile(join(scratch, 'empty.c'), 'int main(void) { return 0; }\n');
    onProgress(0);
    const watcher = setInterval(() => {
      readdir(join(scratch, 'cache', 'o')).then(
        (objects) => onProgress(Math.min(objects.length / OBJECT_COUNT, 0.99)),
        () => undefined,
      );
    }, 500);
    const { succeeded, output } = await runZig(
      ['cc', '-target', 'riscv32-linux-musl', '-O2', '-s', 'empty.c'],
      scratch,
      {
        ZIG_GLOBAL_CACHE_DIR: 'cache',
        ZIG_LOCAL_CACHE_DIR: 'cache',
        ZIG_VERBOSE_LINK: '1',
      },
    ).finally(() => clearInterval(watcher));
    // The libraries' own builds link too. The program's link is the last.
    const linked =
      output
        .match(/^ld\.lld .*$/gm)
        ?.at(-1)
        ?.split(' ') ?? [];
    for (const name of [START_FILE, ...ARCHIVES]) {
      const path = linked.find((word) => basename(word) === name);
      if (!succeeded || !path)
        throw new InputError(`The C library could not be built:\n${output.slice(-2000)}`);
      await copyFile(resolve(scratch, path), join(folder, name));
    }
    await rm(scratch, { recursive: true });
  });
}
