import type { Finding, Port, SystemNode } from '../../machine/engine/component';
import { MIN_LINE } from '../../machine/memory/level';
import {
  isCache,
  isInterconnect,
  isPresent,
  pathFrom,
  requestersOf,
} from '../../machine/memory/topology';

/** How a component that holds compiled hardware is wired: to the cores that program it, and to their bus. */

export const ACCELERATOR_PORTS: Readonly<Record<string, Port>> = {
  cores: {
    label: 'cores',
    kind: 'sync',
    direction: 'in',
    help: 'The sync port of each core that may load a design into it.',
    unwired: {
      severity: 'warning',
      message:
        'No core can load a design into it, so it takes no part in a run. Wire a core’s sync port to it.',
    },
  },
  lower: {
    label: 'bus',
    kind: 'memory',
    direction: 'out',
    help: 'The bus or directory that keeps its accesses coherent with the cores’ caches.',
    unwired: {
      severity: 'error',
      message: 'Its bus port is not wired. Wire it to the cores’ bus.',
    },
  },
};

export function checkAttachment(node: SystemNode): Finding[] {
  const lower = node.links.lower.at(0)?.node;
  if (!lower) return [];
  const stranger = node.links.cores.find((core) => !pathFrom(core.node, 'data').includes(lower));
  const message = !isInterconnect(lower)
    ? `It must be wired straight to the cores’ bus or directory, or its accesses would miss what their caches hold. ${lower.id} is neither.`
    : stranger &&
      `It is wired to ${lower.id}, which the data of ${stranger.node.id} does not reach.`;
  return message ? [{ severity: 'error', message }] : [];
}

/** The line size of the caches that the component's interconnect keeps coherent. */
export function coherentLine(node: SystemNode): number {
  const interconnect = node.links.lower[0].node;
  const lines = requestersOf(interconnect).flatMap((requester) => {
    const path = pathFrom(requester.node, requester.port);
    const caches = path.slice(0, path.indexOf(interconnect)).filter(isCache).filter(isPresent);
    return requester.port === 'fetch'
      ? []
      : caches.map(({ parameters }) => Number(parameters.line));
  });
  return Math.max(MIN_LINE, ...lines);
}
