import { Lru } from './lru';
import type { ReplacementPolicy } from './policy';

/** Gives up the line that came in first. */
export class Fifo implements ReplacementPolicy {
  private readonly fills: Lru;

  constructor(sets: number, ways: number) {
    this.fills = new Lru(sets, ways);
  }

  touch(set: number, way: number, filled: boolean): void {
    if (filled) this.fills.touch(set, way);
  }

  victim(set: number): number {
    return this.fills.victim(set);
  }
}
