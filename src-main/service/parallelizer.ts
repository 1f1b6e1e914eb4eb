import { InputError } from '@core/common/errors';
import { compilerFlags, isCompiledFile, type SourceFile, type Sources } from '@core/common/program';
import type { Unit } from '@core/compile/c/unit';
import { parallelize } from '@core/compile/parallelize/parallelize';
import type {
  Parallelized,
  ParallelizeRequest,
  ParallelizerAnswers,
} from '@core/compile/parallelize/request';
import type { StudyProgram } from '@core/lab/studies/study';
import { readUnit } from './toolchain/read-unit';

async function unitOf({ files, flags }: Sources, name: string): Promise<Unit> {
  const file = files.find((each) => each.name === name);
  if (!file || !/\.c$/i.test(name))
    throw new InputError(`${name} is not a C file (.c) of the program.`);
  return readUnit(files, file, compilerFlags(flags), ({ succeeded, output }) =>
    succeeded
      ? `${name} is too large to analyse.`
      : `${name} does not compile.\n${output.trimEnd()}`,
  );
}

const isOneUnit = ({ files }: Sources): boolean =>
  files.filter(({ name }) => isCompiledFile(name)).length === 1;

export async function parallelizeSources(request: ParallelizeRequest): Promise<Parallelized> {
  return parallelize(await unitOf(request, request.file), {
    ...request,
    isWholeProgram: isOneUnit(request),
  });
}

/**
 * Adds a version of the first file for each target and number of threads, and a main.c that includes
 * the one named by macros, such as -DTARGET=TSVM -DTHREADS=4. Without them it includes the original.
 */
export async function withParallelVersions(
  sources: Sources,
  wanted: NonNullable<StudyProgram['parallelize']>,
): Promise<SourceFile[]> {
  const original = sources.files[0].name;
  const unit = await unitOf(sources, original);
  const versions = wanted.targets.flatMap((target) =>
    wanted.threads.map((threads) => ({
      name: `${target}-${threads}.c`,
      text: parallelize(unit, {
        function: wanted.function,
        threads,
        target,
        isWholeProgram: isOneUnit(sources),
      }).text,
      condition: `TARGET == ${target.toUpperCase()} && THREADS == ${threads}`,
    })),
  );
  const main = [
    `// Chooses between ${original} and the versions that the parallelizer made of it.`,
    ...wanted.targets.map((target, index) => `#define ${target.toUpperCase()} ${index + 1}`),
    '',
    `#ifndef TARGET\n#include "${original}"`,
    ...versions.map(({ name, condition }) => `#elif ${condition}\n#include "${name}"`),
    '#else\n#error "There is no version for this TARGET and THREADS."\n#endif\n',
  ];
  return [
    ...sources.files,
    { name: 'main.c', text: main.join('\n') },
    ...versions.map(({ name, text }) => ({ name, text })),
  ];
}

async function listFunctions(
  sources: Sources,
): Promise<ParallelizerAnswers['parallelizer.functions']> {
  const found = [];
  for (const { name: file } of sources.files.filter(
    ({ name }) => /\.c$/i.test(name) && isCompiledFile(name),
  )) {
    const unit = await unitOf(sources, file);
    found.push(
      ...unit.ownFunctions().map((node) => ({ file, name: node.name!, line: unit.lineOf(node) })),
    );
  }
  return found;
}

export const parallelizerHandlers = {
  'parallelizer.functions': listFunctions,
  'parallelizer.run': parallelizeSources,
} as const;
