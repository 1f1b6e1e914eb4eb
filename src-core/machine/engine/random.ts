/** Seeded random numbers (xorshift32). Each user of a seed draws from its own named stream. */
export class Random {
  private state: number;

  constructor(seed: number, stream: string) {
    let hash = Math.imul(seed ^ 0x2545f491, 0x9e3779b1);
    for (let index = 0; index < stream.length; index++) {
      hash = Math.imul(hash ^ (hash >>> 15) ^ stream.charCodeAt(index), 0x85ebca6b);
    }
    this.state = hash ^ (hash >>> 13) || 1;
  }

  /** A whole number from 0 to `bound` - 1. */
  below(bound: number): number {
    let state = this.state;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.state = state;
    return Math.floor(((Math.imul(state, 0x9e3779b1) >>> 0) / 2 ** 32) * bound);
  }
}
