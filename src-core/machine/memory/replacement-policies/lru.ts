import type { ReplacementPolicy } from './policy';

/** Gives up the line that was used longest ago. A set's ways form a ring, from old to new. */
export class Lru implements ReplacementPolicy {
  private readonly oldest: Uint8Array;
  private readonly newer: Uint8Array;
  private readonly older: Uint8Array;

  constructor(
    sets: number,
    private readonly ways: number,
  ) {
    this.oldest = new Uint8Array(sets);
    this.newer = new Uint8Array(sets * ways);
    this.older = new Uint8Array(sets * ways);
    for (let first = 0; first < sets * ways; first += ways) {
      for (let way = 0; way < ways; way++) this.link(first, way, way + 1 === ways ? 0 : way + 1);
    }
  }

  touch(set: number, way: number): void {
    const first = Math.imul(set, this.ways);
    const oldest = this.oldest[set];
    if (way === oldest) {
      // Turning the ring makes it the newest.
      this.oldest[set] = this.newer[first + way];
      return;
    }
    this.link(first, this.older[first + way], this.newer[first + way]);
    this.link(first, this.older[first + oldest], way);
    this.link(first, way, oldest);
  }

  victim(set: number): number {
    return this.oldest[set];
  }

  private link(first: number, before: number, after: number): void {
    this.newer[first + before] = after;
    this.older[first + after] = before;
  }
}
