/** The addresses or instructions of past conflicts. The one that conflicted longest ago makes room. */
export class Predictor {
  readonly keys: Set<number> = new Set();

  constructor(private readonly entries: number) {}

  predicts(key: number): boolean {
    return this.keys.has(key);
  }

  learn(key: number): void {
    const { keys } = this;
    keys.delete(key);
    keys.add(key);
    if (keys.size > this.entries) keys.delete(keys.values().next().value!);
  }
}
