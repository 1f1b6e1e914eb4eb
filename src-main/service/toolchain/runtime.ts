import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { hashOf } from '../host-files';
import { cached, compilerVersion } from './c-library';
import { compileBundled, GUEST } from './clang';

/** The objects of our own guest sources. */
export interface Runtime {
  /** What <corewright.h> declares. */
  calls: string[];
  /** The allocator and the string functions, which take the place of the C library's. */
  replacements: string[];
}

/** As the rest of the C library: no debug information, and only what is used is linked. */
const REPLACEMENT_FLAGS = ['-g0', '-fno-builtin', '-ffunction-sections', '-fdata-sections'];
/** See thread-heaps.c. */
export const THREAD_HOOKS = ['--wrap=__clone', '--wrap=__dl_thread_cleanup'];

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory() ? filesIn(join(folder, entry.name)) : [join(folder, entry.name)],
    )
    .sort();

const sourcesIn = (name: string): string[] =>
  filesIn(join(GUEST, name)).filter((path) => path.endsWith('.c'));

export async function prepareRuntime(): Promise<Runtime> {
  const texts = filesIn(GUEST).map((path) => basename(path) + readFileSync(path, 'utf8'));
  const identity = hashOf(JSON.stringify([compilerVersion(), REPLACEMENT_FLAGS, texts]));
  const [calls, replacements] = [sourcesIn('runtime'), sourcesIn('libc')];
  const objectIn = (folder: string, source: string): string =>
    join(folder, `${basename(source)}.o`);
  const built = await cached(`runtime-${identity.slice(0, 16)}`, async (folder) => {
    for (const source of [...calls, ...replacements]) {
      const { succeeded, output } = await compileBundled(
        // By its whole path, so that debug information tells it from a user's file of that name.
        source,
        objectIn(folder, source),
        calls.includes(source) ? [] : REPLACEMENT_FLAGS,
        folder,
      );
      if (!succeeded) throw new Error(`The guest runtime did not build:\n${output}`);
    }
  });
  return {
    calls: calls.map((source) => objectIn(built, source)),
    replacements: replacements.map((source) => objectIn(built, source)),
  };
}
