import { suggest } from '../engine/errors';
import type { HardwareFunction, Target } from './design';
import { LlvmModule } from './llvm-text';
import { lowerFunction } from './lower';
import { Refusal, type Place } from './refusal';

/** Gives clang's LLVM IR for a C file that the assembly names at `place`. */
export type IrSource = (file: string, place: Place) => Promise<string>;

export interface NamedAt {
  name: string;
  place: Place;
}

/** Compiles the functions that an assembly file asks for, from the C files that it names. */
export async function compileFunctions(
  files: readonly NamedAt[],
  wanted: readonly NamedAt[],
  target: Target,
  irOf: IrSource,
): Promise<HardwareFunction[]> {
  const modules: LlvmModule[] = [];
  for (const { name, place } of files) modules.push(new LlvmModule(await irOf(name, place)));
  return wanted.map(({ name, place }) => {
    const module = modules.find(({ functions }) => functions.has(name));
    if (module) return lowerFunction(module, module.functions.get(name)!, target);
    const known = modules.flatMap(({ functions }) => [...functions.keys()]);
    throw new Refusal(
      place,
      `No file named by .hardware defines a function "${name}" that is not static. ${suggest(name, known)}`,
    );
  });
}
