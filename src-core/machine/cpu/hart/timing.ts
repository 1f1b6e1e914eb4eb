import { FEEDS_NEXT, Op, OP_COUNT, opOf } from '../../isa/operations';
import type { Spent } from '../cycle-categories';

/** What an instruction takes after its own busy cycle, in this order. */
export interface Cost {
  stall: number;
  category: Spent;
  /** The wait of the next instruction for what this one loads. */
  loadUse: number;
}

/** Says what an instruction costs if it needs no help from the core. Only it knows that. */
export interface TimingModel {
  /** The same for models that give the same costs. */
  readonly key: string;
  /** A load or a store is one that hits. */
  costOf(op: Op, taken: boolean, feedsNext: boolean): Cost;
}

/** An index into `Timing.packed` is an operation, with these bits added. */
export const FEEDING = 128;
export const TAKEN = 256;

/** Where a packed cost has its parts. The stall is lowest. It is zero if there is nothing to pay. */
export enum CostField {
  Mask = 4095,
  LoadUse = 12,
  Category = 24,
}

export const cyclesOf = ({ stall, loadUse }: Cost): number => 1 + stall + loadUse;

/** A timing model's answers, laid out for the interpreter. */
export class Timing {
  readonly packed: Int32Array = new Int32Array(2 * TAKEN);
  /** No instruction takes longer, unless it stalls the core. */
  readonly longest: number = 1;
  /** What each hit stalls for. */
  readonly hitStall: number;

  constructor(private readonly model: TimingModel) {
    for (let op = 0; op < OP_COUNT; op++) {
      for (let bits = 0; bits < 2 * TAKEN; bits += FEEDING) {
        const cost = model.costOf(op, (bits & TAKEN) !== 0, (bits & FEEDING) !== 0);
        if (cyclesOf(cost) === 1) continue;
        this.packed[op | bits] =
          cost.stall | (cost.loadUse << CostField.LoadUse) | (cost.category << CostField.Category);
        this.longest = Math.max(this.longest, cyclesOf(cost));
      }
    }
    this.hitStall = model.costOf(Op.Lw, false, false).stall;
  }

  /** Of a decoded instruction. */
  costOf(fields: number, taken: boolean): Cost {
    return this.model.costOf(opOf(fields), taken, (fields & FEEDS_NEXT) !== 0);
  }

  /** The same as the cost's `loadUse`, for the path of a miss, where nothing is allocated. */
  loadUseOf(fields: number): number {
    if ((fields & FEEDS_NEXT) === 0) return 0;
    return (this.packed[opOf(fields) | FEEDING] >> CostField.LoadUse) & CostField.Mask;
  }

  /** Translations are shared by what their profiles spell. */
  toJSON(): string {
    return this.model.key;
  }
}
