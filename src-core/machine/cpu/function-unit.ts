import type { Core } from './in-order/core';

/** A component that executes custom instructions for the cores wired to it. */
export interface FunctionUnit {
  attach(core: Core): void;
  executes(word: number): boolean;
  /** The core has retired the instruction, and stalls until the unit says until when. */
  execute(core: Core, fields: number, word: number): void;
  /** What a core that this unit has stalled for good is waiting for. */
  describeWait(core: Core): string | undefined;
}

/** Custom instructions are R-type, and are told apart by opcode, funct3 and funct7. */
export const CUSTOM_MASK = 0xfe00707f | 0;

export const BARRIER_INSTRUCTION = 0x0b;

/** By opcode and funct3 for custom-0, and by opcode for the others. */
const NEEDS: ReadonlyMap<number, string> = new Map([
  [BARRIER_INSTRUCTION, 'cw_barrier() needs a hardware barrier wired to the core’s sync port'],
  [0x100b, 'transactions and checkpoints need an HTM core, as in the htm template'],
  [0x2b, 'cw_send() and its kin need PEs and switches, as in the clusters template'],
  [0x5b, 'cw_sv_store() and its kin need a TSVM cache or a TCSMII wired to the core’s sync port'],
  [
    0x7b,
    'this needs an SPRCP or a DRHP wired to the core’s sync port, as in the sprcp and drhp templates',
  ],
]);

export function describeMissingUnit(word: number): string | undefined {
  return NEEDS.get(word & 0x707f) ?? (word & 0x70 ? NEEDS.get(word & 0x7f) : undefined);
}
