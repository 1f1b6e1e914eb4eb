import type { Fpu } from './fpu';
import { DISCARD } from './operations';

/** The registers of a thread that is not running. */
export interface Context {
  pc: number;
  x: Int32Array;
  floatWords: Int32Array;
  floatFlags: number;
  rounding: number;
}

/** The state of a core that a program can see. */
export interface Registers {
  pc: number;
  readonly x: Int32Array;
  readonly fpu: Fpu;
  /** Copies them, into `context` if that is given. */
  save(context?: Context): Context;
  restore(context: Context): void;
  matches(context: Context): boolean;
}

export function blankContext(): Context {
  return {
    pc: 0,
    x: new Int32Array(DISCARD),
    floatWords: new Int32Array(64),
    floatFlags: 0,
    rounding: 0,
  };
}
