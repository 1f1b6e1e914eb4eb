import { Arena } from '../../machine/engine/arena';
import { copiesOf, type Instance, type SystemNode } from '../../machine/engine/component';
import type { Machine } from '../../machine/engine/machine';
import { ratio, type Metrics, type Table } from '../../machine/engine/metrics';
import type { Use } from '../../machine/engine/trace';
import { Host } from '../../machine/os/host';
import { countGates } from './area';
import { NetworkClock } from './clock';
import { Crossbar } from './crossbar';
import { allocateMemories } from './private-memory';
import { ProcessingElement, type PeSpec } from './processing-element';
import { specOf, type NetworkSpec } from './spec';
import { Statistics, type MeteredLink } from './statistics';
import { addressOf, childrenOf, isLeaf, LOCAL_BITS, parentOf, pesUnder, portOf } from './topology';
import type { Transfer } from './transfer';

/**
 * A tree of switches with its PEs. Within a cycle the switches act first, then the I/O ports, and
 * then the cores; whatever one tells an earlier one takes effect in a later cycle.
 */
export class Network implements Instance {
  readonly metricPrefixes: readonly string[] = ['network'];
  readonly spec: NetworkSpec;
  readonly isHalfDuplex: boolean;
  readonly clock: NetworkClock;
  readonly statistics: Statistics;
  /** By id. */
  readonly pes: readonly ProcessingElement[];
  readonly crossbars: Map<SystemNode, Crossbar> = new Map();
  private readonly gates: Metrics;
  /** The link above each copy of a node. */
  private readonly uplinks: [SystemNode, MeteredLink][] = [];

  constructor(
    top: SystemNode,
    private readonly machine: Machine,
    specOfPe: (node: SystemNode) => PeSpec,
  ) {
    this.spec = specOf(top);
    this.isHalfDuplex = this.spec.duplex === 'half';
    this.clock = new NetworkClock(machine.scheduler);
    const switches = [top, ...childrenOf(top).filter(isLeaf)];
    const nodes = pesUnder(top);
    const places = nodes.map((node, id) => {
      const copy = id - nodes.indexOf(node);
      return { node, port: portOf(node) + copy, address: addressOf(node, copy) };
    });
    this.statistics = new Statistics(
      places.map(({ address }) => address >> LOCAL_BITS),
      this.isHalfDuplex,
    );
    this.gates = countGates([...switches, ...new Set(nodes)]);
    for (const node of switches) this.addSwitch(node);
    const specs = nodes.map(specOfPe);
    const memories = allocateMemories(
      machine.shared(Arena),
      specs.map(({ memory }) => memory),
    );
    this.pes = places.map(({ node, port, address }, id) => {
      const { inputs, outlets } = this.crossbars.get(parentOf(node)!)!;
      const pe = new ProcessingElement(
        id,
        address,
        specs[id],
        memories[id],
        inputs[port],
        this,
        machine,
      );
      outlets[port] = pe.receiver;
      const meters = { up: inputs[port].meter, down: pe.receiver.meter };
      this.addLink(node, { name: `PE ${id}`, isUplink: false, ...meters });
      return pe;
    });
    Host.of(machine).jamReporters.push(() => this.describeRing());
  }

  readCounts(): Metrics {
    return { ...this.statistics.read(this.machine.scheduler.now), ...this.gates };
  }

  readTables(): Table[] {
    return this.statistics.tables(this.machine.scheduler.now);
  }

  /** A switch is in full use when all its inputs carry data, and a link when all its directions do. */
  readUse(): Record<string, Use> {
    const { now } = this.machine.scheduler;
    const uses = new Map<string, Use>();
    for (const [{ id }, { inputs }] of this.crossbars) {
      const busy = inputs.reduce((sum, { meter }) => sum + meter.busyBefore(now), 0);
      uses.set(id, { node: ratio(busy, inputs.length), ports: {} });
    }
    for (const [node, { up, down }] of this.uplinks) {
      const busy = (up.busyBefore(now) + down.busyBefore(now)) / (this.isHalfDuplex ? 1 : 2);
      const use = uses.get(node.id) ?? { node: 0, ports: {} };
      use.ports.up = (use.ports.up ?? 0) + busy / copiesOf(node);
      uses.set(node.id, use);
    }
    return Object.fromEntries(uses);
  }

  resetCounts(): void {
    this.statistics.reset(this.machine.scheduler.now);
  }

  private addLink(below: SystemNode, link: MeteredLink): void {
    this.statistics.links.push(link);
    this.uplinks.push([below, link]);
  }

  private addSwitch(node: SystemNode): void {
    const parent = parentOf(node);
    const port = portOf(node);
    const crossbar = new Crossbar(
      node.id,
      isLeaf(node) ? port : undefined,
      childrenOf(node).length,
      parent !== undefined,
      this.spec,
      this.clock.parts,
      this.machine.options.tracer,
    );
    this.crossbars.set(node, crossbar);
    if (!parent) return;
    const root = this.crossbars.get(parent)!;
    const [up, down] = [root.inputs[port], crossbar.inputs[crossbar.uplink]];
    crossbar.outlets[crossbar.uplink] = up;
    root.outlets[port] = down;
    this.addLink(node, { name: node.id, isUplink: true, up: up.meter, down: down.meter });
  }

  /** Follows each unanswered request to the one in its way, and reports the first ring found. */
  private describeRing(): string | undefined {
    if (!this.isHalfDuplex || this.spec.avoidance) return undefined;
    for (const { sender } of this.pes) {
      const chain: Transfer[] = [];
      let next = sender.active;
      while (next && !chain.includes(next)) {
        chain.push(next);
        next = next.standsAt?.obstacle()?.[0];
      }
      if (!next) continue;
      const ring = chain.slice(chain.indexOf(next));
      const names = [...ring, next].map(({ source }) => `PE ${source}`).join(' → ');
      return [
        `Half-duplex sends wait for each other in a cycle, and deadlock avoidance is off: ${names}.`,
        ...ring.map(
          ({ source, target, standsAt }) =>
            `  the send from PE ${source} to PE ${target} ${standsAt!.obstacle()![1]}`,
        ),
      ].join('\n');
    }
    return undefined;
  }
}
