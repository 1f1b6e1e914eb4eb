import { copiesOf } from '../engine/component';
import type { Use } from '../engine/trace';
import type { Part } from './elaborate';

/** Keeps each node's use over the whole run, though counts start anew with a region of interest. */
export class UseMeter {
  private carried: Record<string, Use> = {};

  constructor(private readonly parts: readonly Part[]) {}

  /** The parts must have been settled. */
  read(): Record<string, Use> {
    const totals = new Map(
      Object.entries(this.carried).map(([id, use]) => [id, { ...use, ports: { ...use.ports } }]),
    );
    for (const { definition, instance, node } of this.parts) {
      const use = definition.use?.(instance.readCounts(), node.parameters);
      if (!use) continue;
      const total = totals.get(node.id) ?? { node: 0, ports: {} };
      const copies = copiesOf(node);
      total.node += use.node / copies;
      for (const [port, amount] of Object.entries(use.ports))
        total.ports[port] = (total.ports[port] ?? 0) + amount / copies;
      totals.set(node.id, total);
    }
    return Object.fromEntries(totals);
  }

  /** Call it just before the counts are reset. */
  carryOver(): void {
    this.carried = this.read();
  }
}
