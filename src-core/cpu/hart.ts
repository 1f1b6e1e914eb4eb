import type { HitTable } from '../memory/hit-table';
import type { CodeStore } from './code-store';
import { Fpu } from './fpu';
import { DISCARD } from './operations';
import type { CYCLE_CATEGORIES, Timing } from './timing';

/** A core never runs further than this ahead of the others. */
export const MAX_RUN = 2048;

/** Two more counts follow the cycle categories. */
export const DATA_HITS: (typeof CYCLE_CATEGORIES)['length'] = 10;
/** Runs of the interpreter that stored something. */
export const STORING_RUNS = 11;

/** The registers of a thread that is not running. */
export interface Context {
  pc: number;
  x: Int32Array;
  floatWords: Int32Array;
  floatFlags: number;
  rounding: number;
}

/** All that the interpreter works on. */
export class Hart {
  readonly x: Int32Array = new Int32Array(DISCARD + 1);
  readonly fpu: Fpu = new Fpu(this.x);
  pc: number = 0;
  /** Totals since the start of the run, indexed by `Spent`. Busy cycles are instructions. */
  readonly counts: Float64Array = new Float64Array(STORING_RUNS + 1);
  /** The load-use stall of a load that the slow path made, still to be paid. */
  owed: number = 0;
  /** The cycles that the interpreter's last run took. */
  elapsed: number = 0;
  /** Where each branch taken in that run was, and where it went. */
  readonly trail: Int32Array = new Int32Array(2 * MAX_RUN);
  trailLength: number = 0;

  constructor(
    readonly code: CodeStore,
    readonly timing: Timing,
    readonly fetchHits: HitTable,
    readonly dataHits: HitTable,
    readonly data: DataView,
  ) {}

  save(context: Context = blankContext()): Context {
    const { fpu, x } = this;
    context.pc = this.pc;
    for (let register = 0; register < DISCARD; register++) context.x[register] = x[register];
    context.floatWords.set(fpu.f.words);
    context.floatFlags = fpu.flags;
    context.rounding = fpu.rounding;
    return context;
  }

  restore(context: Context): void {
    this.pc = context.pc;
    this.x.set(context.x);
    this.fpu.f.words.set(context.floatWords);
    this.fpu.flags = context.floatFlags;
    this.fpu.rounding = context.rounding;
  }

  matches(context: Context): boolean {
    return (
      this.pc === context.pc &&
      this.fpu.flags === context.floatFlags &&
      context.x.every((value, index) => value === this.x[index]) &&
      context.floatWords.every((value, index) => value === this.fpu.f.words[index])
    );
  }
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
