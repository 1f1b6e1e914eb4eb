import { CATALOGUE } from '@core/catalogue';
import {
  isCompiledFile,
  type Diagnostic,
  type SourceFile,
  type Sources,
} from '@core/common/program';
import { decodeText } from '@core/common/text';
import { isElf } from '@core/machine/os/elf';
import type { NamedBytes } from '@core/machine/os/files';
import { companionNames } from '@core/machine/system/companions';
import { programIsas } from '@core/machine/system/program-isas';
import type { SystemFile } from '@core/machine/system/system-file';
import type { Toolchain } from './toolchain';

type ProgramIsas = ReturnType<typeof programIsas>;

/** Has sources built for the processors that run the program `name`. A -march of their own still wins. */
export function forProcessors(sources: Sources, isas: ProgramIsas, name: string = ''): Sources {
  const isa = new Map(isas).get(name);
  return isa ? { files: sources.files, flags: `-march=${isa} ${sources.flags}` } : sources;
}

/** The executable of a system's main program. */
export function buildMain(
  toolchain: Toolchain,
  system: SystemFile,
  sources: Sources,
): Promise<Uint8Array> {
  const main = mainSources(companionNames(CATALOGUE, system), sources);
  return toolchain.executable(forProcessors(main, programIsas(system)));
}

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
  isas: ProgramIsas = [],
): Promise<Diagnostic[]> {
  const main = mainSources(names, sources);
  const others = sources.files.filter((file) => !main.files.includes(file));
  const builds = await Promise.all(
    [
      forProcessors(main, isas),
      ...others.map((file) => forProcessors(companionSources(file, sources), isas, file.name)),
    ].map((each) => toolchain.build(each)),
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
  for (const name of companionNames(CATALOGUE, system)) {
    const attached = files.get(name);
    if (attached && isElf(attached)) continue;
    const text = attached
      ? decodeText(attached, name)
      : sources.files.find((file) => file.name === name)?.text;
    if (text === undefined) continue;
    const own = forProcessors(companionSources({ name, text }, sources), programIsas(system), name);
    files.set(name, await toolchain.executable(own));
  }
  return [...files].map(([name, bytes]) => ({ name, bytes }));
}
