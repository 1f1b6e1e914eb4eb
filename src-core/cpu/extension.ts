import type { Op } from './operations';

/**
 * Hardware that changes how a core executes, for instance to speculate. Each question comes in exact
 * cycle order. To answer no is to stall the core, which asks again when that stall ends.
 */
export interface CoreExtension {
  /** False sends every access to `mayAccess`, once the core's hit table has been closed. */
  readonly allowsHits: boolean;
  /** Before a load, a store or an atomic that is not a plain hit. */
  mayAccess(address: number, size: number, writes: boolean, atomic: boolean): boolean;
  /** Before a system call, a marker, a custom instruction and the like. */
  mayExecute(op: Op, word: number): boolean;
  mayFault(): boolean;
  /** A stall has ended. */
  mayResume(): boolean;
  /** A time slice has ended. No keeps the thread on the core, and needs no stall. */
  mayPreempt(): boolean;
}
