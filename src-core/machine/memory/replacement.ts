import type { Random } from '../engine/random';
import type { HitTable } from './hit-table';

export const REPLACEMENTS = ['lru', 'plru', 'fifo', 'random'] as const;
export type ReplacementName = (typeof REPLACEMENTS)[number];

/**
 * Chooses victims in full sets. Hits on the two lines last used in a set never reach the policy,
 * which learns only which of them came last. A policy must need no more than that.
 */
export class Replacement {
  /** For `plru`, each set's tree of bits; otherwise, when each line was used or filled. */
  private readonly marks: Float64Array;
  private clock: number = 0;
  private hits: HitTable | undefined = undefined;
  /** In each set, the slot whose use the policy heard of last. */
  private readonly newest: Int32Array;

  constructor(
    private readonly policy: ReplacementName,
    sets: number,
    private readonly ways: number,
    private readonly random: Random,
  ) {
    this.marks = new Float64Array(sets * ways);
    this.newest = new Int32Array(sets).fill(-1);
  }

  follow(hits: HitTable): void {
    this.hits = hits;
  }

  used(set: number, slot: number, filled: boolean): void {
    this.catchUp(set);
    this.mark(set, slot, filled);
    this.hits?.used(set, slot);
  }

  victim(set: number): number {
    const { marks, ways } = this;
    const first = set * ways;
    if (this.policy === 'random') return first + this.random.below(ways);
    this.catchUp(set);
    if (this.policy === 'plru') {
      let node = 1;
      while (node < ways) node = 2 * node + marks[first + node];
      return first + node - ways;
    }
    let oldest = first;
    for (let slot = first + 1; slot < first + ways; slot++) {
      if (marks[slot] < marks[oldest]) oldest = slot;
    }
    return oldest;
  }

  private catchUp(set: number): void {
    const slot = this.hits?.newestSlot(set);
    if (slot !== undefined && slot !== this.newest[set]) this.mark(set, slot, false);
  }

  private mark(set: number, slot: number, filled: boolean): void {
    this.newest[set] = slot;
    if (this.policy === 'plru') {
      const first = set * this.ways;
      for (let node = this.ways + slot - first; node > 1; node >>= 1) {
        this.marks[first + (node >> 1)] = (node & 1) ^ 1;
      }
    } else if (filled || this.policy === 'lru') {
      this.marks[slot] = ++this.clock;
    }
  }
}
