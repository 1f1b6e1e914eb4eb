import type { SystemNode } from '../../machine/engine/component';
import type { ParameterTable, ValuesOf } from '../../machine/engine/parameters';
import { isRoot, topOf } from './topology';

/** The root switch holds these for all the switches and PEs under it. */
export const NETWORK_PARAMETERS = {
  duplex: {
    type: 'choice',
    label: 'Duplex',
    default: 'full',
    choices: ['full', 'half'],
    help: 'Whether a link, of a PE or of a leaf, carries data both ways at once or one way at a time.',
  },
  busWidth: {
    type: 'integer',
    label: 'Bus width',
    unit: 'bits',
    default: 8,
    min: 1,
    max: 32,
    powerOfTwo: true,
    help: 'Data lines of every link. The paper has 8.',
  },
  avoidance: {
    type: 'flag',
    label: 'Deadlock avoidance',
    default: true,
    help: 'For half duplex: switches pass on only the request with priority, and a PE suspends its send to receive. Without it, sends that form a ring deadlock.',
  },
  priority: {
    type: 'choice',
    label: 'Priority',
    default: 'rotating',
    choices: ['rotating', 'fixed'],
    help: 'Which of several requests a switch serves first. Rotating priority, our assumption, starves nobody. Fixed priority favours the lowest port, as the paper’s example does, and can starve the others.',
  },
} as const satisfies ParameterTable;

export type NetworkSpec = ValuesOf<typeof NETWORK_PARAMETERS>;

const WITHOUT_ROOT: NetworkSpec = {
  duplex: NETWORK_PARAMETERS.duplex.default,
  busWidth: NETWORK_PARAMETERS.busWidth.default,
  avoidance: NETWORK_PARAMETERS.avoidance.default,
  priority: NETWORK_PARAMETERS.priority.default,
};

/** The settings of the network that a PE or a switch is part of. */
export function specOf(node: SystemNode): NetworkSpec {
  const top = topOf(node);
  return isRoot(top) ? (top.parameters as NetworkSpec) : WITHOUT_ROOT;
}

export const ADDRESS_BITS = 8;

export function beatsFor(bits: number, { busWidth }: NetworkSpec): number {
  return Math.ceil(bits / busWidth);
}
