import type { Random } from '../../engine/random';
import type { ReplacementPolicy } from './policy';

/** Gives up any line, drawn from the run's seed. */
export class RandomChoice implements ReplacementPolicy {
  constructor(
    _sets: number,
    private readonly ways: number,
    private readonly random: Random,
  ) {}

  touch(): void {}

  victim(): number {
    return this.random.below(this.ways);
  }
}
