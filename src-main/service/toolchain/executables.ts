import { isElf } from '@core/os/elf';
import type { NamedBytes } from '@core/os/files';
import { companionNames } from '@core/system/companions';
import type { SystemFile } from '@core/system/system-file';
import { isCompiledFile, type Sources } from '@core/workbench/program';
import { decodeText } from '@core/workbench/text';
import type { Toolchain } from './toolchain';

/** A file that a processor names as its own program is left out of the main one, unless it is all there is. */
export function mainSources(system: SystemFile, sources: Sources): Sources {
  const names = companionNames(system);
  const files = sources.files.filter(({ name }) => !names.includes(name));
  return files.some(({ name }) => isCompiledFile(name))
    ? { ...sources, files }
    : firstAlone(sources);
}

function firstAlone(sources: Sources): Sources {
  const first = sources.files.find(({ name }) => isCompiledFile(name));
  return {
    ...sources,
    files: sources.files.filter((file) => file === first || !isCompiledFile(file.name)),
  };
}

/** A run's input files, with an executable under each name that the system asks for and that is a source. */
export async function withCompanions(
  toolchain: Toolchain,
  system: SystemFile,
  sources: Sources,
  inputs: readonly NamedBytes[],
): Promise<NamedBytes[]> {
  const files = new Map(inputs.map(({ name, bytes }) => [name, bytes]));
  const headers = sources.files.filter(({ name }) => !isCompiledFile(name));
  for (const name of companionNames(system)) {
    const attached = files.get(name);
    if (attached && isElf(attached)) continue;
    const text = attached
      ? decodeText(attached, name)
      : sources.files.find((file) => file.name === name)?.text;
    if (text !== undefined)
      files.set(
        name,
        await toolchain.executable({ files: [{ name, text }, ...headers], flags: sources.flags }),
      );
  }
  return [...files].map(([name, bytes]) => ({ name, bytes }));
}
