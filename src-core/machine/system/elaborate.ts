import {
  copiesOf,
  isProcessor,
  type ComponentDefinition,
  type Instance,
  type SystemNode,
} from '../engine/component';
import type { Machine } from '../engine/machine';
import type { SystemGraph } from './graph';

export interface Part {
  definition: ComponentDefinition;
  instance: Instance;
  node: SystemNode;
  copy: number;
}

const familyOf = ({ definition }: SystemNode): string => definition.kind ?? definition.type;

/** Builds the processors and all that they reach. What a part is wired to is built before it. */
export function elaborate(graph: SystemGraph, machine: Machine): Part[] {
  const nodes = [...graph.nodes.values()];
  const parts: Part[] = [];
  const built = new Map<string, Instance>();

  const numberOf = (owner: SystemNode, copy: number): number =>
    nodes
      .slice(
        0,
        nodes.findIndex((node) => node === owner),
      )
      .filter((node) => familyOf(node) === familyOf(owner))
      .reduce((sum, node) => sum + copiesOf(node), copy);

  const targetsOf = (node: SystemNode, copy: number, port: string): Instance[] =>
    node.links[port].map(({ node: next }) =>
      instanceOf(next, Math.floor((copy * copiesOf(next)) / copiesOf(node))),
    );

  const instanceOf = (node: SystemNode, copy: number): Instance => {
    const key = `${node.id}.${copy}`;
    const known = built.get(key);
    if (known) return known;
    const { definition } = node;
    const targets = <T>(port: string): T[] => targetsOf(node, copy, port) as T[];
    const target = <T>(port: string): T | undefined => targets<T>(port).at(0);
    const own = definition.build({ machine, node, copy, target, targets, numberOf });
    if (own) parts.push({ definition, instance: own, node, copy });
    const onward = Object.keys(definition.ports).find(
      (port) => definition.ports[port].direction === 'out',
    );
    const instance = own ?? target<Instance>(onward!)!;
    built.set(key, instance);
    return instance;
  };

  for (const node of nodes.filter(isProcessor)) {
    for (let copy = 0; copy < copiesOf(node); copy++) instanceOf(node, copy);
  }
  return parts;
}
