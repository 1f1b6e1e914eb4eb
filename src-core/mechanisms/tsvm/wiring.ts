import {
  isProcessor,
  type Finding,
  type Link,
  type SystemNode,
} from '../../machine/engine/component';
import { isInterconnect, pathFrom } from '../../machine/memory/topology';

export const TCSM = 'tcsm';
export const TSVM_CACHE = 'tsvm-cache';

const isStore = ({ definition }: SystemNode): boolean =>
  definition.type === TCSM || definition.type === TSVM_CACHE;
const storesOf = (core: SystemNode): SystemNode[] =>
  (core.links.sync ?? []).map(({ node }) => node).filter(isStore);
const error = (message: string): Finding => ({ severity: 'error', message });

export function refuseSecondStore(node: SystemNode, source: Link): string | undefined {
  const other = storesOf(source.node).find(({ id }) => id !== node.id);
  return (
    other &&
    `${source.node.id} keeps its synchronizing variables in ${other.id} already. Delete that wire first.`
  );
}

/** A store's `lower` port must go straight to the interconnect that its cores use. */
function checkLower(node: SystemNode): Finding[] {
  const lower = node.links.lower.at(0)?.node;
  if (!lower) return [];
  if (node.definition.type === TCSM && lower.definition.type !== 'bus')
    return [error(`A TCSMII sits on a snooping bus, and ${lower.id} is not one.`)];
  if (!isInterconnect(lower))
    return [error(`It spills straight to a bus or a directory, and ${lower.id} is neither.`)];
  const stranger = node.links.cores.find(
    ({ node: core }) => !pathFrom(core, 'data').includes(lower),
  );
  return stranger
    ? [error(`It is wired to ${lower.id}, which the data of ${stranger.node.id} does not reach.`)]
    : [];
}

export function checkStore(node: SystemNode, all: readonly SystemNode[]): Finding[] {
  const findings = checkLower(node);
  const stores = all.filter((other) => isStore(other) && other.links.cores.length > 0);
  if (node !== stores[0]) return findings;
  const rival = stores.find(({ definition }) => definition !== node.definition);
  if (rival)
    findings.push(
      error(
        `It shares no variables with ${rival.id}. Give all cores TSVM caches, or all one TCSMII.`,
      ),
    );
  for (const core of all) {
    if (!isProcessor(core) || !core.links.sync) continue;
    if (storesOf(core).length > 0) continue;
    const message = `${core.id} has no TSVM cache or TCSMII, so a thread that uses a synchronizing variable there faults.`;
    findings.push({ severity: 'warning', message });
  }
  return findings;
}
