import { firstIndex } from '../../machine/engine/sorted';
import type { Use } from '../../machine/engine/trace';
import { type Span, type Survey, type UseSample } from './recording';

/** The mean use of each node over a span, from 0 to 1. */
export interface MeanUse extends Span {
  nodes: Record<string, Use>;
}

export const NO_USE: UseSample = { cycle: 0, totals: {} };

export function useBetween(before: UseSample, after: UseSample): MeanUse {
  const cycles = Math.max(1, after.cycle - before.cycle);
  const rate = (now: number, then: number = 0): number =>
    Math.min(1, Math.max(0, (now - then) / cycles));
  const earlier = new Map(Object.entries(before.totals));
  const nodes = Object.entries(after.totals).map(([id, { node, ports }]): [string, Use] => [
    id,
    {
      node: rate(node, earlier.get(id)?.node),
      ports: Object.fromEntries(
        Object.entries(ports).map(([port, sum]) => [port, rate(sum, earlier.get(id)?.ports[port])]),
      ),
    },
  ]);
  return { from: before.cycle, to: after.cycle, nodes: Object.fromEntries(nodes) };
}

/** The use over the cycles that a run's metrics cover: its region of interest, or else all. */
export function measuredUse({ region, regionUse, totalCycles, use }: Survey): MeanUse {
  const { from, to } = region ?? { from: 0, to: totalCycles };
  return useBetween({ cycle: from, totals: {} }, { cycle: to, totals: regionUse ?? use });
}

/** The use between the nearest samples around a span. */
export function useAround(samples: readonly UseSample[], { from, to }: Span): MeanUse {
  const last = samples.length - 1;
  const past = firstIndex(last, (index) => samples[index].cycle > from);
  const before = Math.max(0, past - 1);
  const after = firstIndex(last, (index) => index > before && samples[index].cycle >= to);
  return useBetween(samples[before], samples[after]);
}
