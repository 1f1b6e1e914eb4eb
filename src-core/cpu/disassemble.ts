import { hex } from '../engine/errors';
import { expand, instructionLength } from './compressed';
import { registerField } from './decode';
import { identify, immediateField } from './instructions';

const numbered = (prefix: string, from: number, to: number): string[] =>
  Array.from({ length: to - from + 1 }, (_, index) => `${prefix}${from + index}`);

export const INTEGER_REGISTERS: readonly string[] = [
  ...['zero', 'ra', 'sp', 'gp', 'tp'],
  ...numbered('t', 0, 2),
  ...numbered('s', 0, 1),
  ...numbered('a', 0, 7),
  ...numbered('s', 2, 11),
  ...numbered('t', 3, 6),
];

export const FLOAT_REGISTERS: readonly string[] = [
  ...numbered('ft', 0, 7),
  ...numbered('fs', 0, 1),
  ...numbered('fa', 0, 7),
  ...numbered('fs', 2, 11),
  ...numbered('ft', 8, 11),
];

function operand(letter: string, word: number, pc: number): string {
  const register = registerField(letter, word);
  if (register !== undefined) {
    return (letter === letter.toUpperCase() ? FLOAT_REGISTERS : INTEGER_REGISTERS)[register];
  }
  if (letter === 'c') return `0x${(word >>> 20).toString(16)}`;
  if (letter === 'z') return String((word >> 15) & 31);
  const value = immediateField(letter, word, pc) ?? 0;
  if (letter === 'u') return `0x${(value >>> 12).toString(16)}`;
  return letter === 'b' || letter === 'j' ? hex(value) : String(value);
}

/** Assembly text for the instruction that starts in `bits`. Compressed ones show expanded. */
export function disassemble(bits: number, pc: number): string {
  const word = expand(bits);
  const instruction = identify(word);
  if (!instruction) {
    return instructionLength(bits) === 4 ? `.word ${hex(bits)}` : `.half 0x${hex(bits).slice(-4)}`;
  }
  const operands = instruction.operands.replace(/[a-z]/gi, (letter) => operand(letter, word, pc));
  return `${instruction.name} ${operands}`.trim();
}
