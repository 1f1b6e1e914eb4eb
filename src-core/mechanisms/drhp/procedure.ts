import type { HardwareFunction } from '../../compile/hardware/design';

/** "DRH1", at the start of a procedure in an executable. */
export const DRHP_MAGIC = 0x31485244;
export const MAX_PLANES = 16;
export const MAX_LOGICAL_PLANES = 255;
/** The I/O plane's place among the logical planes, which count from 1. */
export const IO_PLANE = 0;
export const IO_FUNCTIONS = ['read', 'write'];

export const PROCEDURE_WORDS = ['ldplane', 'explane', 'jmp', '.hardware', '.design'];
export const PROCEDURE_RESERVED = /^(w|lp\d+|iop|func\d+)$/i;

/** What comes before a procedure's commands in memory. */
export interface Procedure {
  file: string;
  functions: HardwareFunction[];
  /** Each lists indices into `functions`. */
  designs: { name: string; functions: number[] }[];
  /** Where each command was written. */
  sources: { label?: string; line: number }[];
}

export enum Opcode {
  End = 0,
  Ldplane = 1,
  Explane = 2,
  Jmp = 3,
}

export interface Command {
  opcode: Opcode;
  /** `W=0`. */
  waits: boolean;
  plane: number;
  /** From 1: a function's number in the plane's design, or in the whole file if `byName`. */
  callee: number;
  byName: boolean;
  /** The number of a design, the address of parameters, or the number of a command. */
  address: number;
}

/** A command is this word and then its address. */
export const COMMAND_BYTES = 8;

export function encodeCommand({ opcode, waits, byName, plane, callee }: Command): number {
  return opcode | (+!waits << 2) | (+byName << 3) | (plane << 8) | (callee << 16);
}

export function decodeCommand(word: number, address: number): Command {
  const [plane, callee] = [(word >> 8) & 255, word >>> 16];
  return { opcode: word & 3, waits: !(word & 4), byName: !!(word & 8), plane, callee, address };
}

export const planeName = (plane: number): string => (plane === IO_PLANE ? 'IOP' : `LP${plane}`);
