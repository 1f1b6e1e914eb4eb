import { expand, instructionLength } from './compressed';
import { identify } from './instructions';
import { EXTENSIONS, type Extension, type Isa } from './isa';
import { isFloat, Op } from './operations';

const FLOAT_CSRS = [1, 2, 3];

function extensionOf(word: number): Extension | undefined {
  const { op, name } = identify(word)!;
  if (op === Op.Atomic) return 'a';
  if (op === Op.Csr) return FLOAT_CSRS.includes(word >>> 20) ? 'f' : undefined;
  if (op === Op.Flw || op === Op.Fsw) return 'f';
  if (op === Op.Fld || op === Op.Fsd) return 'd';
  if (isFloat(op)) return name.split('.').includes('d') ? 'd' : 'f';
  return /^(mul|div|rem)/.test(name) ? 'm' : undefined;
}

/** The extensions that an instruction at `pc` needs and `isa` lacks. */
export function missingExtensions(isa: Isa, bits: number, pc: number): Extension[] {
  const word = expand(bits);
  if (!identify(word)) return [];
  // Only compressed code can have an instruction in the middle of a word.
  const isCompressed = instructionLength(bits) === 2 || (pc & 2) !== 0;
  return [extensionOf(word), isCompressed ? ('c' as const) : undefined].flatMap((needed) =>
    needed && !isa.extensions.includes(needed) ? [needed] : [],
  );
}

/** The cause of a fault, if it is that the core's ISA lacks the instruction. */
export function describeMissingExtension(
  isa: Isa | undefined,
  bits: number,
  pc: number,
): string | undefined {
  const missing = isa ? missingExtensions(isa, bits, pc) : [];
  if (missing.length === 0) return undefined;
  const names = missing.map((each) => `the ${each.toUpperCase()} extension (${EXTENSIONS[each]})`);
  return `illegal instruction: it needs ${names.join(' and ')}, and the core’s isa is ${isa!.name}`;
}
