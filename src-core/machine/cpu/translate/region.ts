import type { CodeStore } from '../../isa/code-store';
import { Form, formOf, isAccess, redirects } from '../../isa/forms';
import { DISCARD, lengthOf, Op, opOf, rdOf } from '../../isa/operations';

const MAX_INSTRUCTIONS = 800;

export interface Instruction {
  pc: number;
  next: number;
  op: Op;
  fields: number;
  immediate: number;
}

/** Instructions of one fetch line that are entered at the first and left after the last. */
export type Block = Instruction[];

/** Where the function goes on. A call is not followed, but is expected to return. */
function successorsOf({ op, fields, immediate, next }: Instruction): number[] {
  if (op === Op.Illegal) return [];
  if (formOf(op) === Form.Branch) return [next, immediate];
  if ((op !== Op.Jal && op !== Op.Jalr) || rdOf(fields) !== DISCARD) return [next];
  return op === Op.Jal ? [immediate] : [];
}

/** An access ends its block, since the core comes back to the next instruction after a miss. */
const endsBlock = (op: Op): boolean => redirects(op) || isAccess(op) || formOf(op) === Form.Special;

/** The blocks that can be reached from `entry` and have no translation yet, in address order. */
export function findRegion(
  code: CodeStore,
  entry: number,
  lineShift: number,
  isTranslated: (pc: number) => boolean,
): Block[] {
  const found = new Map<number, Instruction>();
  const leaders = new Set([entry]);
  const waiting = [entry];
  for (const pc of waiting) {
    if (found.has(pc)) leaders.add(pc);
    // Decoding a page early would miss what the program writes there before it first runs it.
    if (found.has(pc) || found.size === MAX_INSTRUCTIONS || !code.isDecoded(pc) || isTranslated(pc))
      continue;
    const fields = code.fieldsAt(pc);
    const op = opOf(fields);
    const next = (pc + lengthOf(fields)) | 0;
    const instruction = { pc, next, op, fields, immediate: code.immediateAt(pc) };
    found.set(pc, instruction);
    for (const successor of successorsOf(instruction)) {
      waiting.push(successor);
      if (endsBlock(op) || (successor ^ pc) >>> lineShift !== 0) leaders.add(successor);
    }
  }
  const blockAt = (pc: number): Block => {
    const instruction = found.get(pc)!;
    const { op, next } = instruction;
    const goesOn = !endsBlock(op) && found.has(next) && !leaders.has(next);
    return goesOn ? [instruction, ...blockAt(next)] : [instruction];
  };
  return [...leaders]
    .filter((pc) => found.has(pc))
    .sort((a, b) => a - b)
    .map(blockAt);
}
