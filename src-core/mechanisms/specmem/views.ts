import type { Table } from '../../machine/engine/metrics';
import { placeCells, yesOrNo, type SymbolAt } from '../../machine/engine/view';
import type { Cache } from '../../machine/memory/cache';
import { linesView } from '../../machine/memory/views';
import { Line } from './protocol';
import type { Speculation } from './speculation';
import type { SpeculativeBarrier } from './speculative-barrier';
import { SpeculativeCache, type Variant } from './speculative-cache';

const MEANINGS: Readonly<Partial<Record<Line, string>>> = {
  [Line.US]: 'read speculatively',
  [Line.UM]: 'dirty, read speculatively',
  [Line.SM]: 'written speculatively',
  [Line.XP]: 'old value, until the barrier',
  [Line.U]: 'the L1 may have written it speculatively',
  [Line.X]: 'the L1 may have an old value',
};

function describeState(state: Line, variant: Variant | undefined): string {
  const meaning = MEANINGS[state === Line.UM && variant === 'basic' ? Line.SM : state];
  return meaning ? `${Line[state]} (${meaning})` : Line[state];
}

export function cacheViews(cache: Cache, symbolAt: SymbolAt): Table[] {
  const variant = cache instanceof SpeculativeCache ? cache.variant : undefined;
  return [linesView(cache.lines, (state) => describeState(state, variant), symbolAt)];
}

function outlookOf({ cache }: Speculation): string {
  if (cache.variant === 'off') return 'off';
  return cache.speculating ? 'under way' : 'failed';
}

export function barrierViews({ speculations }: SpeculativeBarrier, symbolAt: SymbolAt): Table[] {
  const rows = [...speculations]
    .filter(([, { barrierOpen }]) => barrierOpen)
    .map(([core, each]) => [
      core.number,
      outlookOf(each),
      yesOrNo(each.asleep),
      ...placeCells(each.cache.variant === 'off' ? undefined : each.registers.pc, symbolAt),
    ]);
  const columns = ['Core', 'Speculation', 'Waiting', 'Goes back to', 'Code'];
  return [{ title: `Cores that have arrived, of ${speculations.size}`, columns, rows }];
}
