import { isAccess } from '../../isa/forms';
import { Op } from '../../isa/operations';
import { Spent } from '../cycle-categories';
import type { Cost, TimingModel } from '../hart/timing';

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

/** The time of a hit in each first-level cache. */
export interface HitLatencies {
  fetch: number;
  data: number;
}

const stalls = (category: Spent, stall: number, loadUse: number = 0): Cost => ({
  stall,
  category,
  loadUse,
});

/** One instruction a cycle, and the time of its data access. */
function ipc1(hits: HitLatencies): TimingModel {
  return {
    key: `ipc1 ${hits.data}`,
    costOf: (op) => stalls(Spent.Memory, isAccess(op) ? hits.data - 1 : 0),
  };
}

/** Five stages with forwarding. Every stall holds up all later instructions, so costs simply add. */
function pipeline(spec: TimingSpec, hits: HitLatencies): TimingModel {
  const { loadUsePenalty, branchPenalty, jumpPenalty } = spec;
  const units: [latency: number, ...ops: Op[]][] = [
    [spec.multiplyLatency, Op.Mul, Op.Mulh, Op.Mulhsu, Op.Mulhu],
    [spec.divideLatency, Op.Div, Op.Divu, Op.Rem, Op.Remu],
    [spec.floatAddLatency, Op.FloatAdd, Op.FloatConvert],
    [spec.floatMultiplyLatency, Op.FloatMultiply],
    [spec.floatFusedLatency, Op.FloatFused],
    [spec.floatDivideLatency, Op.FloatDivide, Op.FloatRoot],
  ];
  const latencies = new Map(units.flatMap(([latency, ...ops]) => ops.map((op) => [op, latency])));
  return {
    key: `pipeline ${[hits.fetch, hits.data, loadUsePenalty, branchPenalty, jumpPenalty, units]}`,
    costOf(op, taken, feedsNext) {
      // Sequential fetches are pipelined, so a slow instruction cache shows only after a redirect.
      if (taken)
        return stalls(Spent.Branch, (op === Op.Jal ? jumpPenalty : branchPenalty) + hits.fetch - 1);
      const loadUse = feedsNext ? loadUsePenalty : 0;
      if (isAccess(op)) return stalls(Spent.Memory, hits.data - 1, loadUse);
      return stalls(Spent.Execute, (latencies.get(op) ?? 1) - 1, loadUse);
    },
  };
}

export function timingModelOf(spec: TimingSpec, hits: HitLatencies): TimingModel {
  return spec.model === 'ipc1' ? ipc1(hits) : pipeline(spec, hits);
}
