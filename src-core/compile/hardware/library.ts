import { InputError, messageOf, suggest } from '../../common/errors';
import { formatSize, MIB } from '../../common/sizes';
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

const MAX_IR_LENGTH = 8 * MIB;

/** The reader knows the forms that clang gives to C that can become hardware, and fails on others. */
function reading<T>(place: Place, name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new Refusal(
      place,
      `${name} cannot become hardware: clang has made code of a form that is not known here (${messageOf(error)}).`,
    );
  }
}

/** Compiles the functions that an assembly file asks for, from the C files that it names. */
export async function compileFunctions(
  files: readonly NamedAt[],
  wanted: readonly NamedAt[],
  target: Target,
  irOf: IrSource,
): Promise<HardwareFunction[]> {
  const modules: LlvmModule[] = [];
  const seen = new Set<string>();
  for (const { name, place } of files) {
    const text = await irOf(name, place);
    if (text.length > MAX_IR_LENGTH)
      throw new Refusal(
        place,
        `${name} compiles to more than ${formatSize(MAX_IR_LENGTH)} of LLVM IR.`,
      );
    if (!seen.has(text)) modules.push(reading(place, name, () => new LlvmModule(text)));
    seen.add(text);
  }
  return wanted.map(({ name, place }) => {
    const module = modules.find(({ functions }) => functions.has(name));
    if (module)
      return reading(place, name, () => lowerFunction(module, module.functions.get(name)!, target));
    const known = modules.flatMap(({ functions }) => [...functions.keys()]);
    throw new Refusal(
      place,
      `No file named by .hardware defines a function "${name}" that is not static. ${suggest(name, known)}`,
    );
  });
}
