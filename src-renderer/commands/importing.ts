import { CATALOGUE } from '@core/catalogue';
import { InputError } from '@core/common/errors';
import { isCompiledFile, isDesignFile, makeProgram, type SourceFile } from '@core/common/program';
import { decodeText } from '@core/common/text';
import { isElf, parseElf } from '@core/machine/os/elf';
import type { NamedBytes } from '@core/machine/os/files';
import { withPositions } from '@core/machine/system/layout';
import { parseSystem } from '@core/machine/system/system-file';
import { showWarning } from '../page/feedback';
import { storeFile } from '../service/files';
import { useProject } from '../stores/project';

const stem = (name: string): string => name.replace(/\.[^.]*$/, '');

export function toSourceFile({ name, bytes }: NamedBytes): SourceFile {
  return { name, text: decodeText(bytes, name, showWarning) };
}

/** Adds files to the project: a system for each JSON, a program for each ELF, and one for all sources. */
export async function importFiles(files: readonly NamedBytes[]): Promise<void> {
  const project = useProject();
  const executables = files.filter(({ bytes }) => isElf(bytes));
  const others = files.filter((file) => !executables.includes(file));
  const isSource = ({ name }: NamedBytes): boolean =>
    isCompiledFile(name) || isDesignFile(name) || /\.(c|h|inc)$/i.test(name);
  const stray = others.find((file) => !isSource(file) && !/\.jsonc?$/i.test(file.name));
  if (stray)
    throw new InputError(
      `${stray.name} is not C (.c, .h), assembly (.s, .S, .lsu, .drhp), an ELF file or a JSON file.`,
    );

  // Everything is read before anything is added, so that a refusal changes nothing.
  executables.forEach(({ bytes }) => parseElf(bytes));
  const sources = others.filter(isSource).map(toSourceFile);
  const systems = others
    .filter((file) => !isSource(file))
    .map(({ name, bytes }) => parseSystem(decodeText(bytes, name, showWarning), name));

  for (const system of systems)
    project.show(await project.add('system', system.name, withPositions(CATALOGUE, system)));
  for (const file of executables)
    project.show(
      await project.add(
        'program',
        stem(file.name),
        makeProgram([], { elf: await storeFile(file) }),
      ),
    );
  if (sources.length > 0) {
    const first = sources.find(({ name }) => isCompiledFile(name)) ?? sources[0];
    project.show(await project.add('program', stem(first.name), makeProgram(sources)));
  }
}
