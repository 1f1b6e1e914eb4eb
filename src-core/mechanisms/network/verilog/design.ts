import { InputError } from '../../../common/errors';
import { isProcessor, type SystemNode } from '../../../machine/engine/component';
import type { Catalogue } from '../../../machine/system/catalogue';
import type { SystemFile } from '../../../machine/system/system-file';
import { checkedGraph } from '../../../machine/system/validate';
import { specOfPe } from '../pe-component';
import type { PeSpec } from '../processing-element';
import { specOf, type NetworkSpec } from '../spec';
import {
  addressOf,
  childrenOf,
  isLeaf,
  isPe,
  parentOf,
  pesUnder,
  portOf,
  topOf,
} from '../topology';

/** Names of instances come from positions, so that no text of the user's becomes an identifier. */
interface Unit {
  instance: string;
  /** The component's name on the canvas. */
  label: string;
}

export interface PeUnit extends Unit {
  id: number;
  address: number;
  spec: PeSpec;
}

export interface SwitchUnit extends Unit {
  /** A leaf's half of the address. The root has none. */
  cluster: number | undefined;
  hasUplink: boolean;
  /** The instance on each port but the uplink. */
  children: string[];
}

/** A system as the hardware has it. */
export interface Design {
  name: string;
  network: NetworkSpec;
  pes: PeUnit[];
  switches: SwitchUnit[];
}

/** What the five stages fix, and why. */
const FIXED_TIMING: readonly [name: keyof PeSpec, value: string | number, reason: string][] = [
  ['model', 'pipeline', 'is a 5-stage pipeline'],
  ['loadUsePenalty', 1, 'forwards a load from WB'],
  ['branchPenalty', 2, 'resolves branches in EX'],
  ['jumpPenalty', 1, 'resolves direct jumps in ID'],
];

function checkTiming(node: SystemNode): void {
  for (const [name, value, reason] of FIXED_TIMING) {
    if (node.parameters[name] === value) continue;
    throw new InputError(
      `${node.id}.${name} is ${node.parameters[name]}, but the Verilog core ${reason}, so it must be ${value}.`,
    );
  }
}

export function designOf(catalogue: Catalogue, system: SystemFile): Design {
  const processors = [...checkedGraph(catalogue, system).nodes.values()].filter(isProcessor);
  const stranger = processors.find((node) => !isPe(node));
  if (stranger) {
    throw new InputError(
      `Verilog is generated for systems of PEs and switches, such as the clusters template, and ${stranger.id} is of type ${stranger.definition.type}.`,
    );
  }
  processors.forEach(checkTiming);
  const top = topOf(processors[0]);
  const nodes = pesUnder(top);
  const pes = nodes.map((node, id) => ({
    instance: `pe${id}`,
    label: node.id,
    id,
    address: addressOf(node, id - nodes.indexOf(node)),
    spec: specOfPe(node),
  }));
  const nameOf = (node: SystemNode): string => (isLeaf(node) ? `leaf${portOf(node)}` : 'root');
  const switches = [top, ...childrenOf(top).filter(isLeaf)].map((node) => ({
    instance: nameOf(node),
    label: node.id,
    cluster: isLeaf(node) ? portOf(node) : undefined,
    hasUplink: parentOf(node) !== undefined,
    children: childrenOf(node).map((child, port) =>
      isPe(child) ? pes[nodes.indexOf(child) + port - portOf(child)].instance : nameOf(child),
    ),
  }));
  return { name: system.name, network: specOf(top), pes, switches };
}
