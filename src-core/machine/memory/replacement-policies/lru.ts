import type { ReplacementPolicy } from './policy';

/** Gives up the line that was used longest ago. */
export class Lru implements ReplacementPolicy {
  private readonly usedAt: Float64Array;
  private clock: number = 0;

  constructor(
    sets: number,
    private readonly ways: number,
  ) {
    this.usedAt = new Float64Array(sets * ways);
  }

  touch(set: number, way: number): void {
    this.usedAt[set * this.ways + way] = ++this.clock;
  }

  victim(set: number): number {
    const { usedAt, ways } = this;
    const first = set * ways;
    let oldest = 0;
    let earliest = usedAt[first];
    for (let way = 1; way < ways; way++) {
      const used = usedAt[first + way];
      if (used >= earliest) continue;
      earliest = used;
      oldest = way;
    }
    return oldest;
  }
}
