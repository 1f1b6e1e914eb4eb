import { isElf } from '@core/os/elf';
import type { NamedBytes } from '@core/os/files';
import { companionNames } from '@core/system/companions';
import type { SystemFile } from '@core/system/system-file';
import {
  isCompiledFile,
  type Diagnostic,
  type SourceFile,
  type Sources,
} from '@core/workbench/program';
import { decodeText } from '@core/workbench/text';
import type { Toolchain } from './toolchain';

/** A file that a processor names as its own program is left out of the main one, unless it is all there is. */
export function mainSources(names: readonly string[], sources: Sources): Sources {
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

function companionSources(file: SourceFile, { files, flags }: Sources): Sources {
  return { files: [file, ...files.filter(({ name }) => !isCompiledFile(name))], flags };
}

/** The compiler's messages for the main program, and for each file that is a program of its own. */
export async function checkSources(
  toolchain: Toolchain,
  names: readonly string[],
  sources: Sources,
): Promise<Diagnostic[]> {
  const main = mainSources(names, sources);
  const others = sources.files.filter((file) => !main.files.includes(file));
  const builds = await Promise.all(
    [main, ...others.map((file) => companionSources(file, sources))].map((each) =>
      toolchain.build(each),
    ),
  );
  return builds.flatMap(({ diagnostics }) => diagnostics);
}

/** A run's input files, with an executable under each name that the system asks for and that is a source. */
export async function withCompanions(
  toolchain: Toolchain,
  system: SystemFile,
  sources: Sources,
  inputs: readonly NamedBytes[],
): Promise<NamedBytes[]> {
  const files = new Map(inputs.map(({ name, bytes }) => [name, bytes]));
  for (const name of companionNames(system)) {
    const attached = files.get(name);
    if (attached && isElf(attached)) continue;
    const text = attached
      ? decodeText(attached, name)
      : sources.files.find((file) => file.name === name)?.text;
    if (text !== undefined)
      files.set(name, await toolchain.executable(companionSources({ name, text }, sources)));
  }
  return [...files].map(([name, bytes]) => ({ name, bytes }));
}
