import { copiesOf, type SystemNode } from '../../machine/engine/component';
import type { Metrics, MetricSpec, MetricTable } from '../../machine/engine/metrics';
import { ADDRESS_BITS, specOf } from './spec';
import { childrenOf, isPe, isRoot, parentOf } from './topology';

/** Table 1 of the paper, in 2-input NAND gates, without memories. */
const PE_GATES = {
  full: { cores: 20_627, ports: 6_188, dmacs: 15_787, whole: 43_428 },
  half: { cores: 20_627, ports: 5_026, dmacs: 15_593, whole: 42_096 },
} as const;

/* The paper plots its switches' sizes without figures, so these are counted from our design. */
const FLIP_FLOP = 6;
const SELECTOR_LEG = 2;
/** `ack` and `val` cross the selectors beside the data. */
const CONTROL_LINES = 2;
const ARBITER_LEG = 6;
/** Half duplex also checks each request against both of its ports, and against the reservation. */
const AVOIDANCE_LEG = 12;
/** A latch for the address, four bits of state and priority, and a decoder. */
const PORT = (ADDRESS_BITS + 4) * FLIP_FLOP + 32;

export function switchGates(node: SystemNode): number {
  const { busWidth, duplex, avoidance } = specOf(node);
  const ports = childrenOf(node).length + (parentOf(node) ? 1 : 0);
  const avoiding = duplex === 'half' && avoidance ? AVOIDANCE_LEG : 0;
  const crosspoint = (busWidth + CONTROL_LINES) * SELECTOR_LEG + FLIP_FLOP + ARBITER_LEG + avoiding;
  return ports * (ports - 1) * crosspoint + ports * PORT;
}

const gates = (help: string): MetricSpec => ({ unit: 'gates', help, prefix: 'area' });

export const AREA_METRICS: MetricTable = {
  gates: gates('PEs and switches, in 2-input NAND gates, without memories'),
  'gates.pes': gates('Whole PEs, from the paper’s table'),
  'gates.cores': gates('The PEs’ cores, from the paper’s table'),
  'gates.ports': gates('The PEs’ I/O ports, from the paper’s table'),
  'gates.dmacs': gates('The PEs’ DMA controllers, from the paper’s table'),
  'gates.glue': gates('What a whole PE has beyond those three'),
  'gates.switches': gates('All switches, by our estimate'),
  'gates.leaves': gates('Leaf switches, by our estimate'),
  'gates.root': gates('The root switch, by our estimate'),
};

/** The values of `AREA_METRICS` for some PEs and switches. */
export function countGates(nodes: readonly SystemNode[]): Metrics {
  const counts = Object.fromEntries(Object.keys(AREA_METRICS).map((name) => [name, 0]));
  for (const node of nodes) {
    if (isPe(node)) {
      const { cores, ports, dmacs, whole } = PE_GATES[specOf(node).duplex];
      const parts = { cores, ports, dmacs, pes: whole, glue: whole - cores - ports - dmacs };
      for (const [name, each] of Object.entries(parts))
        counts[`gates.${name}`] += each * copiesOf(node);
    } else {
      counts[isRoot(node) ? 'gates.root' : 'gates.leaves'] += switchGates(node);
    }
  }
  counts['gates.switches'] = counts['gates.root'] + counts['gates.leaves'];
  counts.gates = counts['gates.pes'] + counts['gates.switches'];
  return counts;
}
