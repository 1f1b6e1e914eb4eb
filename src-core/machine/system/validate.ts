import { InputError } from '../../common/errors';
import { copiesOf, isProcessor, type Finding, type SystemNode } from '../engine/component';
import type { Catalogue } from './catalogue';
import { SystemGraph, type Problem } from './graph';
import type { SystemFile } from './system-file';

function checkNode(node: SystemNode, all: readonly SystemNode[]): Finding[] {
  const { definition } = node;
  const findings: Finding[] = [];
  for (const [name, port] of Object.entries(definition.ports)) {
    if (port.unwired && node.links[name].length === 0) findings.push(port.unwired);
  }
  // Wires that were fine when drawn can become wrong through what is wired in above them later.
  const [refusal] = Object.entries(node.links).flatMap(([port, links]) => {
    if (definition.ports[port].direction === 'out' || links.length === 0) return [];
    const others = { ...node, links: { ...node.links, [port]: links.slice(0, -1) } };
    return definition.refuseWire?.(others, links[links.length - 1]) ?? [];
  });
  if (refusal) findings.push({ severity: 'error', message: refusal });
  const kin = all.filter((other) => other.definition === definition);
  const total = kin.reduce((sum, other) => sum + copiesOf(other), 0);
  if (node === kin.at(-1) && total > (definition.limit ?? Infinity)) {
    const message = `A system may have ${definition.limit} of type ${definition.type}, and this one has ${total}.`;
    findings.push({ severity: 'error', message });
  }
  return [...findings, ...(definition.check?.(node, all) ?? [])];
}

/** Everything that is wrong with a system, errors first. */
export function findProblems(graph: SystemGraph): Problem[] {
  const all = [...graph.nodes.values()];
  const problems: Problem[] = [
    ...graph.problems,
    ...all.flatMap((node) =>
      checkNode(node, all).map((finding) => ({ ...finding, component: node.id })),
    ),
  ];
  if (!all.some(isProcessor))
    problems.push({ severity: 'error', message: 'The system has no core to run a program.' });
  return problems.sort((a, b) => a.severity.localeCompare(b.severity));
}

export function describeProblem({ component, message }: Problem): string {
  return component ? `${component}: ${message}` : message;
}

/** The graph of a system that can run. */
export function checkedGraph(catalogue: Catalogue, system: SystemFile): SystemGraph {
  const graph = new SystemGraph(catalogue, system);
  // What could not be read leaves holes, whose consequences would only bury the cause.
  const errors = (graph.problems.length > 0 ? graph.problems : findProblems(graph)).filter(
    ({ severity }) => severity === 'error',
  );
  if (errors.length > 0) throw new InputError(errors.map(describeProblem).join('\n'));
  return graph;
}

/** The system with every parameter written out, so that it means the same if a default changes. */
export function withAllParameters(catalogue: Catalogue, system: SystemFile): SystemFile {
  const { nodes } = checkedGraph(catalogue, system);
  const components = system.components.map((entry) => ({
    ...entry,
    parameters: { ...nodes.get(entry.id)!.parameters },
  }));
  return { ...system, components };
}
