import { posix } from 'node:path';
import { InputError } from '@core/common/errors';
import { compilerFlags, type Sources } from '@core/common/program';
import type { SplitOptions } from '@core/mechanisms/sprcp/split/options';
import { splitKernel, type Split } from '@core/mechanisms/sprcp/split/split';
import { readUnit } from './read-unit';

/** The source may already include the headers that splits will write, and call their functions. */
const SPLIT_HEADER = /"([^"\n]+-sprcp\.h)"/g;
const LENIENT = ['-w', '-Wno-implicit-function-declaration'];

export interface SplitRequest extends Sources {
  file: string;
  function: string;
  options: SplitOptions;
}

/** The new files are named as neighbours of the source. `include` is for those that will not be. */
export async function splitFunction(request: SplitRequest, include?: string): Promise<Split> {
  const { files, flags, options } = request;
  const file = files.find(({ name }) => name === request.file);
  if (!file) throw new InputError(`The program has no file "${request.file}".`);
  if (!/^[A-Za-z_]\w*$/.test(request.function))
    throw new InputError(`"${request.function}" is not the name of a function.`);
  const beside = (name: string): string => posix.join(posix.dirname(file.name), name);
  const unwritten = [...file.text.matchAll(SPLIT_HEADER)]
    .map(([, name]) => ({ name: beside(name), text: '' }))
    .filter((header) => !files.some(({ name }) => name === header.name));
  const unit = await readUnit(
    [...files, ...unwritten],
    file,
    [...compilerFlags(flags), ...LENIENT],
    ({ output }) => output.trimEnd() || `${file.name} is too large to analyse.`,
  );
  const split = splitKernel(unit, request.function, options, include ?? posix.basename(file.name));
  return { ...split, files: split.files.map(({ name, text }) => ({ name: beside(name), text })) };
}
