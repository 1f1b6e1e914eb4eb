import type { Core } from './core';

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

const NEEDS: ReadonlyMap<number, string> = new Map([
  [BARRIER_INSTRUCTION, 'cw_barrier() needs a hardware barrier wired to the core’s sync port'],
]);

export function describeMissingUnit(word: number): string | undefined {
  return NEEDS.get(word & CUSTOM_MASK);
}
