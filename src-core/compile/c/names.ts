/** Hands out names that differ from each other and from those that are taken. */
export class Names {
  private readonly taken: Set<string>;

  constructor(
    taken: Iterable<string>,
    private readonly reserved?: RegExp,
  ) {
    this.taken = new Set(taken);
  }

  take(name: string): void {
    this.taken.add(name);
  }

  fresh(wish: string): string {
    let name = this.reserved?.test(wish) ? `${wish}_` : wish;
    for (let suffix = 2; this.taken.has(name); suffix++) name = `${wish}_${suffix}`;
    this.taken.add(name);
    return name;
  }
}
