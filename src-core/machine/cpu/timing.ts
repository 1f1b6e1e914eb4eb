import { isLoad, isStore, Op, OP_COUNT } from '../isa/operations';

/** Where a core's cycles go. Every cycle is in exactly one of these. */
export enum Spent {
  Busy = 0,
  LoadUse = 1,
  Branch = 2,
  Execute = 3,
  Fetch = 4,
  Memory = 5,
  Sync = 6,
  Barrier = 7,
  System = 8,
  Idle = 9,
}

/** The names of `Spent`, in its order. */
export const CYCLE_CATEGORIES = [
  { name: 'busy', label: 'Busy', help: 'One cycle for each instruction' },
  {
    name: 'loadUse',
    label: 'Load-use stall',
    help: 'Waiting for the result of the load just before',
  },
  {
    name: 'branch',
    label: 'Branch penalty',
    help: 'Refilling the pipeline after a taken branch or a jump',
  },
  {
    name: 'execute',
    label: 'Multi-cycle unit',
    help: 'Waiting for a multiply, a divide or the FPU',
  },
  { name: 'fetch', label: 'Instruction fetch', help: 'Waiting for an instruction' },
  { name: 'memory', label: 'Data memory', help: 'Waiting for a load, a store or an atomic' },
  {
    name: 'sync',
    label: 'Blocked',
    help: 'Waiting for another thread or PE: at a lock, a join, a synchronizing variable or a message, or waits for other transactions',
  },
  { name: 'barrier', label: 'Hardware barrier', help: 'Waiting at cw_barrier()' },
  { name: 'system', label: 'System', help: 'System calls and thread switches' },
  { name: 'idle', label: 'Idle', help: 'No thread to run' },
] as const;

export interface TimingSpec {
  model: 'pipeline' | 'ipc1';
  loadUsePenalty: number;
  branchPenalty: number;
  jumpPenalty: number;
  multiplyLatency: number;
  divideLatency: number;
  floatAddLatency: number;
  floatMultiplyLatency: number;
  floatFusedLatency: number;
  floatDivideLatency: number;
}

export interface Timing {
  /** For each operation, the cycles it takes beyond its first: if taken, or if it hits. */
  extra: Int32Array;
  loadUse: number;
  /** No instruction takes longer, unless it stalls the core. */
  longest: number;
}

/**
 * In the 5-stage pipeline every stall holds up all later instructions, so an instruction's cost is
 * one cycle plus its own stalls.
 */
export function timingOf(spec: TimingSpec, fetchLatency: number, dataLatency: number): Timing {
  const extra = new Int32Array(OP_COUNT);
  extra.fill(dataLatency - 1, Op.Lb, Op.Fsd + 1);
  if (spec.model === 'ipc1') return { extra, loadUse: 0, longest: dataLatency };
  // Sequential fetches are pipelined, so a slow instruction cache shows only after a redirect.
  extra.fill(spec.branchPenalty + fetchLatency - 1, Op.Jalr, Op.Bgeu + 1);
  extra[Op.Jal] = spec.jumpPenalty + fetchLatency - 1;
  extra.fill(spec.multiplyLatency - 1, Op.Mul, Op.Mulhu + 1);
  extra.fill(spec.divideLatency - 1, Op.Div, Op.Remu + 1);
  extra[Op.FloatAdd] = extra[Op.FloatConvert] = spec.floatAddLatency - 1;
  extra[Op.FloatMultiply] = spec.floatMultiplyLatency - 1;
  extra[Op.FloatFused] = spec.floatFusedLatency - 1;
  extra[Op.FloatDivide] = extra[Op.FloatRoot] = spec.floatDivideLatency - 1;
  const loadUse = spec.loadUsePenalty;
  return { extra, loadUse, longest: 1 + Math.max(...extra) + loadUse };
}

export function categoryOfExtra(op: Op): Spent {
  if (isLoad(op) || isStore(op)) return Spent.Memory;
  return op <= Op.Bgeu ? Spent.Branch : Spent.Execute;
}
