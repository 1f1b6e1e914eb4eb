import type { Random } from '../../engine/random';

/**
 * Chooses victims in one cache. A first-level cache does not report each hit on the two lines last
 * used in a set, but only which of them came last. A policy must need no more than that.
 */
export interface ReplacementPolicy {
  /** A line was used. `filled` says that it has just come in. */
  touch(set: number, way: number, filled: boolean): void;
  /** The way to give up in a full set. */
  victim(set: number): number;
}

export type PolicyClass = new (sets: number, ways: number, random: Random) => ReplacementPolicy;
