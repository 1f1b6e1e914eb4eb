import type { Instance } from '../../machine/engine/component';
import { zero, type Metrics } from '../../machine/engine/metrics';
import { Random } from '../../machine/engine/random';
import { ABSENT, CacheLines } from '../../machine/memory/cache-lines';
import { Replacement } from '../../machine/memory/replacement';
import type { Backing } from './backing';
import { Do, goesBelow, Line, type Table } from './protocol';

export interface Shape {
  size: number;
  ways: number;
  line: number;
  latency: number;
}

type Counts = Record<'hits' | 'misses' | 'upgrades' | 'writebacks' | 'invalidations', number>;

/** What both levels are made of: lines under a transition table, replaced least recently used first. */
export abstract class LineStore implements Instance {
  readonly lines: CacheLines;
  readonly granule: number;
  readonly counts: Counts = { hits: 0, misses: 0, upgrades: 0, writebacks: 0, invalidations: 0 };
  protected readonly replacement: Replacement;

  constructor(
    protected readonly shape: Shape,
    protected readonly table: Table,
    dirtyStates: readonly Line[],
    protected readonly below: Backing,
    readonly metricPrefixes: readonly string[],
  ) {
    const { size, ways, line } = shape;
    this.lines = new CacheLines(size / (ways * line), ways, line, dirtyStates);
    this.granule = line;
    this.replacement = new Replacement('lru', this.lines.sets, ways, new Random(0, 'unused'));
    below.bus.space.observe(this.lines);
  }

  get missCycles(): number {
    return this.shape.latency + this.below.missCycles;
  }

  holds(address: number): boolean {
    return this.lines.find(address) !== ABSENT;
  }

  stateOf(address: number): Line {
    return this.stateIn(this.lines.find(address));
  }

  readCounts(): Metrics {
    return this.counts;
  }

  resetCounts(): void {
    zero(this.counts);
  }

  protected stateIn(slot: number): Line {
    return slot === ABSENT ? Line.I : this.lines.states[slot];
  }

  /** Where a line that is absent would go. */
  protected slotFor(address: number): number {
    const set = this.lines.setOf(address);
    const empty = this.lines.findEmpty(set);
    return empty === ABSENT ? this.replacement.victim(set) : empty;
  }

  protected countAccess(action: Do): void {
    if (goesBelow(action)) this.counts.misses++;
    else this.counts.hits++;
    if (action === Do.Upgrade) this.counts.upgrades++;
  }
}
