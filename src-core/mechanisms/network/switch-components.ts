import {
  defineComponent,
  type BuildContext,
  type Instance,
  type Port,
} from '../../machine/engine/component';
import { AREA_METRICS } from './area';
import { Network } from './network';
import { specOfPe } from './pe-component';
import { NETWORK_PARAMETERS } from './spec';
import { NETWORK_METRICS } from './statistics';
import { childrenOf, LEAF, MAX_CHILDREN, parentOf, portOf, refuseChild, ROOT } from './topology';
import { connectionsView } from './views';

const downPort = (help: string): Port => ({
  label: 'children',
  kind: 'network',
  direction: 'in',
  side: 'bottom',
  help,
  unwired: { severity: 'warning', message: 'Nothing is wired to it, so it carries no traffic.' },
});

const COMMON = {
  group: 'Interconnect',
  metricPrefix: /^(network|area)$/,
  refuseWire: refuseChild,
  // The top switch builds the whole tree, so a leaf hands its PEs on to the root.
  build: ({ node, machine }: BuildContext<Readonly<Record<string, string | number | boolean>>>) =>
    parentOf(node) ? undefined : new Network(node, machine, specOfPe),
  views: (network: Instance) => [...(network as Network).crossbars.values()].map(connectionsView),
  metrics: { ...NETWORK_METRICS, ...AREA_METRICS },
};

export const leafSwitchComponent = defineComponent({
  ...COMMON,
  type: LEAF,
  title: 'Leaf switch',
  icon: 'M4 8h16v8H4zM9 10l6 4M15 10l-6 4M12 3v5M7 16v5M12 16v5M17 16v5',
  help: `A crossbar that joins up to ${MAX_CHILDREN} PEs into a cluster. They share its one uplink. Its root sets the duplex mode and the bus width.`,
  parameters: {},
  ports: {
    up: {
      label: 'uplink',
      kind: 'network',
      direction: 'out',
      side: 'top',
      help: 'The link to the root switch.',
      unwired: {
        severity: 'warning',
        message:
          'It has no root switch to take its settings from, so it is full duplex and 8 bits wide.',
      },
    },
    down: downPort('The PEs of the cluster. Their addresses follow the order of wiring.'),
  },
  summary: (_values, node) =>
    `cluster ${portOf(node)} · ${childrenOf(node).length}/${MAX_CHILDREN} ports`,
});

export const rootSwitchComponent = defineComponent({
  ...COMMON,
  type: ROOT,
  title: 'Root switch',
  icon: 'M3 4h18v9H3zM9 6l6 5M15 6l-6 5M7 13l-3 8M12 13v8M17 13l3 8',
  help: `A crossbar that joins up to ${MAX_CHILDREN} leaf switches and PEs. Its parameters hold for the whole network.`,
  parameters: NETWORK_PARAMETERS,
  ports: {
    down: downPort('Leaf switches and PEs. Each takes a cluster address, the leaves first.'),
  },
  limit: 1,
  summary: ({ duplex, busWidth }) => `${duplex} duplex · ${busWidth} bits`,
});
