import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CATALOGUE } from '@core/catalogue';
import { InputError } from '@core/common/errors';
import { isCompiledFile, type Sources } from '@core/common/program';
import { companionNames } from '@core/machine/system/companions';
import type { SystemFile } from '@core/machine/system/system-file';
import { designOf } from '@core/mechanisms/network/verilog/design';
import { generateFiles, programsOf } from '@core/mechanisms/network/verilog/generate';
import type { HdlSummary } from '@core/mechanisms/network/verilog/request';
import { RESOURCES } from '../host/locations';
import { mainSources } from '../toolchain/executables';
import { writeGenerated } from './hdl-folder';
import { buildFreestanding } from './hdl-program';

export interface HdlProgram extends Sources {
  stack: number;
}

function readLibrary(): Map<string, string> {
  const folders = ['rtl', 'project'].map((name) => join(RESOURCES, 'verilog', name));
  return new Map(
    folders.flatMap((folder) =>
      readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'utf8')] as const),
    ),
  );
}

/** The sources that one of the PEs' `program` parameters stands for. */
function sourcesOf(name: string, system: SystemFile, sources: Sources): Sources {
  if (name === '') return mainSources(companionNames(CATALOGUE, system), sources);
  const files = sources.files.filter((file) => file.name === name || !isCompiledFile(file.name));
  if (files.some((file) => isCompiledFile(file.name))) return { ...sources, files };
  throw new InputError(
    `A PE is to run "${name}", but there is no such source. Add it to the program’s files, or pass it with --file.`,
  );
}

/** Writes a system's Verilog into a folder, with the memory images of a program if there is one. */
export async function exportHdl(
  system: SystemFile,
  program: HdlProgram | undefined,
  folder: string,
): Promise<HdlSummary> {
  const design = designOf(CATALOGUE, system);
  const executables = new Map<string, Uint8Array>();
  if (program) {
    for (const name of programsOf(design))
      executables.set(
        name,
        await buildFreestanding(sourcesOf(name, system, program), program.stack),
      );
  }
  const files = generateFiles(design, readLibrary(), executables);
  writeGenerated(folder, files);
  return {
    pes: design.pes.length,
    switches: design.switches.length,
    files: [...files.keys()].sort(),
  };
}
