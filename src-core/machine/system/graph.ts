import { InputError, lookUp, suggest } from '../../common/errors';
import type { ComponentDefinition, Finding, Link, SystemNode } from '../engine/component';
import { parseValue, type ParameterTable, type ParameterValue } from '../engine/parameters';
import type { Catalogue } from './catalogue';
import { splitEnd, wireKey, type ComponentEntry, type SystemFile, type Wire } from './system-file';

export interface Problem extends Finding {
  /** The culprit: a component's id, or a wire's key. */
  component?: string;
  wire?: string;
}

interface GraphNode extends SystemNode {
  readonly links: Record<string, Link[]>;
}

export function defaultsOf(table: ParameterTable): Record<string, ParameterValue> {
  return Object.fromEntries(
    Object.entries(table).map(([name, parameter]) => [name, parameter.default]),
  );
}

function leadsTo(from: SystemNode, goal: SystemNode, seen: Set<SystemNode> = new Set()): boolean {
  if (from === goal) return true;
  if (seen.has(from)) return false;
  seen.add(from);
  return Object.entries(from.links).some(
    ([port, links]) =>
      from.definition.ports[port].direction === 'out' &&
      links.some(({ node }) => leadsTo(node, goal, seen)),
  );
}

/**
 * A system file with its parameters read and its wires followed. What cannot be read is left out
 * and listed in `problems`, so that the canvas can show any system, however broken.
 */
export class SystemGraph {
  readonly nodes: Map<string, GraphNode> = new Map();
  readonly problems: Problem[] = [];

  constructor(catalogue: Catalogue, system: SystemFile) {
    for (const entry of system.components) this.addComponent(catalogue, entry);
    const unknown = system.components.map(({ id }) => id).filter((id) => !this.nodes.has(id));
    for (const wire of system.wires) {
      // The component's own problem says all there is to say.
      if ([wire.from, wire.to].some((end) => unknown.includes(splitEnd(end)[0]))) continue;
      const reason = this.refuse(wire);
      if (reason) this.problems.push({ severity: 'error', message: reason, wire: wireKey(wire) });
      else this.connect(wire);
    }
  }

  /** Why this wire cannot be added, if it cannot. */
  refuse(wire: Wire): string | undefined {
    const [source, target] = [this.follow(wire.from), this.follow(wire.to)];
    if (typeof source === 'string') return source;
    if (typeof target === 'string') return target;
    const [from, to] = [source, target].map(({ node, port }) => node.definition.ports[port]);
    if (from.direction === to.direction) {
      const both = from.direction === 'out' ? 'send' : 'receive';
      return `${wire.from} and ${wire.to} both ${both} requests. A wire joins a port that sends to one that receives.`;
    }
    if (from.direction === 'in')
      return `The wire from ${wire.from} to ${wire.to} is backwards: ${wire.to} is the port that sends.`;
    if (from.kind !== to.kind)
      return `${wire.from} is a ${from.kind} port, and ${wire.to} is a ${to.kind} port.`;
    const existing = source.node.links[source.port].find(
      ({ node }) => !from.many || node === target.node,
    );
    if (existing)
      return `${wire.from} is already wired to ${existing.node.id}. Delete that wire first.`;
    if (leadsTo(target.node, source.node))
      return `That would make a loop: requests from ${source.node.id} would come back to it.`;
    return target.node.definition.refuseWire?.(target.node, source);
  }

  private follow(end: string): Link | string {
    const [id, port] = splitEnd(end);
    const node = this.nodes.get(id);
    if (!node)
      return `A wire ends at "${id}", which is not a component. ${suggest(id, [...this.nodes.keys()])}`;
    if (lookUp(node.links, port)) return { node, port };
    return `${id} has no port "${port}". ${suggest(port, Object.keys(node.links))}`;
  }

  private connect(wire: Wire): void {
    const [[from, fromPort], [to, toPort]] = [splitEnd(wire.from), splitEnd(wire.to)];
    const [source, target] = [this.nodes.get(from)!, this.nodes.get(to)!];
    source.links[fromPort].push({ node: target, port: toPort });
    target.links[toPort].push({ node: source, port: fromPort });
  }

  private addComponent(catalogue: Catalogue, entry: ComponentEntry): void {
    const { id, type } = entry;
    const definition = catalogue.findDefinition(type);
    if (!definition) {
      const types = catalogue.components.map((each) => each.type);
      this.fail(id, `There is no component type "${type}". ${suggest(type, types)}`);
    } else if (this.nodes.has(id)) {
      this.fail(id, 'Two components have this name.');
    } else {
      const links = Object.fromEntries(
        Object.keys(definition.ports).map((port): [string, Link[]] => [port, []]),
      );
      this.nodes.set(id, {
        id,
        definition,
        parameters: this.readParameters(entry, definition),
        links,
      });
    }
  }

  private readParameters(
    entry: ComponentEntry,
    { parameters }: ComponentDefinition,
  ): Record<string, ParameterValue> {
    const values = defaultsOf(parameters);
    for (const [name, raw] of Object.entries(entry.parameters)) {
      try {
        const parameter = lookUp(parameters, name);
        if (!parameter)
          throw new InputError(
            `There is no parameter "${name}". ${suggest(name, Object.keys(parameters))}`,
          );
        values[name] = parseValue(name, parameter, raw);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        this.fail(entry.id, error.message, name);
      }
    }
    return values;
  }

  private fail(component: string, message: string, parameter?: string): void {
    this.problems.push({ severity: 'error', component, message, parameter });
  }
}
