import { copiesOf, type Link, type SystemNode } from '../../machine/engine/component';

export const [PE, LEAF, ROOT] = ['pe', 'leaf-switch', 'root-switch'];
/** An address is four bits of cluster and four bits of PE within it. */
export const LOCAL_BITS = 4;
export const MAX_CHILDREN = 1 << LOCAL_BITS;

export const isPe = (node: SystemNode): boolean => node.definition.type === PE;
export const isLeaf = (node: SystemNode): boolean => node.definition.type === LEAF;
export const isRoot = (node: SystemNode): boolean => node.definition.type === ROOT;
export const isSwitch = (node: SystemNode): boolean => isLeaf(node) || isRoot(node);

export function parentOf(node: SystemNode): SystemNode | undefined {
  return isRoot(node) ? undefined : node.links.up.at(0)?.node;
}

export function topOf(node: SystemNode): SystemNode {
  const parent = parentOf(node);
  return parent ? topOf(parent) : node;
}

/** What is on each of a switch's ports: leaves and then PEs, in the order of wiring, a copy a port. */
export function childrenOf(node: SystemNode): SystemNode[] {
  const wired = node.links.down.map((link) => link.node);
  return [...wired.filter(isLeaf), ...wired.filter(isPe)].flatMap((child) =>
    new Array<SystemNode>(copiesOf(child)).fill(child),
  );
}

/** The port of its parent that a node's first copy is on. */
export function portOf(node: SystemNode): number {
  const parent = parentOf(node);
  return parent ? childrenOf(parent).indexOf(node) : 0;
}

/** The PEs under a switch, in the order of their ids. */
export function pesUnder(node: SystemNode): SystemNode[] {
  return childrenOf(node).flatMap((child) => (isPe(child) ? [child] : pesUnder(child)));
}

export function idOf(pe: SystemNode, copy: number): number {
  return pesUnder(topOf(pe)).indexOf(pe) + copy;
}

/** A PE on the root takes a whole cluster's address. */
export function addressOf(pe: SystemNode, copy: number): number {
  const parent = parentOf(pe)!;
  const port = portOf(pe) + copy;
  return isRoot(parent) ? port << LOCAL_BITS : (portOf(parent) << LOCAL_BITS) | port;
}

export function formatAddress(address: number): string {
  return `0x${address.toString(16).toUpperCase().padStart(2, '0')}`;
}

export function refuseChild(node: SystemNode, { node: child }: Link): string | undefined {
  if (isLeaf(node) && !isPe(child))
    return `${child.id} under ${node.id} would be a third level. An address names one cluster and one PE in it, so a leaf switch takes only PEs. Wire ${child.id} to the root.`;
  const total = childrenOf(node).length + copiesOf(child);
  if (total <= MAX_CHILDREN) return undefined;
  return `${node.id} would have ${total} children. A switch has at most ${MAX_CHILDREN}, since it decodes ${LOCAL_BITS} bits of the address.`;
}
