import type { ReplacementPolicy } from './policy';

/** Tree pseudo-LRU. Each node of a set's tree points away from the half that was used last. */
export class TreePlru implements ReplacementPolicy {
  /** Node 1 is a set's root, and node n has the children 2n and 2n + 1. The leaves are the ways. */
  private readonly nodes: Uint8Array;

  constructor(
    sets: number,
    private readonly ways: number,
  ) {
    this.nodes = new Uint8Array(sets * ways);
  }

  touch(set: number, way: number): void {
    const { nodes, ways } = this;
    for (let node = ways + way; node > 1; node >>= 1)
      nodes[set * ways + (node >> 1)] = (node & 1) ^ 1;
  }

  victim(set: number): number {
    const { nodes, ways } = this;
    let node = 1;
    while (node < ways) node = 2 * node + nodes[set * ways + node];
    return node - ways;
  }
}
