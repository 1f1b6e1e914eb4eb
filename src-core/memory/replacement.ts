import type { Random } from '../engine/random';

export const REPLACEMENTS = ['lru', 'plru', 'fifo', 'random'] as const;
export type ReplacementName = (typeof REPLACEMENTS)[number];

/**
 * Chooses victims in full sets. Using the same line twice in a row must change nothing, because
 * hits on the line last used in a set never reach the policy.
 */
export class Replacement {
  /** For `plru`, each set's tree of bits; otherwise, when each line was used or filled. */
  private readonly marks: Float64Array;
  private clock: number = 0;

  constructor(
    private readonly policy: ReplacementName,
    sets: number,
    private readonly ways: number,
    private readonly random: Random,
  ) {
    this.marks = new Float64Array(sets * ways);
  }

  /** `first` is the first slot of the set that `slot` is in. */
  used(first: number, slot: number, filled: boolean): void {
    if (this.policy === 'plru') {
      for (let node = this.ways + slot - first; node > 1; node >>= 1) {
        this.marks[first + (node >> 1)] = (node & 1) ^ 1;
      }
    } else if (filled || this.policy === 'lru') {
      this.marks[slot] = ++this.clock;
    }
  }

  victim(first: number): number {
    if (this.policy === 'random') return first + this.random.below(this.ways);
    if (this.policy === 'plru') {
      let node = 1;
      while (node < this.ways) node = 2 * node + this.marks[first + node];
      return first + node - this.ways;
    }
    let oldest = first;
    for (let slot = first + 1; slot < first + this.ways; slot++) {
      if (this.marks[slot] < this.marks[oldest]) oldest = slot;
    }
    return oldest;
  }
}
