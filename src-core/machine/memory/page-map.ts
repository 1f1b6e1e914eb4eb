const LEAF_BITS = 10;
const LEAF_SIZE = 1 << LEAF_BITS;

type Leaf<Value> = (Value | undefined)[];

const emptyLeaf = <Value>(): Leaf<Value> => new Array<undefined>(LEAF_SIZE).fill(undefined);

/** Values by page number, in a table of two levels. Every miss asks one, and a `Map` is slower. */
export class PageMap<Value> {
  size: number = 0;
  private readonly leaves: Leaf<Leaf<Value>> = emptyLeaf();

  get(page: number): Value | undefined {
    return this.leaves[page >>> LEAF_BITS]?.[page & (LEAF_SIZE - 1)];
  }

  /** The page must have no value yet. */
  add(page: number, value: Value): void {
    (this.leaves[page >>> LEAF_BITS] ??= emptyLeaf())[page & (LEAF_SIZE - 1)] = value;
    this.size++;
  }

  delete(page: number): void {
    if (this.get(page) === undefined) return;
    this.leaves[page >>> LEAF_BITS]![page & (LEAF_SIZE - 1)] = undefined;
    this.size--;
  }

  /** In the order of the pages. */
  *entries(): Generator<[page: number, value: Value]> {
    for (const [upper, leaf = []] of this.leaves.entries()) {
      for (const [lower, value] of leaf.entries())
        if (value !== undefined) yield [(upper << LEAF_BITS) | lower, value];
    }
  }
}
